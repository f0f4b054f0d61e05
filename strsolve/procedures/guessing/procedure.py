"""Local search: pass a wanted value down from a false assertion to some variables, and try it.

After Niemetz, Preiner and Biere, "Propagation Based Local Search for Bit-Precise Reasoning"
(2017). Assertions that stay false gain weight, and restarts sample small values.
"""

from __future__ import annotations

from heapq import heappop, heappush

from smtlib_frontend.operators import REGLAN, STRING
from smtlib_frontend.terms import Term
from strsolve.budget import Unsupported
from strsolve.model import Model, Sat, Unknown, Value
from strsolve.procedures.guessing.dice import Dice
from strsolve.procedures.guessing.inverses import Inverses
from strsolve.procedures.guessing.words import Words
from strsolve.procedures.interface import Problem, Procedure
from strsolve.rewrite.concrete import Valuation, operate

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Final

# The search cannot end by itself, and a check without a time limit must.
_MAX_STEPS: Final = 3_000_000
_CANDIDATES_PER_MOVE: Final = 3
_GOALS_PER_CANDIDATE: Final = 300
_MOVES_PER_ASSERTION: Final = 8


class Guessing(Procedure):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._search: _Search | None = None
        self._spent = 0

    def run(self) -> Sat | Unknown:
        problem = self.problem
        if not problem.variables or any(v.sort == REGLAN for v in problem.variables):
            return Unknown("the formula is outside the supported fragments")
        started = self.budget.spent
        try:
            if self._search is None:
                self._search = _Search(problem)
            while self._search.violated:
                if self._spent + self.budget.spent - started > _MAX_STEPS:
                    return Unknown("no model was found, and no procedure refutes the formula")
                self._search.move()
        finally:
            self._spent += self.budget.spent - started
        return Sat(Model({v: self._search.values[v] for v in problem.variables}))


class _Search:
    """The state changes only in `_commit`, so a move may be cut short anywhere."""

    def __init__(self, problem: Problem) -> None:
        self._languages = problem.context.languages
        self._budget = problem.context.budget
        self._variables = problem.variables
        self._dice = Dice(problem.subterms)
        words = Words(problem.assertions, self._dice, self._languages)
        self._model = Model({v: words.first(v) for v in problem.variables if v.sort == STRING})
        valuation = Valuation(self._model, self._languages)
        self.violated = [a for a in problem.assertions if not valuation.of(a)]
        self.values = valuation.known
        self._weights = dict.fromkeys(problem.assertions, 1)
        self._users: dict[Term, list[Term]] = {}
        for term in problem.subterms:
            varying = [arg for arg in term.args if arg in self._users]
            for arg in varying:
                self._users[arg].append(term)
            if varying or term.op == "var":
                self._users[term] = []
        self._inverses = Inverses(self.values, set(self._users), self._dice, words)
        self._restarts = 0
        self._moves_left = self._patience()

    def move(self) -> None:
        if self._moves_left <= 0:
            self._restart()
            return
        assertion = self.violated[self._dice.below(len(self.violated))]
        best: dict[Term, Value] = {}
        best_gain = 0
        for _ in range(_CANDIDATES_PER_MOVE):
            changes = self._consequences(self._proposal(assertion))
            gain = sum([self._weights.get(t, 0) * (1 if v else -1) for t, v in changes.items()])
            if changes and (not best or gain > best_gain):
                best, best_gain = changes, gain
            if gain > 0:
                break
        if best_gain <= 0:
            self._weights[assertion] += 1
        if best_gain >= 0 or self._dice.one_in(8):
            self._commit(best)
        self._moves_left -= 1

    def _patience(self) -> int:
        """Short runs and long ones take equal shares of the moves."""
        run = self._restarts + 1
        return _MOVES_PER_ASSERTION * len(self._weights) * (run & -run)

    def _restart(self) -> None:
        self._commit(self._consequences({v: self._dice.value(v.sort) for v in self._variables}))
        self._weights = dict.fromkeys(self._weights, 1)
        self._restarts += 1
        self._moves_left = self._patience()

    def _proposal(self, assertion: Term) -> dict[Term, Value]:
        assignment: dict[Term, Value] = {}
        goals: list[tuple[Term, Value]] = [(assertion, True)] if assertion in self._users else []
        for _ in range(_GOALS_PER_CANDIDATE):
            self._budget.spend(2)
            if not goals:
                break
            term, wanted = goals.pop()
            if term.op != "var":
                goals += self._inverses.goals(term, wanted)
            elif term not in assignment or self._dice.one_in(2):
                assignment[term] = wanted
        return assignment

    def _consequences(self, assignment: dict[Term, Value]) -> dict[Term, Value]:
        """The terms whose values would change, visited by id: arguments first."""
        values = self.values
        changes: dict[Term, Value] = {}
        waiting = {variable.id: variable for variable in assignment}
        queue = sorted(waiting)
        while queue:
            term = waiting[heappop(queue)]
            self._budget.spend(1 + len(term.args) // 4)
            value = assignment.get(term)
            if value is None:
                arguments = [changes[a] if a in changes else values[a] for a in term.args]
                try:
                    value = operate(term, arguments, self._model, self._languages)
                except Unsupported:
                    return {}
            if value != values[term]:
                changes[term] = value
                for user in self._users[term]:
                    if user.id not in waiting:
                        waiting[user.id] = user
                        heappush(queue, user.id)
        return changes

    def _commit(self, changes: dict[Term, Value]) -> None:
        self.values.update(changes)
        affected = self.violated + [t for t in changes if t in self._weights]
        self.violated = [assertion for assertion in affected if not self.values[assertion]]
