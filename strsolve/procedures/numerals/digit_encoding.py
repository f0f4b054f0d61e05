"""An eager, exact encoding of a small layout in arithmetic, with an unknown for each character."""

from __future__ import annotations

from intervals.charset import CharSet, single
from smtlib_frontend.build import (
    ZERO,
    all_of,
    any_of,
    equal,
    implies,
    in_ranges,
    ite,
    scaled,
    total,
)
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import TRUE, Term, fresh, integer
from strsolve.algebra.characters import ALL_CHARS, DIGITS
from strsolve.arith.solver import ArithSolver
from strsolve.automata.char_automata import alphabet, reduced_nfa_of
from strsolve.automata.sfa import SFA
from strsolve.budget import (
    STEPS_TO_BUILD,
    STEPS_TO_BUILD_TERM,
    STEPS_TO_VISIT,
    Budget,
)
from strsolve.procedures.numerals.abstraction import ArithmeticAbstraction
from strsolve.procedures.numerals.layout import CellLayout
from strsolve.procedures.numerals.words import VARIABLE, Word, ten_to
from strsolve.regex.languages import Languages

# An unknown is a code less this, so that a digit is its own value.
_ORIGIN: Final = ord("0")


class DigitEncoding:
    def __init__(self, layout: CellLayout, domains: dict[Word, SFA], budget: Budget) -> None:
        """The domains hold in every model."""
        self._layout = layout
        self._budget = budget
        self._chars = [integer(ord(c) - _ORIGIN) if c else fresh("char", INT) for c in layout.chars]
        self._alphabets = [single(ord(char)) if char else ALL_CHARS for char in layout.chars]
        for word, cells in layout.cells.items():
            if word.kind == VARIABLE:
                chars = alphabet(domains[word])
                for cell in cells:
                    self._alphabets[cell] = chars

    def lemma(self, abstraction: ArithmeticAbstraction, languages: Languages) -> Term:
        cells_of, chars = self._layout.cells, self._chars
        facts = [_within(char, known) for char, known in zip(chars, self._alphabets)]
        digits = [ite(self._has(cell, DIGITS), char, ZERO) for cell, char in enumerate(chars)]
        for word in abstraction.words.bases:
            cells = cells_of[word][::-1]
            self._budget.spend(STEPS_TO_BUILD * len(cells))
            places = [scaled(ten_to(place), digits[cell]) for place, cell in enumerate(cells)]
            facts.append(equal(word.value, total(places)))
            facts.append(equal(word.power, integer(ten_to(len(cells)))))
        for atom, (word, node) in abstraction.memberships.items():
            facts.append(
                equal(atom, self._accepts(reduced_nfa_of(languages, node), cells_of[word]))
            )
        for atom, (left, right) in abstraction.equations.items():
            if len(cells_of[left]) == len(cells_of[right]):
                self._budget.spend(STEPS_TO_VISIT * len(cells_of[left]))
                same = [equal(chars[i], chars[j]) for i, j in zip(cells_of[left], cells_of[right])]
                facts.append(equal(atom, all_of(same)))
        return implies(self._layout.premise, all_of(facts))

    def text_of(self, word: Word, solver: ArithSolver) -> str:
        cells = self._layout.cells[word]
        return "".join([chr(solver.int_value(self._chars[cell]) + _ORIGIN) for cell in cells])

    def _accepts(self, sfa: SFA, cells: list[int]) -> Term:
        reached = dict.fromkeys(sfa.initial, TRUE)
        for cell in cells:
            ways: dict[int, list[Term]] = {}
            for state, condition in reached.items():
                self._budget.spend(STEPS_TO_BUILD_TERM * len(sfa.edges[state]))
                for label, target in sfa.edges[state]:
                    if label & self._alphabets[cell]:
                        way = all_of([condition, self._has(cell, label)])
                        ways.setdefault(target, []).append(way)
            reached = {state: any_of(conditions) for state, conditions in ways.items()}
        return any_of([condition for state, condition in reached.items() if state in sfa.final])

    def _has(self, cell: int, label: CharSet) -> Term:
        return _within(self._chars[cell], label) if self._alphabets[cell] - label else TRUE


def _within(char: Term, chars: CharSet) -> Term:
    return in_ranges(char, [(low - _ORIGIN, high - _ORIGIN) for low, high in chars.ranges()])
