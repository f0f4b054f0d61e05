"""The LocalSearch procedure. Assertions that stay false gain weight; restarts sample anew."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import REGLAN, STRING
from smtlib_frontend.trail import Trail
from strsolve.base.model import Model, Sat, Unknown
from strsolve.base.trace import TRACE
from strsolve.solver.operators.regex_sampler import RegexSampler
from strsolve.solver.operators.sampler import Sampler
from strsolve.solver.procedures.interface import Problem, Procedure
from strsolve.solver.procedures.local_search.assignment import Assignment, Changes
from strsolve.solver.procedures.local_search.inverse_values import InverseValues

# The search cannot end by itself, and a check without a time limit must.
_MAX_STEPS: Final = 3_000_000
_CANDIDATES_PER_MOVE: Final = 3
_MOVES_PER_ASSERTION: Final = 8
_ODDS_AGAINST_A_WORSE_MOVE: Final = 8


class LocalSearch(Procedure):
    """Propagates a target value from a false assertion down to some variables, and tries it.

    Takes any formula without quantifiers or `RegLan` variables. Answers `sat` or `unknown`, and is
    complete for nothing. Niemetz, Preiner, Biere, "Propagation Based Local Search for Bit-Precise
    Reasoning", 2017.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._walk: _WeightedWalk | None = None
        self._spent = 0

    def run(self) -> Sat | Unknown:
        problem = self.problem
        if not problem.variables or any(v.sort == REGLAN for v in problem.variables):
            return Unknown("the formula is outside the supported fragments")
        started = self.budget.spent
        try:
            if self._walk is None:
                self._walk = _WeightedWalk(problem)
            while self._walk.state.violated:
                if self._spent + self.budget.spent - started > _MAX_STEPS:
                    return Unknown("no model was found, and no procedure refutes the formula")
                self._walk.move()
        finally:
            self._spent += self.budget.spent - started
        TRACE.inference("local-search", f"a model after {self._walk.restarts} restarts")
        return Sat(Model({v: self._walk.state.values[v] for v in problem.variables}))


class _WeightedWalk:
    def __init__(self, problem: Problem) -> None:
        languages = problem.context.languages
        self._variables = problem.variables
        self._sampler = sampler = Sampler(problem.subterms, languages.alphabet)
        words = RegexSampler(problem.assertions, sampler, languages)
        start = Model({v: words.first(v) for v in self._variables if v.sort == STRING})
        self.state = Assignment(start, languages)
        self._weights = dict.fromkeys(problem.assertions, 1)
        for assertion in self._weights:
            self.state.add(assertion, Trail())
        self._inverses = InverseValues(self.state, sampler, words, True)
        self.restarts = 0
        self._moves_left = self._run_length()

    def move(self) -> None:
        if self._moves_left <= 0:
            self._restart()
            return
        state = self.state
        assertion = state.violated[self._sampler.below(len(state.violated))]
        best: Changes = {}
        best_gain = 0
        for _ in range(_CANDIDATES_PER_MOVE):
            changes = state.consequences(self._inverses.move(assertion))
            gain = sum([self._weights.get(t, 0) * (1 if v else -1) for t, v in changes.items()])
            if changes and (not best or gain > best_gain):
                best, best_gain = changes, gain
            if gain > 0:
                break
        if best_gain <= 0:
            self._weights[assertion] += 1
        if best_gain >= 0 or self._sampler.one_in(_ODDS_AGAINST_A_WORSE_MOVE):
            state.commit(best)
        self._moves_left -= 1

    def _run_length(self) -> int:
        """Short runs and long ones take equal shares of the moves."""
        run = self.restarts + 1
        return _MOVES_PER_ASSERTION * len(self._weights) * (run & -run)

    def _restart(self) -> None:
        state = self.state
        state.commit(state.consequences({v: self._sampler.value(v.sort) for v in self._variables}))
        self._weights = dict.fromkeys(self._weights, 1)
        self.restarts += 1
        self._moves_left = self._run_length()
