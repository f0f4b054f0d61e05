"""An exact description of a small shape in arithmetic, with an unknown for each character."""

from __future__ import annotations

from intervals.charset import CharSet, single
from smtlib_frontend.build import ZERO, all_of, any_of, at_most, equal, implies, ite, scaled, total
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import TRUE, Term, fresh, integer
from strsolve.algebra.characters import ALL_CHARS, DIGITS
from strsolve.arith.solver import ArithSolver
from strsolve.automata.sfa import SFA
from strsolve.budget import Budget
from strsolve.procedures.numerals.abstraction import Abstraction
from strsolve.procedures.numerals.domains import Narrower, alphabet
from strsolve.procedures.numerals.shape import Shape
from strsolve.procedures.numerals.words import UNKNOWN, Word, ten_to

# An unknown is a code less this, so that a digit is its own value.
_ORIGIN: Final = ord("0")


class Spelling:
    def __init__(self, shape: Shape, domains: dict[Word, SFA], budget: Budget) -> None:
        """The domains hold in every model."""
        self._shape = shape
        self._budget = budget
        self._chars = [integer(ord(c) - _ORIGIN) if c else fresh("char", INT) for c in shape.chars]
        self._alphabets = [single(ord(char)) if char else ALL_CHARS for char in shape.chars]
        for word, cells in shape.cells.items():
            if word.kind == UNKNOWN:
                chars = alphabet(domains[word])
                for cell in cells:
                    self._alphabets[cell] = chars

    def lemma(self, abstraction: Abstraction, narrower: Narrower) -> Term:
        cells_of, chars = self._shape.cells, self._chars
        facts = [_within(char, known) for char, known in zip(chars, self._alphabets)]
        digits = [ite(self._has(cell, DIGITS), char, ZERO) for cell, char in enumerate(chars)]
        for word in abstraction.words.cores:
            cells = cells_of[word][::-1]
            self._budget.spend(5 * len(cells))
            places = [scaled(ten_to(place), digits[cell]) for place, cell in enumerate(cells)]
            facts.append(equal(word.value, total(places)))
            facts.append(equal(word.power, integer(ten_to(len(cells)))))
        for atom, (word, node) in abstraction.memberships.items():
            facts.append(equal(atom, self._accepts(narrower.automaton(node), cells_of[word])))
        for atom, (left, right) in abstraction.equations.items():
            if len(cells_of[left]) == len(cells_of[right]):
                self._budget.spend(2 * len(cells_of[left]))
                same = [equal(chars[i], chars[j]) for i, j in zip(cells_of[left], cells_of[right])]
                facts.append(equal(atom, all_of(same)))
        return implies(self._shape.premise, all_of(facts))

    def text_of(self, word: Word, solver: ArithSolver) -> str:
        cells = self._shape.cells[word]
        return "".join([chr(solver.int_value(self._chars[cell]) + _ORIGIN) for cell in cells])

    def _accepts(self, sfa: SFA, cells: list[int]) -> Term:
        reached = dict.fromkeys(sfa.initial, TRUE)
        for cell in cells:
            ways: dict[int, list[Term]] = {}
            for state, condition in reached.items():
                self._budget.spend(8 * len(sfa.edges[state]))
                for label, target in sfa.edges[state]:
                    if label & self._alphabets[cell]:
                        way = all_of([condition, self._has(cell, label)])
                        ways.setdefault(target, []).append(way)
            reached = {state: any_of(conditions) for state, conditions in ways.items()}
        return any_of([condition for state, condition in reached.items() if state in sfa.final])

    def _has(self, cell: int, label: CharSet) -> Term:
        return _within(self._chars[cell], label) if self._alphabets[cell] - label else TRUE


def _within(char: Term, chars: CharSet) -> Term:
    return any_of(
        [
            all_of([at_most(integer(low - _ORIGIN), char), at_most(char, integer(high - _ORIGIN))])
            for low, high in chars.ranges()
        ]
    )
