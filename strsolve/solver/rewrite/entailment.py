"""What holds of integers and lengths in every model, as far as a quick look can tell.

After Reynolds, Nötzli, Barrett and Tinelli, "High-Level Abstractions for Simplifying Extended
String Constraints in SMT" (2019). A `False` means only that nothing was proved.
"""

from __future__ import annotations

from smtlib_frontend.build import MINUS_ONE, length, minus, pieces
from smtlib_frontend.hints import Callable, Final, TypeAlias
from smtlib_frontend.operators import REGLAN
from smtlib_frontend.terms import Term, integer
from smtlib_frontend.walk import postorder
from strsolve.base.budget import STEPS_TO_VISIT
from strsolve.base.linear.forms import LinearForm, age, difference, linear_form
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import Node
from strsolve.solver.operators.table import length_bounds, measure
from strsolve.solver.rewrite.ranges import Range, Ranges

Rule: TypeAlias = "Callable[[Term, Entailment], Term | None]"

# How many times one proof may replace a term by a bound on it.
_ESTIMATES_PER_PROOF: Final = 12
# How deep the side conditions of bounds may nest.
_MAX_DEPTH: Final = 6


class Entailment:
    def __init__(self, languages: Languages) -> None:
        self.languages = languages
        self.budget = languages.budget
        self.ranges = Ranges(languages)
        self._ground: dict[Term, bool] = {}
        self._proved: dict[tuple[Term, Term, int], bool] = {}
        self._limits: dict[tuple[Term, bool], list[Term]] = {}

    def is_ground(self, regex: Term) -> bool:
        """Whether a `RegLan` term in normal form is built from literals alone."""
        ground = self._ground
        for term in postorder([regex], ground, _regex_arguments):
            if term.op == "re.pattern":
                ground[term] = self.languages.can_read(term)
            elif term.sort == REGLAN and term.op != "var" and term.op != "apply":
                ground[term] = all(ground[arg] for arg in term.args)
            else:
                ground[term] = term.op == "string" or term.op == "int"
        return ground[regex]

    def language(self, regex: Term) -> Node | None:
        """None unless the regex is ground."""
        return self.languages.of(regex) if self.is_ground(regex) else None

    def range(self, term: Term) -> Range:
        """Of an integer's value, or of a string's length."""
        return self.ranges.of(term)

    def is_short(self, text: Term) -> bool:
        """Whether the string has at most one character."""
        return self.ranges.of(text).at_most(1)

    def at_most(self, left: Term, right: Term) -> bool:
        """A string stands for its length, here and in `less`."""
        return self._exceeds_by(right, left, 0, 0)

    def less(self, left: Term, right: Term) -> bool:
        return self._exceeds_by(right, left, 1, 0)

    def pinned(self, number: Term) -> Term | None:
        """A term that bounds the number from both sides, and preferably a numeral."""
        lower = self._bounds(number, False, 0)
        return next((limit for limit in lower if limit in self._bounds(number, True, 0)), None)

    def _exceeds_by(self, large: Term, small: Term, margin: int, depth: int) -> bool:
        upper, lower = self.ranges.of(large), self.ranges.of(small)
        if lower.high is not None and upper.at_least(lower.high + margin):
            return True
        if large is small:
            return margin == 0
        if _is_plain(large) and _is_plain(small) and not _share_variable(large, small):
            return False
        key = (large, small, margin)
        if key not in self._proved:
            excess = difference(measure(large), measure(small))
            self._proved[key] = self._is_nonnegative(excess.shifted(-margin), depth)
        return self._proved[key]

    def _is_nonnegative(self, form: LinearForm, depth: int) -> bool:
        """Estimates the youngest term first, since its bounds may cancel the older ones."""
        goals = [form]
        for _ in range(_ESTIMATES_PER_PROOF):
            if not goals:
                break
            goal = goals.pop()
            coefficients = goal.coefficients
            self.budget.spend(STEPS_TO_VISIT + len(coefficients))
            if self.ranges.of_form(goal).at_least(0):
                return True
            if len(coefficients) < 2 or depth > _MAX_DEPTH:
                continue
            youngest = max(coefficients, key=_subject_age)
            factor, rest = coefficients[youngest], goal.without(youngest)
            for bound in self._bounds(youngest, factor < 0, depth + 1):
                goals.append(rest.plus(linear_form(bound), factor))
        return False

    def _bounds(self, term: Term, upper: bool, depth: int) -> list[Term]:
        key = (term, upper)
        if key not in self._limits:
            limit = self.range(term).high if upper else self.range(term).low
            numeral = [] if limit is None else [integer(limit)]
            self._limits[key] = numeral + self._symbolic_bounds(term, upper, depth)
        return self._limits[key]

    def _symbolic_bounds(self, term: Term, upper: bool, depth: int) -> list[Term]:
        if term.op == "str.indexof" and upper:
            room = minus(length(term.args[0]), length(term.args[1]))
            return [room if self._exceeds_by(room, MINUS_ONE, 0, depth) else length(term.args[0])]
        return [
            measure(limit)
            for side, limit, given in (length_bounds(term.args[0]) if term.op == "str.len" else [])
            if side == upper and all(self._exceeds_by(b, a, 0, depth) for a, b in given)
        ]


def _is_plain(term: Term) -> bool:
    """Whether nothing is known of the term beyond its range."""
    return not term.args or (term.op == "str.++" and not any(piece.args for piece in term.args))


def _share_variable(left: Term, right: Term) -> bool:
    return not {p for p in pieces(left) if p.op == "var"}.isdisjoint(pieces(right))


def _subject_age(term: Term) -> int:
    """A length is as old as its string, whenever it was first asked for."""
    return age(term.args[0] if term.op == "str.len" else term)


def _regex_arguments(term: Term) -> tuple[Term, ...]:
    return term.args if term.sort == REGLAN else ()
