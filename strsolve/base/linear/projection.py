"""Exact elimination of integer unknowns from linear constraints, and their values afterwards.

An equation removes an unknown and leaves a congruence. Fourier-Motzkin elimination is exact over
the integers where one of each lower and upper bound has a unit factor (Pugh, "The Omega Test").
"""

from __future__ import annotations

from smtlib_frontend.hints import Callable, Container, Final
from smtlib_frontend.terms import Term
from strsolve.base.budget import (
    ITEMS_PER_STEP,
    Budget,
)
from strsolve.base.linear.constraints import (
    AT_MOST_ZERO,
    IS_ZERO,
    LinearConstraint,
    division_identity,
    is_quotient,
)

_MAX_NEW_CONSTRAINTS: Final = 16


class Projection:
    """Removes the variables, `ite` terms and quotients that it can, but none of `kept`.

    Any other term that is left in `constraints` is a parameter.
    """

    def __init__(
        self, constraints: list[LinearConstraint], kept: Container[Term], budget: Budget
    ) -> None:
        self.constraints = list(constraints)
        self._kept = kept
        self._budget = budget
        self._removed: list[tuple[Term, list[LinearConstraint]]] = []
        self._divided: set[Term] = set()
        while self._use_equation() or self._use_bounds() or self._use_remainder():
            pass

    def extend(self, values: dict[Term, int], default: Callable[[Term], int]) -> None:
        """Add the removed unknowns to values that satisfy `constraints`.

        A parameter has its default value, and a removed unknown stays as near to its own as it can.
        """

        def value_of(term: Term) -> int:
            return values[term] if term in values else default(term)

        for unknown, constraints in self._removed[::-1]:
            value = default(unknown)
            for constraint in constraints:
                factor = _factor(constraint, unknown)
                rest = constraint.form.without(unknown).value(value_of)
                if constraint.modulus == IS_ZERO or factor * value + rest > 0:
                    value = -rest // factor if factor > 0 else -(-rest // -factor)
            values[unknown] = value

    def _unknowns(self, constraint: LinearConstraint) -> list[Term]:
        terms: list[Term] = list(constraint.form.coefficients)
        self._budget.spend(1 + len(terms) // ITEMS_PER_STEP)
        return [
            term
            for term in terms
            if (term.op == "var" and term not in self._kept)
            or term.op == "ite"
            or is_quotient(term)
        ]

    def _use_equation(self) -> bool:
        best: tuple[Term, LinearConstraint] | None = None
        least = 0
        for constraint in self.constraints:
            if constraint.modulus == IS_ZERO and least != 1:
                for term in self._unknowns(constraint):
                    if best is None or abs(_factor(constraint, term)) < least:
                        best, least = (term, constraint), abs(_factor(constraint, term))
        if best is None:
            return False
        unknown, pivot = best
        self._removed.append((unknown, [pivot]))
        self._budget.spend(len(self.constraints))
        self.constraints = [
            other.cancelled(unknown, pivot) if _factor(other, unknown) else other
            for other in self.constraints
            if other is not pivot
        ]
        if least > 1:
            congruence = LinearConstraint(pivot.form.without(unknown), least, pivot.reasons)
            self.constraints.append(congruence)
        return True

    def _use_bounds(self) -> bool:
        uses: dict[Term, list[LinearConstraint]] = {}
        for constraint in self.constraints:
            for term in self._unknowns(constraint):
                uses.setdefault(term, []).append(constraint)
        for unknown, bounds in uses.items():
            uppers = [bound for bound in bounds if _factor(bound, unknown) > 0]
            lowers = [bound for bound in bounds if _factor(bound, unknown) < 0]
            is_exact = all(bound.modulus == AT_MOST_ZERO for bound in bounds) and (
                all(_factor(bound, unknown) == 1 for bound in uppers)
                or all(_factor(bound, unknown) == -1 for bound in lowers)
            )
            if is_exact and len(uppers) * len(lowers) <= len(bounds) + _MAX_NEW_CONSTRAINTS:
                self._removed.append((unknown, bounds))
                others = [other for other in self.constraints if not _factor(other, unknown)]
                combined = [low.cancelled(unknown, high) for low in lowers for high in uppers]
                self.constraints = others + combined
                return True
        return False

    def _use_remainder(self) -> bool:
        """A quotient is as large as its dividend, so the remainder makes the better parameter."""
        for term in [term for each in self.constraints for term in self._unknowns(each)]:
            if is_quotient(term) and term not in self._divided:
                self._divided.add(term)
                definition = division_identity(term)
                for unknown, constraints in self._removed:
                    if _factor(definition, unknown):
                        if constraints[0].modulus != IS_ZERO:
                            break
                        definition = definition.cancelled(unknown, constraints[0])
                else:
                    self.constraints.append(definition)
                    return True
        return False


def _factor(constraint: LinearConstraint, unknown: Term) -> int:
    return constraint.form.coefficients.get(unknown, 0)
