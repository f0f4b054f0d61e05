"""Mending the last model, by a depth-first search over small changes. It can only find `sat`.

The violated assertion with the fewest moves goes first, as in unit propagation, and its moves
are tried in order of how many assertions they leave violated (Minton et al., "Minimizing
Conflicts", 1992).
"""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import Term
from strsolve.base.budget import Unsupported
from strsolve.base.model import Value
from strsolve.solver.context import Context
from strsolve.solver.dialogue.history import demanded_by
from strsolve.solver.dialogue.moves import Move, Moves
from strsolve.verify.evaluator.incremental import WatchedModel

# Along one path of the search. An integer or a string may need several tries to meet its bounds.
_CHANGES_OF_A_VALUE: Final = 3
_MOST_ASSERTIONS_COMPARED: Final = 6
_MOST_DEAD_ENDS: Final = 12


class Repair:
    """`fixed` has the values that assertions demand of variables outright."""

    def __init__(self, model: WatchedModel, context: Context, fixed: dict[Term, Value]) -> None:
        self._model = model
        self._budget = context.budget
        self._fixed = fixed
        self._moves = Moves(model, context, self._may_change)
        self._changes: dict[Term, int] = {}
        # For each move made, the values that it replaced.
        self._trail: list[Move] = []

    def run(self, steps: int) -> bool:
        """Whether all assertions now hold. If not, the model is as it was."""
        with self._budget.at_most(steps):
            try:
                if self._search():
                    return True
            except Unsupported:
                pass
        original: Move = {}
        for former in self._trail[::-1]:
            original.update(former)
        self._model.assign(original)
        return False

    def _search(self) -> bool:
        demands: Move = {}
        for assertion in self._model.violated():
            demands.update(demanded_by(assertion))
        self._make(demands)
        untried: list[list[Move]] = []
        dead_ends = 0
        while True:
            violated = self._model.violated()
            if not violated:
                return True
            untried.append(self._ranked(self._fewest_moves(violated), len(violated)))
            dead_ends += int(not untried[-1])
            while not untried[-1]:
                untried.pop()
                if not untried or dead_ends > _MOST_DEAD_ENDS:
                    return False
                self._undo()
            self._make(untried[-1].pop())

    def _fewest_moves(self, violated: list[Term]) -> list[Move]:
        fewest: list[Move] | None = None
        for assertion in violated[::-1][:_MOST_ASSERTIONS_COMPARED]:
            moves = self._moves.flipping(assertion)
            if fewest is None or len(moves) < len(fewest):
                fewest = moves
            if len(fewest) <= 1:
                break
        return fewest or []

    def _ranked(self, moves: list[Move], violated: int) -> list[Move]:
        """The best last. One that does no harm is good enough."""
        if len(moves) <= 1:
            return moves
        scores: list[tuple[int, int]] = []
        for place, move in enumerate(moves):
            self._make(move)
            score = len(self._model.violated())
            self._undo()
            scores.append((score, place))
            if score < violated:
                break
        order = [place for _, place in sorted(scores)] + list(range(len(scores), len(moves)))
        return [moves[place] for place in order[::-1]]

    def _make(self, move: Move) -> None:
        self._trail.append({variable: self._model.variable(variable) for variable in move})
        for variable in move:
            self._changes[variable] = self._changes.get(variable, 0) + 1
        self._model.assign(move)

    def _undo(self) -> None:
        former = self._trail.pop()
        for variable in former:
            self._changes[variable] -= 1
        self._model.assign(former)

    def _may_change(self, variable: Term) -> bool:
        most = 1 if variable.sort == BOOL else _CHANGES_OF_A_VALUE
        return variable not in self._fixed and self._changes.get(variable, 0) < most
