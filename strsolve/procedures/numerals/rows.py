"""The literals that make a model true, as linear rows over the values and powers of words."""

from __future__ import annotations

from math import gcd

from smtlib_frontend.build import ONE, equal, less, minus, negate, scaled, total
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.terms import Term, integer, make
from strsolve.arith.solver import ArithSolver, interpreted_args
from strsolve.budget import Budget
from strsolve.linear.forms import linear_form
from strsolve.procedures.numerals.abstraction import Abstraction

# In the place of a modulus.
AT_MOST_ZERO: Final = -1
IS_ZERO: Final = 0


class Row:
    """A sum that is at most 0, is 0, or is a multiple of `modulus`, wherever `reasons` hold."""

    def __init__(
        self, factors: dict[Term, int], constant: int, modulus: int, reasons: list[Term]
    ) -> None:
        self.factors = {term: factor for term, factor in factors.items() if factor}
        self.constant = constant
        self.modulus = modulus
        self.reasons = reasons

    def without(self, term: Term, pivot: Row) -> Row:
        """A positive multiple of this row plus the multiple of the pivot that cancels the term."""
        own, other = self.factors[term], pivot.factors[term]
        common = gcd(own, other)
        scale, times = abs(other) // common, (-own if other > 0 else own) // common
        factors = {key: scale * factor for key, factor in self.factors.items()}
        for key, factor in pivot.factors.items():
            factors[key] = factors.get(key, 0) + times * factor
        return Row(
            factors,
            scale * self.constant + times * pivot.constant,
            self.modulus * scale if self.modulus > 0 else self.modulus,
            list(dict.fromkeys(self.reasons + pivot.reasons)),
        )


def row_of(difference: Term, modulus: int, reasons: list[Term]) -> Row:
    form = linear_form(difference)
    return Row(form.coefficients, form.constant, modulus, reasons)


def is_quotient(term: Term) -> bool:
    return term.op == "div" and term.args[1].op == "int" and term.args[1].number != 0


def remainder_row(division: Term) -> Row:
    """dividend = divisor * quotient + remainder"""
    dividend, divisor = division.args
    multiple = scaled(divisor.number, make("div", dividend, divisor))
    return row_of(minus(dividend, total([multiple, make("mod", dividend, divisor)])), IS_ZERO, [])


class Implicant:
    """Literals that the solver's model makes true, and that imply the formulas given to `justify`.

    A term in a row that is not defined by further rows is a function of terms that rows fix.
    """

    def __init__(self, abstraction: Abstraction, solver: ArithSolver, budget: Budget) -> None:
        self.string_literals: list[Term] = []
        self.rows: list[Row] = []
        self._abstraction = abstraction
        self._solver = solver
        self._budget = budget
        self._seen: set[Term] = set()
        self._waiting: list[Term] = []

    def justify(self, formulas: list[Term]) -> None:
        self._waiting += formulas[::-1]
        while self._waiting:
            term = self._waiting.pop()
            if term not in self._seen:
                self._seen.add(term)
                self._budget.spend(5)
                if term.sort == BOOL:
                    self._explain(term)
                else:
                    self._define(term)

    def _explain(self, formula: Term) -> None:
        op, args, holds = formula.op, interpreted_args(formula), self._solver.bool_value
        if not args:
            if formula in self._abstraction.memberships:
                self.string_literals.append(formula if holds(formula) else negate(formula))
            elif formula in self._abstraction.equations and holds(formula):
                self.string_literals.append(formula)
        elif args[0].sort == INT:
            self._compare(formula)
        elif op == "ite":
            self._waiting += [args[0], args[1] if holds(args[0]) else args[2]]
        elif (op == "or" or op == "and") and holds(formula) == (op == "or"):
            self._waiting.append(next(arg for arg in args if holds(arg) == (op == "or")))
        else:
            self._waiting += args

    def _compare(self, atom: Term) -> None:
        left, right = atom.args
        if self._solver.bool_value(atom):
            self._add(minus(left, right), IS_ZERO if atom.op == "=" else AT_MOST_ZERO, [atom])
            return
        if atom.op != "=" or self._solver.bool_value(less(right, left)):
            left, right = right, left
        self._add(total([minus(left, right), ONE]), AT_MOST_ZERO, [less(left, right)])

    def _define(self, term: Term) -> None:
        args = interpreted_args(term)
        if term.op == "ite":
            holds = self._solver.bool_value(args[0])
            self._waiting.append(args[0])
            reason = args[0] if holds else negate(args[0])
            self._add(minus(term, args[1] if holds else args[2]), IS_ZERO, [reason])
        elif is_quotient(term):
            rest = minus(args[0], scaled(args[1].number, term))
            self._add(scaled(-1, rest), AT_MOST_ZERO, [])
            self._add(total([rest, integer(1 - abs(args[1].number))]), AT_MOST_ZERO, [])
        elif term.op == "mod" and is_quotient(make("div", args[0], args[1])):
            self._seen.add(make("div", args[0], args[1]))
            self._keep(remainder_row(term))
        else:
            self._waiting += [equal(arg, integer(self._solver.int_value(arg))) for arg in args]

    def _add(self, difference: Term, modulus: int, reasons: list[Term]) -> None:
        self._keep(row_of(difference, modulus, reasons))

    def _keep(self, row: Row) -> None:
        self._budget.spend(10 + 5 * len(row.factors))
        self.rows.append(row)
        self._waiting += row.factors
