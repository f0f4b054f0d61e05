"""A real objective, whose bound may be one that no model reaches.

z3 gives the bound among the models that have the strings of the last one. If no model lies beyond,
that is the bound of all. Steps that double, and then bisection, keep the rounds few.
"""

from __future__ import annotations

from fractions import Fraction
from math import floor

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL
from smtlib_frontend.sorts import REAL
from smtlib_frontend.terms import Term, foreign
from smtlib_frontend.values import ratio, real
from strsolve.base.budget import Unsupported
from strsolve.base.model import as_term
from strsolve.session.objectives import Objective
from strsolve.session.optimisation import Optimiser

_MOST_ROUNDS: Final = 100
# The model for a bound that is not reached comes within one part in so many of it.
_CLOSENESS: Final = 1_000_000


def improve_real(optimiser: Optimiser, objective: Objective) -> None:
    gain = objective.term if objective.maximise else foreign("-", REAL, objective.term)
    out_of_reach: Fraction | None = None
    for count in range(_MOST_ROUNDS):
        earlier = optimiser.model
        optimum = optimiser.z3_maximum(gain)
        objective.best = as_term(optimiser.value(objective.term))
        if optimum is not None and optimum.bound is None:
            objective.outcome = "unbounded"
            return
        if optimum is not None and optimum.bound is not None:
            above, below = optimum.bound
            bound = real(above, below)
            if not _reach(optimiser, gain, bound):
                if not optimum.is_attained and _reach(optimiser, gain, _just_below(above, below)):
                    objective.best = real(above if objective.maximise else -above, below)
                    objective.outcome = "approached"
                    return
                out_of_reach = Fraction(above, below)
        objective.best = as_term(optimiser.value(objective.term))
        if not optimiser.demand(foreign(">", BOOL, gain, as_term(optimiser.value(gain)))):
            objective.outcome = "optimal"
            return
        reached = ratio(as_term(optimiser.value(gain)))
        if reached is None:
            continue
        target = _next_target(Fraction(*reached), out_of_reach, count)
        if not _reach(optimiser, gain, real(target.numerator, target.denominator)):
            out_of_reach = target
        elif out_of_reach is None and optimiser.never_ends(gain, earlier, 1 << count):
            objective.outcome = "unbounded"
            return
    raise Unsupported("the bound of a real objective was not found")


def _reach(optimiser: Optimiser, gain: Term, target: Term) -> bool:
    return optimiser.demand(foreign(">=", BOOL, gain, target))


def _just_below(above: int, below: int) -> Term:
    return real(above * _CLOSENESS - below, below * _CLOSENESS)


def _next_target(reached: Fraction, out_of_reach: Fraction | None, count: int) -> Fraction:
    """Every other one is the simplest number left, since an optimum often is."""
    if out_of_reach is None:
        return reached + (1 << count)
    return _simplest_between(reached, out_of_reach) if count % 2 else (reached + out_of_reach) / 2


def _simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """By continued fractions; neither end counts."""
    whole = floor(low)
    if whole + 1 < high:
        return Fraction(whole + 1)
    if low == whole:
        return whole + Fraction(1, floor(1 / (high - whole)) + 1)
    return whole + 1 / _simplest_between(1 / (high - whole), 1 / (low - whole))
