"""Mending the last model, by a depth-first search over small changes. It can only find `sat`.

The violated assertion with the fewest moves goes first, as in unit propagation, and its moves
are tried in order of how many assertions they leave violated (Minton et al., "Minimizing
Conflicts", 1992). The assignment and the moves are those of the procedure LocalSearch.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT, REGLAN, STRING
from smtlib_frontend.terms import Term
from smtlib_frontend.trail import Trail
from smtlib_frontend.walk import postorder
from strsolve.base.fragment import is_plain
from strsolve.base.log import Assertion, Cursor
from strsolve.base.model import Model
from strsolve.languages.regex.languages import Languages
from strsolve.solver.operators.regex_sampler import RegexSampler
from strsolve.solver.operators.sampler import Sampler
from strsolve.solver.procedures.local_search.assignment import Assignment, Changes
from strsolve.solver.procedures.local_search.inverse_values import InverseValues

# Along one path of the search. An integer or a string may need several tries to meet its bounds.
_CHANGES_OF_A_VALUE: Final = 3
_MOST_ASSERTIONS_COMPARED: Final = 6
_MOST_DEAD_ENDS: Final = 20
_MOST_MOVES: Final = 12
_MOVES_TRIED_AT_ONCE: Final = 3
# Moves are drawn at random, until so many in a row bring nothing new. A small goal has
# few moves, and little is lost if one is missed.
_FEWEST_DRAWS_IN_VAIN: Final = 5
_MOST_DRAWS_IN_VAIN: Final = 18
_TERMS_PER_DRAW: Final = 50


class Follower:
    """The values, in the last model, of those assertions of a log that the solver can evaluate."""

    def __init__(self, log: list[Assertion], model: Model, languages: Languages) -> None:
        self.state = Assignment(model, languages)
        self._cursor = Cursor(log, self._read, Trail())
        self._stale: dict[Term, None] = {}

    def note(self, changed: list[Term]) -> None:
        self._stale.update({term: None for term in changed if term in self.state.values})

    def catch_up(self, languages: Languages) -> None:
        state = self.state
        state.languages = languages
        self._cursor.rewind()
        state.commit(state.evaluated([term for term in self._stale if term in state.values], {}))
        self._stale.clear()
        self._cursor.catch_up()

    def _read(self, assertion: Assertion) -> None:
        if all(_is_evaluable(term) for term in postorder([assertion.formula], self.state.values)):
            self.state.add(assertion.formula, self._cursor.trail)


def _is_evaluable(term: Term) -> bool:
    if term.op == "apply":
        return term.sort in (BOOL, INT, STRING) and all(arg.sort != REGLAN for arg in term.args)
    return is_plain(term) and (term.op != "var" or term.sort != REGLAN)


class Repair:
    """`fixed` has the values that assertions demand outright. `broken` gets what it violates."""

    def __init__(self, state: Assignment, fixed: Changes, broken: dict[Term, None]) -> None:
        languages = state.languages
        sampler = Sampler([], languages.alphabet)
        regex_sampler = RegexSampler([], sampler, languages)
        self._inverses = InverseValues(state, sampler, regex_sampler, False)
        self._state = state
        self._fixed = fixed
        self._broken = broken
        self._counts: dict[Term, int] = {}
        # For each move made, the values that it replaced.
        self._trail: list[Changes] = []

    def run(self, demands: Changes) -> Changes:
        """New values of variables with which all holds, or none. It leaves the state as it was."""
        values = self._state.values
        try:
            self._make(self._state.consequences(demands))
            return {v: values[v] for v in self._counts} if self._search() else {}
        finally:
            while self._trail:
                self._undo()

    def _search(self) -> bool:
        untried: list[list[Changes]] = []
        dead_ends = 0
        while self._state.violated:
            untried.append(self._ranked(self._fewest_moves()))
            dead_ends += int(not untried[-1])
            while not untried[-1]:
                untried.pop()
                if not untried or dead_ends > _MOST_DEAD_ENDS:
                    return False
                self._undo()
            self._make(self._state.consequences(untried[-1].pop()))
        return True

    def _fewest_moves(self) -> list[Changes]:
        fewest: list[Changes] | None = None
        for assertion in self._state.violated[-_MOST_ASSERTIONS_COMPARED:][::-1]:
            moves = self._moves(assertion)
            if fewest is None or len(moves) < len(fewest):
                fewest = moves
            if len(fewest) <= 1:
                break
        return fewest or []

    def _moves(self, assertion: Term) -> list[Changes]:
        """One of the first moves may break nothing, and then it needs no rival."""
        moves: list[Changes] = []
        patience = _FEWEST_DRAWS_IN_VAIN + len(self._state.values) // _TERMS_PER_DRAW
        in_vain = 0
        while in_vain < min(patience, _MOST_DRAWS_IN_VAIN) and len(moves) < _MOST_MOVES:
            move = self._inverses.move(assertion)
            in_vain += 1
            if move and move not in moves and all(self._may_change(v) for v in move):
                if len(moves) < _MOVES_TRIED_AT_ONCE:
                    truths = self._truths_after(move)
                    if truths and all(truths):
                        return [move]
                moves.append(move)
                in_vain = 0
        return moves

    def _ranked(self, moves: list[Changes]) -> list[Changes]:
        """The best last. One that does no harm is good enough."""
        if len(moves) <= 1:
            return moves
        scores: list[tuple[int, int]] = []
        for place, move in enumerate(moves):
            harm = sum([-1 if holds else 1 for holds in self._truths_after(move)])
            scores.append((harm, place))
            if harm < 0:
                break
        order = [place for _, place in sorted(scores)] + list(range(len(scores), len(moves)))
        return [moves[place] for place in order[::-1]]

    def _truths_after(self, move: Changes) -> list[bool]:
        """Of the assertions that it changes."""
        changes, assertions = self._state.consequences(move), self._state.assertions
        return [value is True for term, value in changes.items() if term in assertions]

    def _make(self, changes: Changes) -> None:
        self._trail.append({term: self._state.values[term] for term in changes})
        self._commit(changes, 1)
        self._broken.update({t: None for t in changes if t in self._state.assertions})

    def _undo(self) -> None:
        self._commit(self._trail.pop(), -1)

    def _commit(self, changes: Changes, count: int) -> None:
        self._state.commit(changes)
        for term in changes:
            if term.op == "var":
                self._counts[term] = self._counts.get(term, 0) + count

    def _may_change(self, variable: Term) -> bool:
        most = 1 if variable.sort == BOOL else _CHANGES_OF_A_VALUE
        return variable not in self._fixed and self._counts.get(variable, 0) < most
