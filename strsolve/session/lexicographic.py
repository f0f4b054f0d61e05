"""Objectives, one after another, by steps that double and then by bisection."""

from __future__ import annotations

from smtlib_frontend.build import all_of
from smtlib_frontend.families import build
from smtlib_frontend.hints import Final
from strsolve.base.budget import OutOfTime, Unsupported
from strsolve.base.model import Sat, Unknown, as_term
from strsolve.session.gains import Gain, SoftGain, gain_of
from strsolve.session.objectives import Objective
from strsolve.session.optimisation import Optimiser
from strsolve.solver.census import has_no_strings

_LONGEST_STEP: Final = 1 << 256


class LexicographicOptimiser(Optimiser):
    def optimise(self, objectives: list[Objective]) -> Sat | Unknown:
        try:
            for objective in objectives:
                self._optimise(objective)
        except OutOfTime:
            return Unknown("timeout")
        except Unsupported as error:
            return Unknown("timeout" if self._clock.seconds_left() == 0 else str(error))
        return Sat(self.model)

    def _optimise(self, objective: Objective) -> None:
        if objective.term.sort == "Real":
            from strsolve.session.real_objectives import improve_real

            improve_real(self, objective)
            reached = as_term(self.value(objective.term))
            kept = build(">=" if objective.maximise else "<=", [objective.term, reached])
        else:
            gain = gain_of(objective)
            self._improve(objective, gain)
            kept = gain.at_least(self._level(gain))
        if objective.outcome != "unbounded":
            self._settled.append(kept)

    def _level(self, gain: Gain) -> int:
        return as_term(self.value(gain.term)).number

    def _improve(self, objective: Objective, gain: Gain) -> None:
        objective.best = gain.reported(self._level(gain))
        out_of_reach = None if gain.ceiling is None else gain.ceiling + 1
        suits_z3 = has_no_strings(self._formulas() + objective.terms())
        is_likely_best = suits_z3 and self._ask_z3(objective, gain)
        step = 1
        while objective.outcome == "open":
            reached = self._level(gain)
            objective.best = gain.reported(reached)
            if out_of_reach == reached + 1:
                objective.outcome = "optimal"
                return
            is_open = out_of_reach is None or is_likely_best
            target = reached + step if is_open else (reached + (out_of_reach or 0) + 1) // 2
            earlier, is_likely_best = self.model, False
            if not self.demand(gain.at_least(target)):
                out_of_reach = target
            elif out_of_reach is None:
                if self.never_ends(gain.term, earlier, step):
                    objective.best = gain.reported(self._level(gain))
                    objective.outcome = "unbounded"
                step *= 2
                if step > _LONGEST_STEP:
                    raise Unsupported("an objective seems to be unbounded")

    def _ask_z3(self, objective: Objective, gain: Gain) -> bool:
        """Whether z3 gave a model that it calls optimal.

        On soft assertions it is believed, if the model has the cost that z3 claims.
        """
        from strsolve.solver.core.optimum import Z3Optimiser

        if isinstance(gain, SoftGain):
            optimiser = Z3Optimiser(self._engine.context, self._formulas(), self.model)
            optimum = optimiser.fewest_false(gain.weighted, self._clock)
        else:
            optimum = self.z3_maximum(gain.term)
        if optimum is not None and optimum.bound is None:
            objective.outcome = "unbounded"
        if optimum is None or optimum.bound is None or optimum.model is None:
            return False
        is_no_worse = gain.at_least(self._level(gain))
        model = self.model.copy()
        model.update(optimum.model)
        if self.value(all_of([*self._formulas(), is_no_worse]), model) is not True:
            return False
        self.model = model
        if isinstance(gain, SoftGain) and optimum.bound == (gain.missed(self._level(gain)), 1):
            objective.best, objective.outcome = gain.reported(self._level(gain)), "optimal"
        return True
