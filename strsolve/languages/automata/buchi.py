"""Alternating and nondeterministic Büchi automata over any algebra, explored on demand.

After Veanes, Ball, Ebner, Zhuchko, "Symbolic Automata: Omega-Regularity Modulo Theories", §3-5.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from strsolve.base.budget import ITEMS_PER_STEP, STEPS_TO_VISIT, Budget
from strsolve.languages.algebra.base import Algebra, set_bits
from strsolve.languages.automata.sfa import SFA, Numbering, crawl

# A transition term in disjunctive normal form: a satisfiable guard for each set of states that
# may be entered together. A set of states is a bit mask, so 0 is "true"; no entry is "false".
TransitionTerm = dict[int, Any]

# Cleaning is quadratic, and only ever an optimisation.
_MAX_CLEANED_SIZE = 200

_BATCH = 64

_Pair = tuple[int, int]


@dataclass(frozen=True)
class AlternatingBuchi:
    """States are numbers. A run starts from all the states of one of the masks in `initial`."""

    algebra: Algebra
    initial: list[int]
    transitions: Callable[[int], TransitionTerm]
    is_accepting: Callable[[int], bool]


@dataclass(frozen=True)
class Buchi:
    """States are any hashable values. `successors` gives (satisfiable label, target)."""

    algebra: Algebra
    initial: list[Any]
    successors: Callable[[Any], Iterable[tuple[Any, Any]]]
    is_accepting: Callable[[Any], bool]

    def explored(self, budget: Budget) -> SFA:
        """The graph of the reachable states, with the accepting ones as final."""
        return crawl(
            self.algebra,
            self.initial,
            lambda q: list(self.successors(q)),
            self.is_accepting,
            budget,
        )


class TransitionTerms:
    """The Boolean operations, lifted to transition terms."""

    def __init__(self, algebra: Algebra, budget: Budget) -> None:
        self._algebra = algebra
        self._budget = budget

    def any_of(self, terms: Iterable[TransitionTerm]) -> TransitionTerm:
        return self._cleaned(self.gather(move for term in terms for move in term.items()))

    def all_of(self, terms: Iterable[TransitionTerm]) -> TransitionTerm:
        result = {0: self._algebra.top}
        for term in terms:
            result = self._cleaned(self.pairwise(result, term, int.__or__))
        return result

    def guarded(self, guard: Any, term: TransitionTerm) -> TransitionTerm:
        return self.pairwise({0: guard}, term, int.__or__)

    def implies(self, premise: TransitionTerm, conclusion: TransitionTerm) -> bool:
        algebra = self._algebra
        for states, guard in premise.items():
            self._budget.spend(len(conclusion))
            for needed, allowed in conclusion.items():
                if needed & states == needed:
                    guard = algebra.difference(guard, allowed)
            if not algebra.is_empty(guard):
                return False
        return True

    def gather(self, moves: Iterable[tuple[Any, Any]]) -> dict[Any, Any]:
        """The guard for each target, from pairs (target, guard)."""
        guards: dict[Any, Any] = {}
        for target, guard in moves:
            self._budget.spend(STEPS_TO_VISIT)
            earlier = guards.get(target)
            guards[target] = guard if earlier is None else self._algebra.join(earlier, guard)
        return guards

    def pairwise(
        self, left: dict[Any, Any], right: dict[Any, Any], combine: Callable[[Any, Any], Any]
    ) -> dict[Any, Any]:
        """Lifts `combine` from targets to terms, dropping the pairs that no letter takes."""
        meet, is_empty = self._algebra.meet, self._algebra.is_empty
        moves = []
        for target, guard in left.items():
            self._budget.spend(len(right))
            for other, other_guard in right.items():
                both = meet(guard, other_guard)
                if not is_empty(both):
                    moves.append((combine(target, other), both))
        return self.gather(moves)

    def _cleaned(self, term: TransitionTerm) -> TransitionTerm:
        """For each letter, only the minimal sets of states (Lemma 1)."""
        if not 1 < len(term) <= _MAX_CLEANED_SIZE:
            return term
        self._budget.spend(len(term) ** 2 // ITEMS_PER_STEP)
        minimal = {}
        for states, guard in term.items():
            for fewer, preferred in term.items():
                if fewer & states == fewer != states:
                    guard = self._algebra.difference(guard, preferred)
            if not self._algebra.is_empty(guard):
                minimal[states] = guard
        return minimal


class _AlternationElimination:
    """Algorithm Æ (§5.1), the symbolic form of Miyano and Hayashi's construction.

    A state is a pair of masks: the states that still owe a visit to an accepting state, and
    those that have paid since the last time that none owed.
    """

    def __init__(self, automaton: AlternatingBuchi, budget: Budget) -> None:
        self._automaton = automaton
        self._budget = budget
        self._terms = TransitionTerms(automaton.algebra, budget)
        self._transitions = cache(automaton.transitions)
        self._comparisons: dict[int, tuple[int, int]] = {}
        self._reduced = cache(self._without_absorbed)
        self._moves = cache(self._moves_of_one)

    def split(self, states: int) -> _Pair:
        paid = sum(1 << q for q in set_bits(states) if self._automaton.is_accepting(q))
        return self._reduced(states & ~paid), self._reduced(paid)

    def successors(self, state: _Pair) -> Iterator[tuple[Any, _Pair]]:
        """Those with the fewest obligations first, which is best for finding a cycle.

        n independent obligations have 2^n successors, so a product that grows wide is finished
        a batch at a time, as the search asks for more.
        """
        owing, paid = state if state[0] else state[::-1]
        factors = [self._moves(q, True) for q in set_bits(owing)]
        factors += [self._moves(q, False) for q in set_bits(paid)]
        # Factors with few moves go first, as they prune the product without widening it.
        factors.sort(key=len)
        pending = [(0, {(0, 0): self._automaton.algebra.top})]
        covered: dict[tuple[int, _Pair], Any] = {}
        while pending:
            done, moves = pending.pop()
            if done == len(factors):
                moves = self._terms.gather(((u, v & ~u), guard) for (u, v), guard in moves.items())
                yield from ((moves[target], target) for target in sorted(moves, key=_obligations))
                continue
            moves = self._terms.pairwise(moves, factors[done], self._merged)
            order = [
                t
                for t in sorted(moves, key=_obligations)
                if self._extends(covered, (done, t), moves[t])
            ]
            for start in reversed(range(0, len(order), _BATCH)):
                pending.append((done + 1, {t: moves[t] for t in order[start : start + _BATCH]}))

    def _extends(self, covered: dict[Any, Any], key: object, guard: Any) -> bool:
        """Adds the guard to `covered[key]`, and says whether that may have changed it."""
        earlier = covered.get(key)
        covered[key] = guard if earlier is None else self._automaton.algebra.join(earlier, guard)
        return bool(covered[key] != earlier)

    def _moves_of_one(self, state: int, owes: bool) -> dict[_Pair, Any]:
        return self._terms.gather(
            (self.split(states) if owes else (0, self._reduced(states)), guard)
            for states, guard in self._transitions(state).items()
        )

    def _merged(self, left: _Pair, right: _Pair) -> _Pair:
        return self._reduced(left[0] | right[0]), self._reduced(left[1] | right[1])

    def _without_absorbed(self, states: int) -> int:
        """State reduction (Lemma 3): a subset with the same transition term."""
        self._budget.spend(states.bit_count())
        for state in set_bits(states):
            others = states ^ 1 << state
            if self._absorbers(state, others):
                states = others
        return states

    def _absorbers(self, state: int, among: int) -> int:
        """Those of the states whose transition term implies that of `state`."""
        compared, found = self._comparisons.get(state, (0, 0))
        for other in set_bits(among & ~compared):
            if self._terms.implies(self._transitions(other), self._transitions(state)):
                found |= 1 << other
        self._comparisons[state] = compared | among, found
        return found & among


def _obligations(state: _Pair) -> tuple[int, int]:
    return state[0].bit_count(), state[1].bit_count()


def eliminate_alternation(automaton: AlternatingBuchi, budget: Budget) -> Buchi:
    construction = _AlternationElimination(automaton, budget)
    initial = [construction.split(states) for states in automaton.initial]
    return Buchi(automaton.algebra, initial, construction.successors, lambda pair: not pair[0])


def product(left: Buchi, right: Buchi, budget: Budget) -> Buchi:
    """The intersection: the conjunction of the two, with its alternation eliminated (§5.3)."""
    sides, states = (left, right), Numbering()

    def transitions(number: int) -> TransitionTerm:
        side, state = states.items[number]
        moves = sides[side].successors(state)
        return terms.gather((1 << states.of((side, target)), label) for label, target in moves)

    def is_accepting(number: int) -> bool:
        side, state = states.items[number]
        return sides[side].is_accepting(state)

    terms = TransitionTerms(left.algebra, budget)
    initial = [
        1 << states.of((0, one)) | 1 << states.of((1, other))
        for one in left.initial
        for other in right.initial
    ]
    conjunction = AlternatingBuchi(left.algebra, initial, transitions, is_accepting)
    return eliminate_alternation(conjunction, budget)
