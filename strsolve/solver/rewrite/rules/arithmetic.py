"""Rules for integers. A comparison ends as `s <= c` or `s = c`, or the negation of one.

There c is a numeral, and s a sum whose coefficients are coprime, the first being positive.
"""

from __future__ import annotations

from smtlib_frontend.build import ZERO, at_most, equal, ite, less, negate, scaled, total
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT, Op
from smtlib_frontend.terms import FALSE, TRUE, Term, boolean, integer, make, make_from
from strsolve.base.linear.forms import LinearForm, age, difference, linear_form
from strsolve.solver.rewrite.entailment import Entailment, Rule


def expand_comparison(term: Term, known: Entailment) -> Term | None:
    """a >= b ---> b <= a;  a < b ---> not (b <= a);  a > b ---> not (a <= b)"""
    left, right = term.args
    if term.op == ">=":
        return at_most(right, left)
    return less(left, right) if term.op == "<" else less(right, left)


def expand_abs(term: Term, known: Entailment) -> Term | None:
    """abs(a) ---> ite(0 <= a, a, -a)"""
    return ite(at_most(ZERO, term.args[0]), term.args[0], scaled(-1, term.args[0]))


def collect_factors(term: Term, known: Entailment) -> Term | None:
    """a * 2 * b * 3 ---> 6 * (a * b);  2 * (a + b) ---> 2 * a + 2 * b"""
    numerals = [arg for arg in term.args if arg.op == "int"]
    factors = sorted([arg for arg in term.args if arg.op != "int"], key=age)
    product = factors[0] if len(factors) == 1 else make_from("*", factors)
    if len(numerals) > 1:
        return make("*", make_from("*", numerals), product)
    if not numerals:
        return product
    return linear_form(product).times(numerals[0].number).term()


def negative_divisor(term: Term, known: Entailment) -> Term | None:
    """a div -c ---> -(a div c);  a mod -c ---> a mod c"""
    dividend, divisor = term.args
    if divisor.op != "int" or divisor.number >= 0:
        return None
    return scaled(-1 if term.op == "div" else 1, make(term.op, dividend, scaled(-1, divisor)))


def divide_multiples(term: Term, known: Entailment) -> Term | None:
    """(c * a + b) div c ---> a + b div c;  (c * a + b) mod c ---> b mod c"""
    if term.args[1].op != "int" or term.args[1].number <= 0:
        return None
    divisor = term.args[1].number
    dividend = linear_form(term.args[0])
    coefficients, constant = dividend.coefficients, dividend.constant
    whole = {t: factor // divisor for t, factor in coefficients.items() if factor % divisor == 0}
    rest = {t: factor for t, factor in coefficients.items() if t not in whole}
    divided = make(term.op, LinearForm(rest, constant % divisor).term(), term.args[1])
    if term.op == "mod":
        return divided
    return total([LinearForm(whole, constant // divisor).term(), divided])


def small_dividend(term: Term, known: Entailment) -> Term | None:
    """a div b ---> 0;  a mod b ---> a  if 0 <= a < b"""
    dividend, divisor = term.args
    if known.at_most(ZERO, dividend) and known.less(dividend, divisor):
        return ZERO if term.op == "div" else dividend
    return None


def normalise_comparison(term: Term, known: Entailment) -> Term | None:
    """a <= b ---> s <= c, or its negation;  a = b ---> s = c"""
    if term.args[0].sort != INT:
        return None
    form = difference(term.args[0], term.args[1])
    coefficients, constant = form.coefficients, form.constant
    if not coefficients:
        return boolean(constant == 0 if term.op == "=" else constant <= 0)
    divisor = form.content()
    if term.op == "=" and constant % divisor:
        return FALSE
    bound = -constant // divisor
    sign = 1 if coefficients[min(coefficients, key=age)] > 0 else -1
    subject = LinearForm(coefficients).divided(sign * divisor).term()
    if term.op == "=":
        return equal(subject, integer(sign * bound))
    return at_most(subject, integer(bound)) if sign > 0 else less(integer(-bound - 1), subject)


def entailed_comparison(term: Term, known: Entailment) -> Term | None:
    """a <= b ---> true  if a <= b, or false  if b < a;  a = b ---> false  if a < b or b < a"""
    left, right = term.args
    if left.sort != INT:
        return None
    if known.less(right, left):
        return FALSE
    if term.op == "=":
        return FALSE if known.less(left, right) else None
    return TRUE if known.at_most(left, right) else None


def equality_at_bound(term: Term, known: Entailment) -> Term | None:
    """s <= c ---> s = c  if c <= s;  s <= c ---> not (s = c + 1)  if s <= c + 1"""
    subject, bound = term.args
    if known.range(subject).at_least(bound.number):
        return equal(subject, bound)
    if known.range(subject).at_most(bound.number + 1):
        return negate(equal(subject, integer(bound.number + 1)))
    return None


RULES: Final[dict[Op, list[Rule]]] = {
    "<": [expand_comparison],
    ">": [expand_comparison],
    ">=": [expand_comparison],
    "abs": [expand_abs],
    "*": [collect_factors],
    "div": [negative_divisor, divide_multiples, small_dividend],
    "mod": [negative_divisor, divide_multiples, small_dividend],
    "<=": [normalise_comparison, entailed_comparison, equality_at_bound],
    "=": [normalise_comparison, entailed_comparison],
}
