"""Our solver behind `Optimize`, with z3's three ways to combine objectives."""

from __future__ import annotations

from fractions import Fraction

import z3

from smtlib_frontend import values
from smtlib_frontend.terms import Term, integer
from strsolve.base.budget import Budget
from strsolve.base.model import Answer, Sat, Unsat
from strsolve.session.objectives import Objective
from strsolve.z3.backends import CheckSettings, StrsolveBackend, Z3Command
from strsolve.z3.writing import z3_value


class OptimisingBackend(StrsolveBackend):
    def __init__(self, context: z3.Context, commands: list[Z3Command]) -> None:
        super().__init__(context, commands)
        self._objectives: dict[Z3Command, Objective] = {}
        # That a model is better in some way than each point of the Pareto front so far.
        self._beyond_front: list[Term] = []

    def _add(self, command: Z3Command, term: Term) -> None:
        self._beyond_front = []
        if command.kind == "assert":
            super()._add(command, term)
        elif command.kind == "soft":
            weight = Fraction(command.weight)
            whole = weight.denominator == 1
            literal = integer(int(weight)) if whole else values.real(*weight.as_integer_ratio())
            self._objectives[command] = self.stack.add_soft(term, literal, command.group)
        else:
            self._objectives[command] = self.stack.add_objective(term, command.kind == "maximize")

    def _open_level(self) -> None:
        super()._open_level()
        self.stack.trail.keep_sizes([self._objectives])
        self.stack.trail.on_pop(lambda: self._beyond_front.clear())

    def _solve(self, assumptions: list[Term], settings: CheckSettings) -> Answer:
        seconds = settings.seconds
        self.stack.forget_optima()
        if len(self.stack.objectives) < 2 or settings.priority == "lex":
            return self.stack.check(assumptions, seconds)
        if settings.priority == "box":
            return self._solve_each(assumptions, Budget(seconds=seconds))
        # A lexicographic optimum among the models that no earlier point dominates is on the front.
        answer = self.stack.check(assumptions + self._beyond_front, seconds)
        if isinstance(answer, Sat):
            model = self.model()
            gains = [_is_lower(cost, model.eval(cost, True)) for cost in costs(self.cursor.taken)]
            self._beyond_front.append(self._read(z3.Or(gains)))
        elif isinstance(answer, Unsat):
            self._beyond_front = []  # As in z3, the next check starts over.
        return answer

    def _solve_each(self, assumptions: list[Term], clock: Budget) -> Answer:
        """The first objective comes last, so that the model is optimal for it."""
        objectives = self.stack.objectives
        try:
            for objective in reversed(objectives):
                self.stack.objectives = [objective]
                answer = self.stack.check(assumptions, clock.seconds_left())
                if not isinstance(answer, Sat):
                    break
        finally:
            self.stack.objectives = objectives
        return answer

    def bound(self, command: Z3Command, is_upper: bool) -> list[z3.ArithRef]:
        """As z3 gives it: the coefficients of infinity, of 1 and of epsilon."""
        context, objective = self._context, self._objectives.get(command)
        zero, outward = z3.IntVal(0, context), z3.IntVal(1 if is_upper else -1, context)
        if objective is None or objective.best is None:
            return [outward, zero, zero]
        gain = z3.IntVal(1 if objective.maximise else -1, context)
        if objective.outcome == "unbounded":
            return [gain, zero, zero]
        if objective.outcome == "open" and objective.maximise == is_upper:
            return [outward, zero, zero]
        sort = z3.IntSort(context) if isinstance(objective.best, int) else z3.RealSort(context)
        epsilon = z3.simplify(-gain) if objective.outcome == "approached" else zero
        return [zero, z3_value(objective.best, sort), epsilon]


def costs(commands: list[Z3Command]) -> list[z3.ExprRef]:
    """The objectives as terms to minimise. Soft constraints of one group are one."""
    found: dict[object, z3.ExprRef] = {}
    for command in commands:
        term = command.expression
        if term is None or command.kind == "assert":
            continue
        if command.kind == "soft":
            penalty = z3.If(term, z3.RealVal(0, term.ctx), z3.RealVal(command.weight, term.ctx))
            is_first = command.group not in found
            found[command.group] = penalty if is_first else found[command.group] + penalty
        elif command.kind == "minimize":
            found[command] = term
        else:
            found[command] = ~term if z3.is_bv(term) else -term
    return list(found.values())


def _is_lower(cost: z3.ExprRef, value: z3.ExprRef) -> z3.BoolRef:
    return z3.ULT(cost, value) if z3.is_bv(cost) else cost < value
