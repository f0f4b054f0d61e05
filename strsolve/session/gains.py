"""Each discrete objective as something to maximise, whose values are integers."""

from __future__ import annotations

from math import lcm

from smtlib_frontend.build import ZERO, at_most, ite, negate, scaled, total
from smtlib_frontend.families import build
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term, integer
from strsolve.session.objectives import Objective


class Gain:
    """The values of `term` are compared by their `number`, which is at most `ceiling`."""

    def __init__(self, term: Term, ceiling: int | None, sign: int) -> None:
        self.term = term
        self.ceiling = ceiling
        self._sign = sign

    def at_least(self, level: int) -> Term:
        return at_most(integer(level), self.term)

    def reported(self, level: int) -> int | Term:
        """The objective's own value."""
        return self._sign * level


class BitVectorGain(Gain):
    """Without sign, as in z3."""

    def __init__(self, objective: Objective) -> None:
        from smtlib_frontend.sorts import indices

        self._width = indices(objective.term.sort)[0]
        term = objective.term if objective.maximise else build("bvnot", [objective.term])
        super().__init__(term, (1 << self._width) - 1, 1 if objective.maximise else -1)

    def at_least(self, level: int) -> Term:
        return build("bvuge", [self.term, build("int2bv", [integer(level)], [self._width])])

    def reported(self, level: int) -> int | Term:
        return level if self._sign > 0 else (1 << self._width) - 1 - level


class SoftGain(Gain):
    """The weight of the true formulas, once the weights are made positive integers."""

    def __init__(self, objective: Objective) -> None:
        from smtlib_frontend.values import ratio

        ratios = [ratio(weight) or (weight.number, 1) for _, weight in objective.soft]
        self._denominator = lcm(*[below for _, below in ratios])
        weights = [above * self._denominator // below for above, below in ratios]
        self._worst = sum([weight for weight in weights if weight > 0])
        self.weighted = [
            (formula if weight > 0 else negate(formula), abs(weight))
            for formula, weight in zip(objective.terms(), weights)
        ]
        term = total([ite(formula, integer(weight), ZERO) for formula, weight in self.weighted])
        super().__init__(term, sum([abs(weight) for weight in weights]), -1)

    def at_least(self, level: int) -> Term:
        weights = [weight for _, weight in self.weighted]
        return build("pbge", [formula for formula, _ in self.weighted], [level, *weights])

    def missed(self, level: int) -> int:
        """The weight of the false formulas."""
        return sum([weight for _, weight in self.weighted]) - level

    def reported(self, level: int) -> int | Term:
        from smtlib_frontend.values import real

        whole, rest = divmod(self._worst - level, self._denominator)
        return real(self._worst - level, self._denominator) if rest else whole


def gain_of(objective: Objective) -> Gain:
    if objective.soft:
        return SoftGain(objective)
    if objective.term.sort != INT:
        return BitVectorGain(objective)
    sign = 1 if objective.maximise else -1
    return Gain(scaled(sign, objective.term), None, sign)
