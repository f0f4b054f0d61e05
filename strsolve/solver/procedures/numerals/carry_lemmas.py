"""Lemmas from the carry automata, which generalise a failure at one layout to all lengths."""

from __future__ import annotations

from smtlib_frontend.build import all_of, at_most, equal, implies, scaled, total
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term, integer, make
from strsolve.base.budget import Budget
from strsolve.base.linear.constraints import AT_MOST_ZERO, IS_ZERO, LinearConstraint
from strsolve.base.linear.forms import LinearForm, difference
from strsolve.bridge.solver import ArithSolver
from strsolve.solver.procedures.numerals.carries import CarryAutomaton
from strsolve.solver.procedures.numerals.cases import Case, Lemmas
from strsolve.solver.procedures.numerals.words import NumeralWord

# An equation with lengths in it is also tried modulo these, to cover infinitely many lengths.
_MODULI: Final = (10, 9, 11, 1000)
# An automaton that was too large is tried again with so many times the steps.
_RETRY_GROWTH: Final = 4
_ALL_PURE: Final = "carries-of-all"


class CarryLemmas:
    def __init__(self, base_of: dict[Term, NumeralWord], budget: Budget) -> None:
        self._base_of = base_of
        self._budget = budget
        self._spent_before = budget.spent
        self._lengths: dict[object, Term] = {}
        self._too_few_steps: dict[object, int] = {}

    def against_model(
        self, case: Case, constraints: list[LinearConstraint], solver: ArithSolver, steps: int
    ) -> Lemmas:
        """One that the solver's model violates, from as few constraints as will do, or none."""
        for name, selection in self._selections(case, constraints, solver):
            # The pure ones come back unchanged, so they are worth a share of all the work so far.
            share = (self._budget.spent - self._spent_before) // 2 if name == _ALL_PURE else 0
            lengths = self._lengths_for(case, selection, steps + share) if selection else None
            if lengths is not None and not solver.bool_value(lengths):
                reasons = [reason for constraint in selection for reason in constraint.reasons]
                return {implies(all_of([case.guard, *reasons]), lengths): name}
        return {}

    def _selections(
        self, case: Case, constraints: list[LinearConstraint], solver: ArithSolver
    ) -> list[tuple[str, list[LinearConstraint]]]:
        """Consequences of the constraints, the most general first, with their lemmas' names."""

        def fixed(constraint: LinearConstraint) -> LinearConstraint:
            return with_parameters_fixed(constraint, self._base_of, solver)

        pure = [constraint for constraint in constraints if self._is_pure(constraint)]
        mixed = [constraint for constraint in constraints if not self._is_pure(constraint)]
        for left, right in case.equations:
            forms = [difference(left.value, right.value), difference(left.power, right.power)]
            pure += [LinearConstraint(form, IS_ZERO, []) for form in forms if form.coefficients]
        congruences = [fixed(constraint) for constraint in mixed if constraint.modulus > 0]
        found = [("carries-of-one", [c]) for c in pure + congruences if c.modulus != AT_MOST_ZERO]
        found.append((_ALL_PURE, pure))
        for modulus in _MODULI:
            for equation in [constraint for constraint in mixed if constraint.modulus == IS_ZERO]:
                weaker = LinearConstraint(equation.form, modulus, equation.reasons)
                found.append(("carries-modulo", [fixed(weaker)]))
        return [*found, ("carries-at-parameters", pure + [fixed(each) for each in mixed])]

    def _is_pure(self, constraint: LinearConstraint) -> bool:
        """Whether it has no parameter: no term but values and powers."""
        return all(term in self._base_of for term in constraint.form.coefficients)

    def _lengths_for(
        self, case: Case, constraints: list[LinearConstraint], steps: int
    ) -> Term | None:
        key = (case, *[(constraint.form, constraint.modulus) for constraint in constraints])
        if key not in self._lengths and steps >= _RETRY_GROWTH * self._too_few_steps.get(key, 0):
            with self._budget.at_most(steps):
                self._lengths[key] = CarryAutomaton(case, constraints, self._budget).lengths()
            self._too_few_steps[key] = steps
        return self._lengths.get(key)


def with_parameters_fixed(
    constraint: LinearConstraint, base_of: dict[Term, NumeralWord], solver: ArithSolver
) -> LinearConstraint:
    """The constraint with its parameters at their values, and the weakest reason for that."""
    coefficients, modulus = constraint.form.coefficients, constraint.modulus
    rest = total([scaled(k, term) for term, k in coefficients.items() if term not in base_of])
    if rest.op != "int" and modulus > 0:
        rest = make("mod", rest, integer(modulus))
    value = integer(solver.int_value(rest))
    reason = at_most(value, rest) if modulus == AT_MOST_ZERO else equal(rest, value)
    kept = {term: factor for term, factor in coefficients.items() if term in base_of}
    form = LinearForm(kept, constraint.form.constant + value.number)
    return LinearConstraint(form, modulus, [*constraint.reasons, reason])
