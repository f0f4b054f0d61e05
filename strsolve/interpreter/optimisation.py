"""Integer objectives, one after another, by steps that double and then by bisection."""

from __future__ import annotations

from os.path import commonprefix

from smtlib_frontend.build import (
    all_of,
    at_most,
    concat,
    equal,
    is_quantifier,
    negate,
    scaled,
    total,
)
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT, STRING
from smtlib_frontend.terms import Term, fresh, integer, make, string
from smtlib_frontend.walk import postorder, substitute
from strsolve.budget import Budget, Unsupported
from strsolve.engine import Engine
from strsolve.interpreter.stack import Objective, values_in
from strsolve.model import Model, Sat, Unknown, Unsat, as_term

_LONGEST_STEP: Final = 1 << 256
# After these steps, two models are tried as the start of an endless series of better ones.
_STEPS_THAT_SUGGEST_NO_BOUND: Final = (1 << 4, 1 << 5, 1 << 8, 1 << 12, 1 << 64)
# A try that runs out of time, as on a busy machine, earns the next one three times as much.
_SECONDS_FOR_A_SERIES: Final = 1.0
_MOST_SECONDS_FOR_A_SERIES: Final = 9.0


class Optimiser:
    """`model` satisfies the formulas throughout, and only gets better."""

    def __init__(
        self, engine: Engine, formulas: list[Term], model: Model, timeout: float | None
    ) -> None:
        self.model = model
        self._engine = engine
        self._formulas = list(formulas)
        self._clock = Budget(seconds=timeout)
        self._patience = _SECONDS_FOR_A_SERIES

    def optimise(self, objectives: list[Objective]) -> Sat | Unknown:
        try:
            for objective in objectives:
                self._improve(objective)
        except Unsupported as error:
            return Unknown("timeout" if self._clock.seconds_left() == 0 else str(error))
        return Sat(self.model)

    def _improve(self, objective: Objective) -> None:
        sign = 1 if objective.maximise else -1
        gain = scaled(sign, objective.term)
        reached = self._value(gain)
        out_of_reach: int | None = None
        step = 1
        while True:
            objective.best = sign * reached
            if out_of_reach == reached + 1:
                break
            target = reached + step if out_of_reach is None else (reached + out_of_reach) // 2
            demand = at_most(integer(target), gain)
            answer = self._engine.check([*self._formulas, demand], self._clock.seconds_left())
            if isinstance(answer, Unknown):
                raise Unsupported(answer.reason)
            if isinstance(answer, Unsat):
                out_of_reach = target
                continue
            earlier, self.model = self.model, answer.model
            reached = self._value(gain)
            if out_of_reach is None:
                if step in _STEPS_THAT_SUGGEST_NO_BOUND and self._never_ends(gain, earlier):
                    objective.best, objective.outcome = sign * reached, "unbounded"
                    return
                step *= 2
                if step > _LONGEST_STEP:
                    raise Unsupported("an objective seems to be unbounded")
        objective.outcome = "optimal"
        self._formulas.append(equal(gain, integer(reached)))

    def _value(self, term: Term) -> int:
        value = values_in(self.model, [term], self._clock.seconds_left())[0]
        assert isinstance(value, int)
        return value

    def _never_ends(self, gain: Term, earlier: Model) -> bool:
        """Whether each repetition of the change since `earlier` gives a yet better model."""
        times = fresh("times", INT)
        conditions = [at_most(integer(0), times)]
        claim = all_of([*self._formulas, at_most(total([integer(self._value(gain)), times]), gain)])
        subterms = postorder([*self._formulas, gain])
        bound = {arg for t in subterms if is_quantifier(t) for arg in t.args[:-1]}
        free = [term for term in subterms if term.op == "var" and term not in bound]
        series = {}
        for variable in free:
            old = as_term(values_in(earlier, [variable], None)[0])
            new = as_term(values_in(self.model, [variable], None)[0])
            if variable.sort == INT:
                series[variable] = total([new, scaled(new.number - old.number, times)])
            elif variable.sort == STRING and len(new.text) > len(old.text):
                series[variable] = _pumped(old.text, new.text, times, conditions)
            else:
                series[variable] = new
        seconds = self._clock.seconds_left()
        limit = self._patience if seconds is None else min(seconds, self._patience)
        failure = [*conditions, negate(substitute(claim, series))]
        answer = self._engine.check(failure, limit)
        if isinstance(answer, Unknown) and answer.reason == "timeout":
            self._patience = min(3 * self._patience, _MOST_SECONDS_FOR_A_SERIES)
        return isinstance(answer, Unsat)


def _pumped(old: str, new: str, times: Term, conditions: list[Term]) -> Term:
    """`new` with the part that `old` lacks repeated `times` more times."""
    start = len(commonprefix([old, new]))
    inserted = new[start : start + len(new) - len(old)]
    period = inserted[: (inserted + inserted).index(inserted, 1)]
    pump = fresh("pump", STRING)
    conditions.append(make("str.in_re", pump, make("re.*", make("str.to_re", string(period)))))
    conditions.append(equal(make("str.len", pump), scaled(len(inserted), times)))
    return concat([string(new[:start]), pump, string(new[start:])])
