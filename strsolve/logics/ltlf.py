"""LTL on finite, non-empty traces, through symbolic alternating automata.

The translation is De Giacomo and Vardi's, as used in §6.1 of D'Antoni, Kincaid and Wang, "A
Symbolic Decision Procedure for Symbolic Alternating Finite Automata". A state is a formula that
the rest of the trace must satisfy, and whether that rest must exist.
"""

from __future__ import annotations

from functools import cache
from typing import Any

from strsolve.base.model import Model
from strsolve.languages.automata import formulas as positive
from strsolve.languages.automata.alternating import SAFA
from strsolve.languages.automata.bisimulation import BisimulationSearch
from strsolve.languages.automata.buchi import TransitionTerms
from strsolve.logics.normal_form import Formula, Formulas, Kind
from strsolve.logics.sequences import Sequences
from strsolve.logics.short_traces import short_finite_trace
from strsolve.logics.syntax import Tree
from strsolve.logics.temporal_parser import FALSE, connect
from strsolve.logics.trace_semantics import holds_on_finite_trace

_GREEDY_LENGTH = 100

# The guard under which each combination of states is entered.
_Moves = dict[positive.StateFormula, Any]


def satisfying_trace(tree: Tree, sequences: Sequences) -> list[Model] | None:
    return distinguishing_trace(tree, FALSE, sequences)


def distinguishing_trace(left: Tree, right: Tree, sequences: Sequences) -> list[Model] | None:
    """A trace of which exactly one of the formulas holds."""
    difference = connect("xor", left, right)
    trace = short_finite_trace(difference, sequences) or _by_bisimulation(left, right, sequences)
    if trace is not None and not holds_on_finite_trace(difference, trace, sequences):
        raise AssertionError("a witness failed its check")
    return trace


def _by_bisimulation(left: Tree, right: Tree, sequences: Sequences) -> list[Model] | None:
    translation = _LtlfTranslation(sequences)
    goal = translation.initial(left), translation.initial(right)
    automaton = SAFA(sequences.algebra, translation.states, goal[0], translation.transitions)
    trace = _greedy_trace(automaton) if goal[1] is translation.states.false else None
    return trace or BisimulationSearch(automaton, [goal]).run()


def _greedy_trace(automaton: SAFA) -> list[Model] | None:
    """One attempt that always takes the letter which settles the most.

    Bisimulation relates all of a configuration's successors before it follows any, and n
    independent eventualities have 2^n.
    """
    algebra, configuration = automaton.algebra, automaton.initial
    trace: list[Model] = []
    seen = {automaton.formulas.false}
    while not configuration.accepting:
        if configuration in seen or len(trace) > _GREEDY_LENGTH:
            return None
        seen.add(configuration)
        edges = [
            edge
            for state in positive.subformulas([configuration])
            if state.kind == positive.STATE
            for edge in automaton.edges(state)
        ]
        automaton.formulas.budget.spend(1 + len(edges))
        letters = algebra.top
        for guard, _ in sorted(edges, key=lambda e: (not e[1].accepting, e[1].size, e[1].id)):
            if not algebra.is_empty(letters & guard):
                letters &= guard
        trace.append(algebra.pick(letters))
        configuration = automaton.step(configuration, trace[-1])[1]
    return trace


class _LtlfTranslation:
    def __init__(self, sequences: Sequences) -> None:
        self.states = positive.StateFormulas(sequences.budget)
        self._formulas = Formulas(sequences, finite=True)
        self._terms = TransitionTerms(sequences.algebra, sequences.budget)
        self._always = sequences.algebra.top
        self._later = cache(self._obligation)
        self._now = cache(self._derivative)

    def initial(self, tree: Tree) -> positive.StateFormula:
        return self._later(self._formulas.of(tree), True)

    def transitions(self, state: tuple[Formula, bool]) -> list[tuple[Any, positive.StateFormula]]:
        return [(guard, target) for target, guard in self._now(state[0]).items()]

    def _obligation(self, formula: Formula, is_strong: bool) -> positive.StateFormula:
        """Connectives stay in the configuration, where they cost no product of transitions."""
        if formula is (self._formulas.false if is_strong else self._formulas.true):
            return self.states.false if is_strong else self.states.true
        kind, parts = formula.kind, list(formula.parts)
        if kind in (Kind.UNTIL, Kind.RELEASE):
            left, right = parts
            if right.kind is (Kind.OR if kind is Kind.UNTIL else Kind.AND):
                distribute = self._formulas.until_or_release
                parts = [distribute(kind is Kind.UNTIL, left, part) for part in right.parts]
                kind = right.kind
        if kind not in (Kind.AND, Kind.OR):
            return self.states.state((formula, is_strong), not is_strong)
        combine = self.states.all_of if kind is Kind.AND else self.states.any_of
        return combine([self._later(part, is_strong) for part in parts])

    def _derivative(self, formula: Formula) -> _Moves:
        kind, parts = formula.kind, formula.parts
        if kind is Kind.PREDICATE:
            return {self.states.true: formula.value}
        if kind in (Kind.NEXT, Kind.WEAK_NEXT):
            return {self._later(parts[0], kind is Kind.NEXT): self._always}
        now = [self._now(part) for part in parts]
        if kind in (Kind.AND, Kind.OR):
            return self._all_of(now) if kind is Kind.AND else self._any_of(now)
        again = {self._later(formula, kind is Kind.UNTIL): self._always}
        if kind is Kind.UNTIL:
            return self._any_of([now[1], self._all_of([now[0], again])])
        return self._all_of([now[1], self._any_of([now[0], again])])

    def _any_of(self, terms: list[_Moves]) -> _Moves:
        return self._terms.gather(move for term in terms for move in term.items())

    def _all_of(self, terms: list[_Moves]) -> _Moves:
        result = terms[0]
        for term in terms[1:]:
            result = self._terms.pairwise(result, term, lambda *both: self.states.all_of([*both]))
        return result
