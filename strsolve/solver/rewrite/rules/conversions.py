"""Rules for lengths, codes, numerals, order, reversal and the case maps."""

from __future__ import annotations

from smtlib_frontend.build import (
    EMPTY_STRING,
    MINUS_ONE,
    ONE,
    ZERO,
    all_of,
    any_of,
    at_most,
    concat,
    equal,
    ite,
    length,
    less,
    negate,
    pieces,
)
from smtlib_frontend.decimal import from_decimal
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import Op
from smtlib_frontend.terms import FALSE, Term, boolean, integer, make, string
from strsolve.base.linear.forms import linear_form
from strsolve.solver.operators.table import measure, row_of
from strsolve.solver.rewrite.containment import MAX_PIECES, Remainders
from strsolve.solver.rewrite.entailment import Entailment, Rule


def length_by_law(term: Term, known: Entailment) -> Term | None:
    """len(s t) ---> len(s) + len(t), and each such law;  len(s) ---> n  if n <= len(s) <= n"""
    text, row = term.args[0], row_of(term.args[0])
    if row.length is not None and row.bounds is None:
        return measure(row.length(text.args))
    return known.pinned(term)


def zero_length(term: Term, known: Entailment) -> Term | None:
    """len(s) + 2 * len(t) = 0 ---> s = "" and t = "" """
    if term.args[1] is not ZERO:
        return None
    form = linear_form(term.args[0])
    if form.constant or any(t.op != "str.len" or k < 0 for t, k in form.coefficients.items()):
        return None
    return all_of([equal(size.args[0], EMPTY_STRING) for size in form.coefficients])


def code_of_character(term: Term, known: Entailment) -> Term | None:
    """to_code(from_code(n)) ---> ite(0 <= n <= last character, n, -1)"""
    if term.args[0].op != "str.from_code":
        return None
    code = term.args[0].args[0]
    return ite(_is_code(code, known), code, MINUS_ONE)


def code_of_non_character(term: Term, known: Entailment) -> Term | None:
    """to_code(s) ---> -1  if 2 <= len(s)"""
    return MINUS_ONE if known.range(term.args[0]).at_least(2) else None


def character_of_code(term: Term, known: Entailment) -> Term | None:
    """from_code(to_code(s)) ---> ite(len(s) <= 1, s, "")"""
    if term.args[0].op != "str.to_code":
        return None
    text = term.args[0].args[0]
    return ite(at_most(length(text), ONE), text, EMPTY_STRING)


def known_code(term: Term, known: Entailment) -> Term | None:
    """to_code(s) = 97 ---> s = "a";  to_code(s) = -1 ---> not (len(s) = 1)"""
    code, value = term.args
    last = known.languages.last_character
    if code.op != "str.to_code" or value.op != "int" or not -1 <= value.number <= last:
        return None
    if value is MINUS_ONE:
        return negate(equal(length(code.args[0]), ONE))
    return equal(code.args[0], string(chr(value.number)))


def known_character(term: Term, known: Entailment) -> Term | None:
    """from_code(n) = "a" ---> n = 97;  from_code(n) = "" ---> not (0 <= n <= last character)"""
    character, value = term.args
    if character.op != "str.from_code" or value.op != "string" or len(value.text) > 1:
        return None
    code = character.args[0]
    return equal(code, integer(ord(value.text))) if value.text else negate(_is_code(code, known))


def value_of_numeral(term: Term, known: Entailment) -> Term | None:
    """to_int(from_int(n)) ---> ite(0 <= n, n, -1)"""
    if term.args[0].op != "str.from_int":
        return None
    number = term.args[0].args[0]
    return ite(at_most(ZERO, number), number, MINUS_ONE)


def not_a_numeral(term: Term, known: Entailment) -> Term | None:
    """to_int(s "a" t) ---> -1"""
    literals = [piece.text for piece in pieces(term.args[0]) if piece.op == "string"]
    return None if all(_is_digits(text) for text in literals) else MINUS_ONE


def known_numeral(term: Term, known: Entailment) -> Term | None:
    """from_int(n) = "12" ---> n = 12;  from_int(n) = "" ---> n < 0;  false for other literals"""
    numeral, value = term.args
    if numeral.op != "str.from_int" or value.op != "string":
        return None
    if not value.text:
        return less(numeral.args[0], ZERO)
    if not _is_digits(value.text) or (value.text[0] == "0" and len(value.text) > 1):
        return FALSE
    return equal(numeral.args[0], integer(from_decimal(value.text)))


def equal_numerals(term: Term, known: Entailment) -> Term | None:
    """from_int(m) = from_int(n) ---> m = n or (m < 0 and n < 0)"""
    if any(side.op != "str.from_int" for side in term.args):
        return None
    left, right = term.args[0].args[0], term.args[1].args[0]
    return any_of([equal(left, right), all_of([less(left, ZERO), less(right, ZERO)])])


def expand_is_digit(term: Term, known: Entailment) -> Term | None:
    """is_digit(s) ---> s in [0-9]"""
    return make("str.in_re", term.args[0], make("re.range", string("0"), string("9")))


def expand_order(term: Term, known: Entailment) -> Term | None:
    """s <= t ---> not (t < s)"""
    return negate(make("str.<", term.args[1], term.args[0]))


def order_after_prefix(term: Term, known: Entailment) -> Term | None:
    """u s < u t ---> s < t;  "a" s < "b" t ---> true;  s < "" ---> false;  "" < t ---> t != "" """
    rest = Remainders(term.args[0], term.args[1], False)
    if rest.clash:
        return boolean(pieces(rest.left)[0].text < pieces(rest.right)[0].text)
    if rest.right is EMPTY_STRING:
        return FALSE
    if rest.left is EMPTY_STRING:
        return negate(equal(rest.right, EMPTY_STRING))
    return make("str.<", rest.left, rest.right)


def map_each_piece(term: Term, known: Entailment) -> Term | None:
    """rev(s t) ---> rev(t) rev(s);  to_lower(s t) ---> to_lower(s) to_lower(t);  and to_upper"""
    if term.args[0].op != "str.++" or len(term.args[0].args) > MAX_PIECES:
        return None
    mapped = [make(term.op, piece) for piece in term.args[0].args]
    return concat(mapped[::-1] if term.op == "str.rev" else mapped)


def idle_reversal(term: Term, known: Entailment) -> Term | None:
    """rev(rev(s)) ---> s;  rev(s) ---> s  if len(s) <= 1"""
    text = term.args[0]
    return text.args[0] if text.op == "str.rev" else text if known.is_short(text) else None


def reversed_sides(term: Term, known: Entailment) -> Term | None:
    """rev(s) = t ---> s = rev(t)  if t is a literal or a reversal"""
    left, right = term.args
    if left.op != "str.rev" or (right.op != "string" and right.op != "str.rev"):
        return None
    return equal(left.args[0], make("str.rev", right))


def idle_case_map(term: Term, known: Entailment) -> Term | None:
    """to_lower(to_upper(s)) ---> to_lower(s);  to_lower(from_int(n)) ---> from_int(n)"""
    text = term.args[0]
    if text.op == "str.to_lower" or text.op == "str.to_upper":
        return make(term.op, text.args[0])
    return text if text.op == "str.from_int" else None


def _is_code(number: Term, known: Entailment) -> Term:
    return all_of([at_most(ZERO, number), at_most(number, integer(known.languages.last_character))])


def _is_digits(text: str) -> bool:
    return text.isascii() and text.isdigit()


RULES: Final[dict[Op, list[Rule]]] = {
    "str.len": [length_by_law],
    "=": [zero_length, known_code, known_character, known_numeral, equal_numerals, reversed_sides],
    "str.to_code": [code_of_character, code_of_non_character],
    "str.from_code": [character_of_code],
    "str.to_int": [value_of_numeral, not_a_numeral],
    "str.is_digit": [expand_is_digit],
    "str.<=": [expand_order],
    "str.<": [order_after_prefix],
    "str.rev": [map_each_piece, idle_reversal],
    "str.to_lower": [map_each_piece, idle_case_map],
    "str.to_upper": [map_each_piece, idle_case_map],
}
