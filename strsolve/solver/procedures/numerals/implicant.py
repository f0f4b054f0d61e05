"""The literals that make a model of the abstraction true, with arithmetic as linear constraints."""

from __future__ import annotations

from smtlib_frontend.build import equal, less, negate
from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.terms import Term, integer, make
from strsolve.base.budget import STEPS_TO_BUILD, STEPS_TO_BUILD_TERM, Budget
from strsolve.base.linear.constraints import (
    AT_MOST_ZERO,
    IS_ZERO,
    LinearConstraint,
    division_identity,
    is_quotient,
    linear_constraint,
)
from strsolve.base.linear.forms import difference, linear_form, unit_form
from strsolve.bridge.implicants import Implicant
from strsolve.bridge.solver import ArithSolver
from strsolve.bridge.translation import interpreted_args
from strsolve.solver.procedures.numerals.abstraction import ArithmeticAbstraction


class LinearImplicant:
    """Literals that the solver's model makes true, and that imply the formulas given to `justify`.

    A term in a constraint that no further constraints define is a function of terms that they fix.
    """

    def __init__(
        self, abstraction: ArithmeticAbstraction, solver: ArithSolver, budget: Budget
    ) -> None:
        self.string_literals: list[Term] = []
        self.constraints: list[LinearConstraint] = []
        self._abstraction = abstraction
        self._solver = solver
        self._budget = budget
        self._implicant = Implicant(solver.bool_value, budget, self._expand)
        # Quotients that follow from their remainders, and so need no bounds.
        self._defined: set[Term] = set()

    def justify(self, formulas: list[Term]) -> None:
        self._implicant.justify(formulas)

    def _expand(self, term: Term) -> list[Term]:
        self._budget.spend(STEPS_TO_BUILD)
        return self._of_atom(term) if term.sort == BOOL else self._of_integer(term)

    def _of_atom(self, atom: Term) -> list[Term]:
        abstraction, args = self._abstraction, interpreted_args(atom)
        if not args and atom not in abstraction.memberships and atom not in abstraction.equations:
            return []
        literal = atom if self._solver.bool_value(atom) else negate(atom)
        if not args:
            if abstraction.is_string_literal(literal):
                self.string_literals.append(literal)
            return []
        if atom.op == "=" and literal is not atom:
            is_greater = self._solver.bool_value(less(args[1], args[0]))
            literal = less(args[1], args[0]) if is_greater else less(args[0], args[1])
        constraint = linear_constraint(literal)
        return self._fixed(args) if constraint is None else self._keep(constraint)

    def _of_integer(self, term: Term) -> list[Term]:
        args = interpreted_args(term)
        if term.op == "ite":
            holds = self._solver.bool_value(args[0])
            form = difference(term, args[1] if holds else args[2])
            reason = args[0] if holds else negate(args[0])
            return [args[0], *self._keep(LinearConstraint(form, IS_ZERO, [reason]))]
        if term in self._defined:
            return []
        if is_quotient(term):
            rest = linear_form(args[0]).plus(unit_form(term), -args[1].number)
            bounds = [-rest, rest.shifted(1 - abs(args[1].number))]
            return [t for b in bounds for t in self._keep(LinearConstraint(b, AT_MOST_ZERO, []))]
        if term.op == "mod" and is_quotient(make("div", args[0], args[1])):
            self._defined.add(make("div", args[0], args[1]))
            return self._keep(division_identity(term))
        return self._fixed(args)

    def _fixed(self, args: tuple[Term, ...]) -> list[Term]:
        """Formulas whose values fix those of the arguments of an operator that is not linear."""
        value_of = self._solver.int_value
        return [equal(arg, integer(value_of(arg))) if arg.sort == INT else arg for arg in args]

    def _keep(self, constraint: LinearConstraint) -> list[Term]:
        terms: list[Term] = list(constraint.form.coefficients)
        self._budget.spend(STEPS_TO_BUILD_TERM + STEPS_TO_BUILD * len(terms))
        self.constraints.append(constraint)
        return terms
