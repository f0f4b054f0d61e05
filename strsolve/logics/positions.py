"""Eliminating quantifiers over the positions of a string, by way of MSO.

SMT-LIB's variables range over all integers and MSO's over positions. Outside the string nothing
but the distances between points matters, and those only up to a formula's `reach` (the usual
Ehrenfeucht-Fraïssé argument, in which each quantifier doubles it). So a quantifier is one over
positions, together with finitely many instances at either end.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product, starmap

from smtlib_frontend.binders import outermost_quantifiers
from smtlib_frontend.build import (
    EMPTY_STRING,
    ZERO,
    all_of,
    any_of,
    at_most,
    equal,
    less,
    negate,
    total,
)
from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import Term, integer, make
from smtlib_frontend.walk import substitute
from strsolve.base.budget import STEPS_TO_BUILD, STEPS_TO_BUILD_TERM, Unsupported
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import Node
from strsolve.logics.marked_strings import FIRST_MARK, STEPS_FOR_A_SMALL_DFA, MarkedStrings
from strsolve.logics.position_formulas import PositionFormula, PositionReader
from strsolve.logics.word_logic import END, START, WordLogic

# This runs before any procedure has its turn, and takes some seconds to spend so many.
_MAX_STEPS = 5_000_000

# Where a point is: (anchor, offset). A truth value is the anchor of its flag.
_Place = tuple[int, int]


def eliminate_quantifiers(formula: Term, languages: Languages) -> Term:
    """An equivalent formula without quantifiers. Raises `Unsupported` outside the fragment."""
    while outermost := outermost_quantifiers([formula]):
        formula = substitute(formula, {term: _eliminate(term, languages) for term in outermost})
    return formula


def _eliminate(quantified: Term, languages: Languages) -> Term:
    try:
        with languages.budget.at_most(_MAX_STEPS):
            return _QuantifierElimination(PositionReader(quantified, languages), languages).result()
    except (RecursionError, MemoryError):
        pass
    raise Unsupported("the automaton of a quantified formula is too large")


class _QuantifierElimination:
    def __init__(self, reader: PositionReader, languages: Languages) -> None:
        self._formula = reader.formula
        self._budget = languages.budget
        self._logic = WordLogic(languages.budget)
        subject = EMPTY_STRING if reader.subject is None else reader.subject
        self._strings = MarkedStrings(subject, self._logic, languages)
        self._length = make("str.len", subject)
        self._known: dict[tuple[PositionFormula, tuple[_Place, ...]], Node] = {}

    def result(self) -> Term:
        """A case for each way in which the free integers may lie inside or around the string."""
        fixed = {ZERO: (START, 0), self._length: (END, 0)}
        free = [point for point in self._formula.points if point not in fixed]
        marks = {point: number for number, point in enumerate(free, FIRST_MARK)}
        flags = {mark: point for point, mark in marks.items() if point.sort == BOOL}
        fixed.update({flag: (mark, 0) for mark, flag in flags.items()})
        numbers = [point for point in free if point.sort != BOOL]
        farthest = len(numbers) * self._formula.reach
        self._budget.spend((2 * farthest) ** len(numbers))
        outside = list(_around(-farthest, farthest))
        cases: dict[Term, list[Term]] = {}
        for choice in product(*[[(marks[point], 0), *outside] for point in numbers]):
            places = dict(zip(numbers, choice))
            conditions = self._conditions(places)
            if conditions is not None:
                inside = {mark: point for point, (mark, _) in places.items() if mark >= 0}
                claim = self._claim({**fixed, **places}, flags, inside)
                cases.setdefault(claim, []).append(all_of(conditions))
        return any_of([all_of([any_of(when), claim]) for claim, when in cases.items()])

    def _claim(
        self, places: dict[Term, _Place], flags: dict[int, Term], inside: dict[int, Term]
    ) -> Term:
        """The outermost quantifier stays nondeterministic, unless its DFA is small."""
        logic, is_negated = self._logic, self._formula.op == "not"
        formula = self._formula.parts[0] if is_negated else self._formula
        if formula.op != "exists" or formula.value.sort == BOOL:
            regex = self._regex(formula, places)
        else:
            mark, within, outside = self._instances(formula, places)
            regex = logic.regexes.union([logic.guess_position(mark, within), logic.any_of(outside)])
        with self._budget.at_most(STEPS_FOR_A_SMALL_DFA):
            regex = logic.minimise(logic.negate(regex) if is_negated else regex)
            is_negated = False
        claim = self._strings.formula(regex, flags, inside)
        return negate(claim) if is_negated else claim

    def _conditions(self, places: dict[Term, _Place]) -> list[Term] | None:
        """When the integers lie as these places do. None if closer places stand for the same."""
        self._budget.spend(STEPS_TO_BUILD_TERM)
        conditions = []
        nearest = {START: (ZERO, 0), END: (self._length, 0)}
        for point, (anchor, offset) in sorted(places.items(), key=lambda item: abs(item[1][1])):
            if anchor >= 0:
                conditions += [at_most(ZERO, point), less(point, self._length)]
                continue
            neighbour, neighbour_offset = nearest[anchor]
            gap = abs(offset - neighbour_offset)
            if gap > self._formula.reach:
                return None
            low, high = (point, neighbour) if anchor == START else (neighbour, point)
            compare = at_most if gap == self._formula.reach else equal
            conditions.append(compare(total([low, integer(gap)]), high))
            nearest[anchor] = point, offset
        return conditions

    def _regex(self, formula: PositionFormula, places: dict[Term, _Place]) -> Node:
        key = formula, tuple([places[point] for point in formula.points])
        if key not in self._known:
            self._budget.spend(STEPS_TO_BUILD)
            self._known[key] = self._translate(formula, dict(zip(formula.points, key[1])))
        return self._known[key]

    def _translate(self, formula: PositionFormula, places: dict[Term, _Place]) -> Node:
        logic = self._logic
        match formula.op:
            case "not":
                return logic.negate(self._regex(formula.parts[0], places))
            case "and":
                return logic.all_of(self._regex(part, places) for part in formula.parts)
            case "exists":
                mark, within, outside = self._instances(formula, places)
                if formula.value.sort == BOOL:
                    return logic.exists(mark, within)
                return logic.any_of([logic.exists_position(mark, within), *outside])
            case "flag":
                return logic.flag(places[formula.value][0])
            case "apart":
                low, high, distance = formula.value
                distance += places[low][1] - places[high][1]
                return logic.distance_at_least(places[low][0], places[high][0], distance)
        point, offset, width, regex = formula.value
        return self._strings.window(places[point][0], places[point][1] + offset, width, regex)

    def _instances(
        self, quantified: PositionFormula, places: dict[Term, _Place]
    ) -> tuple[int, Node, Iterator[Node]]:
        """A new mark, the body with its variable there, and the body at the integers around."""
        bound, body = quantified.value, quantified.parts[0]
        mark = max([FIRST_MARK, *[anchor + 1 for anchor, _ in places.values()]])
        # The mark goes on the first position read: to look back n letters takes 2^n states.
        shift = body.lookbehind.get(bound, 0)
        offsets = [0, *[offset for _, offset in places.values()]]
        around = _around(min(offsets) - body.reach - shift, max(offsets) + body.reach)

        def at(anchor: int, offset: int) -> Node:
            return self._regex(body, {**places, bound: (anchor, offset + shift)})

        return mark, at(mark, 0), starmap(at, around)


def _around(lowest: int, highest: int) -> Iterator[_Place]:
    """The integers from `lowest` up to -1, and from the length up to the length plus `highest`."""
    yield from ((START, offset) for offset in range(lowest, 0))
    yield from ((END, offset) for offset in range(highest + 1))
