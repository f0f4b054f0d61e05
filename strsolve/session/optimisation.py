"""The best model so far, and the ways to ask for a better one."""

from __future__ import annotations

from os.path import commonprefix

from smtlib_frontend.build import all_of, at_most, concat, equal, negate, scaled
from smtlib_frontend.families import build
from smtlib_frontend.hints import TYPE_CHECKING, Callable, Final
from smtlib_frontend.operators import INT, STRING
from smtlib_frontend.terms import Term, fresh, integer, make, string
from smtlib_frontend.walk import substitute, variables
from strsolve.base.budget import Budget, Unsupported
from strsolve.base.model import Answer, Model, Sat, Unknown, Unsat, Value, as_term
from strsolve.solver.engine import Engine
from strsolve.solver.rewrite.powers import primitive_root
from strsolve.verify.evaluator.evaluate import Evaluator

if TYPE_CHECKING:
    from strsolve.solver.core.optimum import Optimum

# After these steps, two models are tried as the start of an endless series of better ones.
_STEPS_THAT_SUGGEST_NO_BOUND: Final = (1 << 4, 1 << 5, 1 << 8, 1 << 12, 1 << 64)
# A try that runs out of time, as on a busy machine, earns the next one three times as much.
_SECONDS_FOR_A_SERIES: Final = 1.0
_MOST_SECONDS_FOR_A_SERIES: Final = 9.0
# z3 may search without end for an optimum that is not there.
_SECONDS_FOR_Z3: Final = 20.0


class Optimiser:
    """`model` satisfies the formulas throughout, and only gets better.

    The formulas are those that bear on the objectives. `solve` checks all, together with some
    more, within a time limit.
    """

    def __init__(
        self,
        engine: Engine,
        solve: Callable[[list[Term], float | None], Answer],
        formulas: list[Term],
        model: Model,
        clock: Budget,
    ) -> None:
        self.model = model
        self._engine = engine
        self._solve = solve
        self._given = formulas
        # That the earlier objectives stay as good as they are.
        self._settled: list[Term] = []
        self._clock = clock
        self._patience = _SECONDS_FOR_A_SERIES

    def value(self, term: Term, model: Model | None = None) -> Value:
        last = self._engine.context.last_character
        return Evaluator(model or self.model, self._clock, self._solve_query, last).value(term)

    def demand(self, formula: Term) -> bool:
        """Whether a model satisfies the formula. If so, `model` now does."""
        if self.value(formula) is True:
            return True
        answer = self._solve([*self._settled, formula], self._clock.seconds_left())
        if isinstance(answer, Unknown):
            raise Unsupported(answer.reason)
        if isinstance(answer, Sat):
            self.model = answer.model
        return isinstance(answer, Sat)

    def z3_maximum(self, gain: Term) -> Optimum | None:
        """With the strings of `model`."""
        from strsolve.solver.core.optimum import Z3Optimiser

        clock = Budget(seconds=self._seconds_up_to(_SECONDS_FOR_Z3))
        return Z3Optimiser(self._engine.context, self._formulas(), self.model).maximum(gain, clock)

    def _seconds_up_to(self, most: float) -> float:
        seconds = self._clock.seconds_left()
        return most if seconds is None else min(seconds, most)

    def _solve_query(self, formulas: list[Term]) -> Answer:
        return self._engine.check(formulas, self._clock.seconds_left())

    def _formulas(self) -> list[Term]:
        return self._given + self._settled

    def never_ends(self, gain: Term, earlier: Model, step: int) -> bool:
        """Whether each repetition of the change since `earlier` gives a yet better model."""
        if step not in _STEPS_THAT_SUGGEST_NO_BOUND:
            return False
        times = fresh("times", INT)
        conditions = [at_most(integer(0), times)]
        goal = build("+", [as_term(self.value(gain)), times])
        claim = all_of([*self._formulas(), build("<=", [goal, gain])])
        series = {}
        # The fresh variables are `times` and the bound ones.
        for variable in [each for each in variables([claim]) if not each.number]:
            old = as_term(self.value(variable, earlier))
            new = as_term(self.value(variable))
            if variable.sort in (INT, "Real"):
                change = as_term(self.value(build("-", [new, old])))
                series[variable] = build("+", [new, build("*", [change, times])])
            elif variable.sort == STRING and len(new.text) > len(old.text):
                series[variable] = _pumped(old.text, new.text, times, conditions)
            else:
                series[variable] = new
        failure = [*conditions, negate(substitute(claim, series))]
        answer = self._engine.check(failure, self._seconds_up_to(self._patience))
        if isinstance(answer, Unknown) and answer.reason == "timeout":
            self._patience = min(3 * self._patience, _MOST_SECONDS_FOR_A_SERIES)
        return isinstance(answer, Unsat)


def _pumped(old: str, new: str, times: Term, conditions: list[Term]) -> Term:
    """`new` with the part that `old` lacks repeated `times` more times."""
    start = len(commonprefix([old, new]))
    inserted = new[start : start + len(new) - len(old)]
    period = primitive_root(inserted)
    pump = fresh("pump", STRING)
    conditions.append(make("str.in_re", pump, make("re.*", make("str.to_re", string(period)))))
    conditions.append(equal(make("str.len", pump), scaled(len(inserted), times)))
    return concat([string(new[:start]), pump, string(new[start:])])
