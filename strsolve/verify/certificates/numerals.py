"""Lemmas on `str.to_int`, each chosen to rule out the model's length and value of a numeral."""

from __future__ import annotations

from math import lcm

from smtlib_frontend.build import all_of, any_of
from smtlib_frontend.decimal import from_decimal, to_decimal
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term, integer, make, string
from strsolve.base.budget import STEPS_TO_BUILD_TERM
from strsolve.base.linear.forms import difference
from strsolve.languages.automata.sfa import SFA
from strsolve.verify.certificates.abstraction import QuerySolver
from strsolve.verify.certificates.automata import sfa_of
from strsolve.verify.certificates.case import StringCase
from strsolve.verify.certificates.lemmas import auxiliary
from strsolve_check.axioms import POW10
from strsolve_check.query import LARGEST_EXPONENT

_DIGITS: Final = "0123456789"
_LEADING_DIGITS: Final = 12
_MOST_DIGITS_OF_A_GAP: Final = 15
_LARGEST_SHIFT: Final = 8
_MOST_RESIDUES: Final = 4_000


class ModelNumeral:
    """A `str.to_int` term, with what the model says of it. `power` stands for 10^length."""

    def __init__(self, term: Term, case: StringCase, model: QuerySolver) -> None:
        self.text = term.args[0]
        self.subject = case.representative(self.text)
        self.size = make("str.len", self.text)
        self.value = model.value(term)
        self.length = model.value(self.size)
        self.power = model.value(auxiliary(POW10, self.size))
        self.sfa = sfa_of(case.language(self.text), case.lemmas)


def bound_numerals(case: StringCase, model: QuerySolver) -> None:
    terms = [term for term in case.terms if term.op == "str.to_int"]
    numerals = [ModelNumeral(term, case, model) for term in terms]
    for numeral in numerals:
        _split_concatenations(numeral, case, model)
        if numeral.subject.op == "string":
            _evaluate(numeral.subject, case)
        elif numeral.value < 0:
            case.refute(numeral.text, make("<", _value(numeral.subject), integer(0)))
        elif not case.refute(numeral.text, make(">=", _value(numeral.subject), integer(0))):
            _exclude_value(numeral, case)
            _exclude_leading_digits(numeral, case)
            _list_residues(numeral, case)
    numerals = [numeral for numeral in numerals if numeral.value >= 0]
    for place, numeral in enumerate(numerals):
        _bound_power(numeral, case)
        for other in numerals[:place]:
            shorter, longer = sorted([numeral, other], key=lambda one: one.length)
            _relate_powers(shorter, longer, case)


def _value(text: Term) -> Term:
    return make("str.to_int", text)


def _evaluate(literal: Term, case: StringCase) -> int:
    text = literal.text
    value = from_decimal(text) if text and not text.strip(_DIGITS) else -1
    case.lemmas.fact(make("=", _value(literal), integer(value)))
    return value


def _split_concatenations(numeral: ModelNumeral, case: StringCase, model: QuerySolver) -> None:
    lemmas = case.lemmas
    for definition in case.classes[numeral.subject].definitions:
        if definition.op != "str.++":
            continue
        left, right = definition.args
        for part in definition.args:
            lemmas.attach(numeral.text, _value(part))
            lemmas.axiom("to-int", part)
            if part.op != "string":
                is_empty = make("=", part, string(""))
                others = [make("<", _value(part), integer(0)), make("not", is_empty)]
                lemmas.regular([*others, make(">=", _value(definition), integer(0))], False)
        if left.op == "string":
            lemmas.axiom("to-int-left", left, right, _evaluate(left, case))
        elif right.op == "string":
            lemmas.axiom("to-int-right", left, right, len(right.text))
        else:
            length = model.value(make("str.len", case.classes[right].member))
            lemmas.axiom("to-int-right", left, right, min(length, LARGEST_EXPONENT))


def _bound_power(numeral: ModelNumeral, case: StringCase) -> None:
    exponent = min(numeral.length, LARGEST_EXPONENT)
    # A small tangent often does as well, and keeps the numbers short.
    for tangent in (min(exponent, 2), min(exponent, 6), min(exponent, 20), exponent):
        if numeral.power < 10**tangent * (1 + 9 * (numeral.length - tangent)):
            case.lemmas.axiom("power-growth", numeral.size, tangent)
            return
    if numeral.length == exponent and numeral.power > 10**exponent:
        case.lemmas.axiom("power-growth", numeral.size, exponent)


def _relate_powers(shorter: ModelNumeral, longer: ModelNumeral, case: StringCase) -> None:
    gap = longer.length - shorter.length
    shift = min(gap, _LARGEST_SHIFT)
    expected = shorter.power * 10**shift
    if longer.power < expected or (gap == shift and longer.power > expected):
        case.lemmas.axiom("power-shift", longer.size, shorter.size, shift)
        case.lemmas.axiom("power-shift", shorter.size, longer.size, 0)


def _exclude_value(numeral: ModelNumeral, case: StringCase) -> None:
    """Rules out the widest range around a small value that the language lacks."""
    if numeral.value >= 10**_MOST_DIGITS_OF_A_GAP:
        return
    lemmas, subject = case.lemmas, numeral.subject
    known, value = case.hypotheses(subject), _value(subject)

    def between(low: int, high: int) -> Term:
        return all_of([make("<=", integer(low), value), make("<=", value, integer(high))])

    def widest(given: list[Term], sign: int, most: int) -> int:
        reach, step = 0, 1
        while step:
            ends = sorted([numeral.value, numeral.value + sign * (reach + step)])
            if reach + step <= most and lemmas.contradict([*given, between(*ends)]):
                reach, step = reach + step, step * 2 if step > reach else step // 2
            else:
                step //= 2
        return numeral.value + sign * reach

    same_length = make("=", make("str.len", subject), integer(numeral.length))
    for given in (
        [known] if numeral.length > _MOST_DIGITS_OF_A_GAP else [known, [*known, same_length]]
    ):
        if lemmas.contradict([*given, between(numeral.value, numeral.value)]):
            low, high = (
                widest(given, -1, numeral.value),
                widest(given, 1, 100 * numeral.value + 1000),
            )
            lemmas.regular([*given, between(low, high)])
            return


def _exclude_leading_digits(numeral: ModelNumeral, case: StringCase) -> None:
    """Reads value / power as a fraction, and rules out the gap in the language that it is in."""
    if not 0 <= numeral.value < numeral.power:
        return
    scale = 10**_LEADING_DIGITS
    digits = to_decimal(numeral.value * scale // numeral.power).zfill(_LEADING_DIGITS)
    layers = [set(numeral.sfa.initial)]
    for digit in digits:
        layers.append(_padded_step(numeral.sfa, layers[-1], digit))
    if layers[-1]:
        return
    count = min(layers.index(set()) + 2, _LEADING_DIGITS)
    below, above = [_neighbour(numeral.sfa, layers, digits[:count], up) for up in (False, True)]
    subject, inside = numeral.subject, [make(">=", _value(numeral.subject), integer(0))]
    for bound, is_upper in ((None if below is None else below + 1, False), (above, True)):
        if bound is not None:
            text = to_decimal(bound).zfill(count).rstrip("0") or "0"
            sides = (string(text), subject) if is_upper else (subject, string(text))
            inside.append(make("not", make("str.<=", *sides)))
            value = _evaluate(string(text), case)
            case.lemmas.axiom("to-int-order", subject, string(text), len(text), value)
    case.refute(subject, all_of(inside))


def _padded_step(sfa: SFA, states: set[int], digit: str) -> set[int]:
    """A step in the language with zeros after its words. The state -1 reads those."""
    after = sfa.step(states - {-1}, ord(digit))
    has_ended = -1 in states or not states.isdisjoint(sfa.final)
    return after | {-1} if digit == "0" and has_ended else after


def _neighbour(sfa: SFA, layers: list[set[int]], digits: str, up: bool) -> int | None:
    """The nearest leading digits, as many as `digits` and above or below them, of some word."""
    order = _DIGITS if up else _DIGITS[::-1]
    for place in range(len(digits) - 1, -1, -1):
        choices = order[order.index(digits[place]) + 1 :]
        states, found = layers[place], digits[:place]
        while len(found) < len(digits):
            digit = next((one for one in choices if _padded_step(sfa, states, one)), None)
            if digit is None:
                break
            states, found, choices = _padded_step(sfa, states, digit), found + digit, order
        else:
            return int(found)
    return None


def _list_residues(numeral: ModelNumeral, case: StringCase) -> None:
    """Says which remainders the length and the value can have together, if the model's are not."""
    size, value = make("str.len", numeral.subject), _value(numeral.subject)
    for period, modulus in _moduli(numeral, case):
        if period * modulus * numeral.sfa.size() > 20 * _MOST_RESIDUES:
            continue
        pairs = _residues(numeral.sfa, period, modulus, case)
        wanted = numeral.length % period
        if (wanted, numeral.value % modulus) not in pairs:
            allowed = [r for length, r in sorted(pairs) if length == wanted]
            excluded = [
                make(">=", value, integer(0)),
                make("not", any_of([_has_residue(value, modulus, r) for r in allowed])),
            ]
            if period > 1:
                excluded.append(_has_residue(size, period, wanted))
            if case.refute(numeral.subject, all_of(excluded if allowed else excluded[2:])):
                return


def _has_residue(term: Term, modulus: int, residue: int) -> Term:
    return make("=", make("mod", term, integer(modulus)), integer(residue))


def _moduli(numeral: ModelNumeral, case: StringCase) -> list[tuple[int, int]]:
    """For the length and the value: those that the case's equations may tell apart."""
    moduli: set[int] = set()
    for term in case.terms:
        if term.op in ("mod", "div") and term.args[1].op == "int":
            moduli.add(abs(term.args[1].number))
    for literal in case.literals:
        if literal.op == "=" and literal.args[0].sort == INT:
            factors = difference(*literal.args).coefficients
            if _value(numeral.text) in factors and len(factors) > 1:
                moduli.update(range(2, 13))
                moduli.update([abs(factor) * k for factor in factors.values() for k in (1, 2, 3)])
    pairs = [(period, m) for m in moduli for period in (1, m, lcm(m, 6)) if 1 < m <= 200]
    return sorted(set(pairs), key=lambda pair: (pair[0] * pair[1], pair))


def _residues(sfa: SFA, period: int, modulus: int, case: StringCase) -> set[tuple[int, int]]:
    key = (sfa, period, modulus)
    if key not in case.lemmas.residues:
        reached = {(state, 0, 0) for state in sfa.initial}
        pending = list(reached)
        pairs = set()
        for state, length, value in pending:
            case.lemmas.budget.spend(STEPS_TO_BUILD_TERM)
            for label, target in sfa.edges[state]:
                for digit in range(10):
                    if ord("0") + digit in label:
                        after = (target, (length + 1) % period, (10 * value + digit) % modulus)
                        if target in sfa.final:
                            pairs.add(after[1:])
                        if after not in reached:
                            reached.add(after)
                            pending.append(after)
        case.lemmas.residues[key] = pairs
    return case.lemmas.residues[key]
