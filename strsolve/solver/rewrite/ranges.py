"""Constant bounds on integers and on the lengths of strings."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT, STRING
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.base.linear.forms import LinearForm
from strsolve.languages.regex.languages import Languages
from strsolve.solver.operators.table import length_bounds

# A string of more digits than this is taken to have any value.
_MAX_DIGITS: Final = 100


class Range:
    """The integers from `low` to `high`, where None is no bound."""

    def __init__(self, low: int | None, high: int | None) -> None:
        self.low = low
        self.high = high

    def at_least(self, bound: int) -> bool:
        return self.low is not None and self.low >= bound

    def at_most(self, bound: int) -> bool:
        return self.high is not None and self.high <= bound

    def excludes(self, value: int) -> bool:
        return self.at_least(value + 1) or self.at_most(value - 1)

    def is_empty(self) -> bool:
        return self.low is not None and self.at_most(self.low - 1)

    def plus(self, other: Range, factor: int = 1) -> Range:
        """The range of `self + factor * other`."""
        low, high = (other.low, other.high) if factor >= 0 else (other.high, other.low)
        return Range(
            None if self.low is None or low is None else self.low + factor * low,
            None if self.high is None or high is None else self.high + factor * high,
        )

    def meet(self, other: Range) -> Range:
        return Range(
            self.low if other.low is None or self.at_least(other.low) else other.low,
            self.high if other.high is None or self.at_most(other.high) else other.high,
        )

    def join(self, other: Range) -> Range:
        return Range(
            None if self.low is None or other.low is None else min(self.low, other.low),
            None if self.high is None or other.high is None else max(self.high, other.high),
        )


ANY_INTEGER: Final = Range(None, None)
_NATURAL: Final = Range(0, None)
_ZERO: Final = Range(0, 0)


class Ranges:
    """Interval analysis. `assumed` narrows the ranges of some integer terms."""

    def __init__(self, languages: Languages, assumed: dict[Term, Range] | None = None) -> None:
        self._budget = languages.budget
        self._last_character = languages.last_character
        self._assumed = {
            term.args[0] if term.op == "str.len" else term: bounds
            for term, bounds in (assumed or {}).items()
        }
        self._known: dict[Term, Range] = {}

    def of(self, root: Term) -> Range:
        """Of an integer's value, or of a string's length."""
        known = self._known
        if root not in known:
            for term in postorder([root], known, _measured_arguments):
                self._budget.spend()
                found = self._combine(term)
                known[term] = found.meet(self._assumed[term]) if term in self._assumed else found
        return known[root]

    def from_arguments(self, term: Term) -> Range:
        """The range without what is assumed of the term itself."""
        self.of(term)
        return self._combine(term.args[0] if term.op == "str.len" else term)

    def _combine(self, term: Term) -> Range:
        parts = [self._known[arg] for arg in _measured_arguments(term)]
        last = self._last_character
        if term.op == "str.to_code":
            return Range(0 if parts[0].at_least(1) and parts[0].at_most(1) else -1, last)
        if term.op == "str.from_code":
            return Range(int(parts[0].at_least(0) and parts[0].at_most(last)), 1)
        if term.sort != STRING:
            return _of_integer(term, parts)
        return _of_string(term, parts) or self._by_law(term)

    def _by_law(self, text: Term) -> Range:
        found = _NATURAL
        for is_upper, limit, conditions in length_bounds(text):
            if not conditions:
                side = self.of(limit)
                found = found.meet(Range(None, side.high) if is_upper else Range(side.low, None))
        return found

    def of_form(self, form: LinearForm) -> Range:
        found = Range(form.constant, form.constant)
        for term, factor in form.coefficients.items():
            found = found.plus(self.of(term), factor)
        return found


def _measured_arguments(term: Term) -> list[Term]:
    return [arg for arg in term.args if arg.sort == INT or arg.sort == STRING]


def _of_integer(term: Term, parts: list[Range]) -> Range:
    op = term.op
    if op == "int":
        return Range(term.number, term.number)
    if op == "str.len":
        return parts[0]
    if op == "+":
        return _sum(parts)
    if op == "*" and len(parts) == 2 and term.args[0].op == "int":
        return _ZERO.plus(parts[1], term.args[0].number)
    if op == "*":
        return _NATURAL if all(part.at_least(0) for part in parts) else ANY_INTEGER
    if op == "ite":
        return parts[0].join(parts[1])
    if op == "str.indexof":
        return Range(-1, parts[0].plus(parts[1], -1).high).join(Range(-1, -1))
    if op == "str.to_int":
        digits = parts[0].high
        most = None if digits is None or digits > _MAX_DIGITS else 10 ** max(digits, 0) - 1
        return Range(-1, most)
    if (op == "div" or op == "mod") and term.args[1].op == "int" and term.args[1].number > 0:
        divisor, low, high = term.args[1].number, parts[0].low, parts[0].high
        if op == "mod":
            return Range(0, divisor - 1)
        return Range(
            None if low is None else low // divisor, None if high is None else high // divisor
        )
    return ANY_INTEGER


def _of_string(term: Term, parts: list[Range]) -> Range | None:
    """Where intervals say more, or say it sooner, than the operator's law."""
    op = term.op
    if op == "string":
        return Range(len(term.text), len(term.text))
    if op == "str.++":
        return _sum(parts)
    if op == "ite":
        return parts[0].join(parts[1])
    if op == "str.substr":
        whole, start, count = parts
        rest = whole.plus(start.meet(_NATURAL), -1)
        least = rest.join(count).low if start.at_least(0) else 0
        return Range(max(least or 0, 0), Range(0, rest.meet(count).high).join(_ZERO).high)
    if op == "str.replace":
        return parts[0].join(parts[0].plus(parts[1], -1).meet(_NATURAL).plus(parts[2]))
    if op == "str.from_int":
        high = parts[0].high
        digits = None if high is None or high > 10**_MAX_DIGITS else len(str(max(high, 0)))
        return Range(int(parts[0].at_least(0)), digits)
    return None


def _sum(parts: list[Range]) -> Range:
    found = _ZERO
    for part in parts:
        found = found.plus(part)
    return found
