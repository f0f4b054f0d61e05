"""The lengths, of any size, at which words in their domains can satisfy some linear constraints.

A linear constraint is a finite automaton whose state is a carry, reading all numerals side by side
from their last digits (Boudet, Comon, "Diophantine Equations, Presburger Arithmetic and Finite
Automata"). The power of a word is a numeral too: a 1 in the place where the word has ended.
"""

from __future__ import annotations

from math import gcd

from smtlib_frontend.build import ONE, all_of, any_of, minus, total
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import FALSE, Term
from strsolve.base.budget import ITEMS_PER_STEP, Budget
from strsolve.base.linear.constraints import AT_MOST_ZERO, IS_ZERO, LinearConstraint
from strsolve.languages.algebra.base import Label, set_bits
from strsolve.languages.algebra.characters import CHARS
from strsolve.languages.automata.lengths import LengthSet, length_set
from strsolve.languages.automata.operations import closure, reverse
from strsolve.languages.automata.sfa import SFA, Numbering, crawl
from strsolve.solver.procedures.numerals.bit_parallel import ANY_CLASS
from strsolve.solver.procedures.numerals.cases import Case
from strsolve.solver.procedures.numerals.words import NumeralWord

Numbers = tuple[int, ...]
# The states of each word, the carry of each constraint, and what is left of its modulus.
State = tuple[Numbers, Numbers, Numbers]

_ENDED: Final = 0


class _DigitTrack:
    def __init__(self, word: NumeralWord, case: Case, constraints: list[LinearConstraint]) -> None:
        self.word = word
        self.nfa = case.by_value(word)
        coefficients = [constraint.form.coefficients for constraint in constraints]
        self._of_digit = [each.get(word.value, 0) for each in coefficients]
        self._of_end = [each.get(word.power, 0) for each in coefficients]
        self._moves = {_ENDED: [(_ENDED, [0] * len(constraints))]}

    def moves(self, states: int) -> list[tuple[int, list[int]]]:
        """(states one place further left, what that place adds to each constraint)"""
        if states not in self._moves:
            nfa = self.nfa
            found = [(_ENDED, self._of_end)] if states & nfa.initial else []
            for digit in set_bits(nfa.between(nfa.before(states, ANY_CLASS), states)):
                added = [factor * digit for factor in self._of_digit]
                found.append((nfa.before(states, 1 << digit), added))
            self._moves[states] = found
        return self._moves[states]


class CarryAutomaton:
    """The product of the carry automata and the domains.

    Precondition: the constraints are over values and powers only.
    """

    def __init__(self, case: Case, constraints: list[LinearConstraint], budget: Budget) -> None:
        words = case.words.bases_in(constraints)
        self._tracks = [_DigitTrack(word, case, constraints) for word in words]
        self._budget = budget
        start = (
            tuple([track.nfa.final for track in self._tracks]),
            tuple([constraint.form.constant for constraint in constraints]),
            tuple([constraint.modulus for constraint in constraints]),
        )
        states = Numbering()
        self._graph = crawl(CHARS, [start], self._successors, _is_accepted, budget, states)
        self._word_states: list[Numbers] = [state[0] for state in states.items]
        sources = [[source for _, source in edges] for edges in reverse(self._graph).edges]
        self._useful = closure(self._graph.final, sources)

    def lengths(self) -> Term:
        """What follows for each length, and for the difference of every two."""
        if not self._useful:
            return FALSE
        facts = []
        for index, track in enumerate(self._tracks):
            own = track.word.length
            facts.append(self._until_end(index, [0]).constraint(total([own, ONE])))
            for earlier in range(index):
                other = self._tracks[earlier].word.length
                longer = self._until_end(index, self._ends(earlier, index))
                shorter = self._until_end(earlier, self._ends(index, earlier))
                is_longer = longer.constraint(minus(own, other))
                facts.append(any_of([is_longer, shorter.constraint(minus(other, own))]))
        return all_of(facts)

    def _successors(self, state: State) -> list[tuple[Label, State]]:
        word_states, carries, moduli = state
        if not any(word_states):
            return []
        columns: dict[tuple[Numbers, Numbers], None] = {((), carries): None}
        for track, states in zip(self._tracks, word_states):
            moves = track.moves(states)
            self._budget.spend(len(columns) * len(moves))
            columns = {
                ((*done, target), tuple([a + b for a, b in zip(sums, added)])): None
                for done, sums in columns
                for target, added in moves
            }
        found: dict[State, None] = {}
        next_moduli = tuple([m // gcd(m, 10) if m > 0 else m for m in moduli])
        for targets, sums in columns:
            next_carries = _carried(sums, moduli)
            if next_carries is not None:
                found[targets, next_carries, next_moduli] = None
        return [(CHARS.top, target) for target in found]

    def _ends(self, ending: int, other: int) -> list[int]:
        """The states in which one word has just ended, if the other did not before."""
        found: set[int] = set()
        for source in self._useful:
            self._budget.spend()
            if self._word_states[source][ending] and self._word_states[source][other]:
                for _, target in self._graph.edges[source]:
                    if not self._word_states[target][ending] and target in self._useful:
                        found.add(target)
        return sorted(found)

    def _until_end(self, index: int, starts: list[int]) -> LengthSet:
        """The numbers of places from some states to the first in which a word has ended."""
        ended = {state for state in self._useful if not self._word_states[state][index]}
        edges: list[list[tuple[Label, int]]] = [[] for _ in self._word_states]
        for state in self._useful - ended:
            self._budget.spend(1 + len(self._graph.edges[state]) // ITEMS_PER_STEP)
            edges[state] = [edge for edge in self._graph.edges[state] if edge[1] in self._useful]
        return length_set(SFA(CHARS, edges, starts, ended), self._budget)


def _carried(sums: Numbers, moduli: Numbers) -> Numbers | None:
    """For constraints on 10 * rest + sum, the constants of equivalent ones on the rest."""
    carries = []
    for number, modulus in zip(sums, moduli):
        if modulus == AT_MOST_ZERO:
            carries.append(-(-number // 10))
            continue
        common = gcd(modulus, 10)
        if number % common:
            return None
        if modulus == IS_ZERO:
            carries.append(number // 10)
        else:
            left = modulus // common
            carries.append(number // common * pow(10 // common, -1, left) % left)
    return tuple(carries)


def _is_accepted(state: State) -> bool:
    word_states, carries, moduli = state
    return not any(word_states) and all(
        carry <= 0 if modulus == AT_MOST_ZERO else carry == 0
        for carry, modulus in zip(carries, moduli)
    )
