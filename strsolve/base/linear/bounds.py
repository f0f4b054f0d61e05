"""Quick, incomplete reasoning about linear forms over the natural numbers."""

from __future__ import annotations

from math import gcd

from smtlib_frontend.hints import Final
from strsolve.base.budget import ITEMS_PER_STEP, Budget
from strsolve.base.linear.forms import Indeterminate, LinearForm

# Bounds can creep upwards for ever, so propagation stops early.
_PROPAGATION_PASSES: Final = 4


def can_vanish(coefficients: list[int], constant: int) -> bool:
    """False if signs or divisibility keep a sum over natural numbers from being 0."""
    divisor = 0
    opposed = False
    for coefficient in coefficients:
        divisor = gcd(divisor, coefficient)
        opposed = opposed or (coefficient < 0) != (constant < 0)
    return constant == 0 or (opposed and constant % divisor == 0)


class BoundPropagation:
    """An unknown that is not listed is 0 in `low` and infinite in `high`."""

    def __init__(self) -> None:
        self.low: dict[Indeterminate, int] = {}
        self.high: dict[Indeterminate, int] = {}
        self._changed = False

    def propagate(self, forms: list[LinearForm], budget: Budget) -> bool:
        """Narrow the bounds by each `form >= 0`. False if those cannot all hold."""
        for _ in range(_PROPAGATION_PASSES):
            self._changed = False
            for form in forms:
                budget.spend(1 + len(form.coefficients) // ITEMS_PER_STEP)
                if not self._narrow(form):
                    return False
            if not self._changed:
                break
        return True

    def _narrow(self, form: LinearForm) -> bool:
        low, high = self.low, self.high
        greatest = form.constant
        unbounded: Indeterminate = None
        for unknown, coefficient in form.coefficients.items():
            if coefficient < 0:
                greatest += coefficient * low.get(unknown, 0)
            elif unknown in high:
                greatest += coefficient * high[unknown]
            elif unbounded is not None:
                return True
            else:
                unbounded = unknown
        if unbounded is not None:
            self._raise_low(unbounded, -(greatest // form.coefficients[unbounded]))
            return True
        if greatest < 0:
            return False
        for unknown, coefficient in form.coefficients.items():
            if coefficient > 0:
                self._raise_low(unknown, high[unknown] - greatest // coefficient)
            else:
                limit = low.get(unknown, 0) + greatest // -coefficient
                if unknown not in high or limit < high[unknown]:
                    high[unknown] = limit
                    self._changed = True
        return True

    def _raise_low(self, unknown: Indeterminate, limit: int) -> None:
        if limit > self.low.get(unknown, 0):
            self.low[unknown] = limit
            self._changed = True
