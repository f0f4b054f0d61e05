"""The formula that z3 sees: Booleans and bounds on linear sums, and what its unknowns stand for."""

from __future__ import annotations

from math import gcd

from smtlib_frontend.build import all_of, any_of, implies, negate
from smtlib_frontend.operators import INT, Op
from smtlib_frontend.terms import FALSE, TRUE, Term, boolean, fresh, integer, make, make_from
from smtlib_frontend.walk import operands
from strsolve.arith.solver import ArithSolver
from strsolve.budget import Budget
from strsolve.procedures.positions.linear import Sum, just


class Fact:
    """Something about characters, which z3 does not see, that must hold where `guard` does.

    It speaks of `terms`: strings and unknowns, whose own meanings then matter too.
    """

    def __init__(self, guard: Term, terms: list[Term]) -> None:
        self.guard = guard
        self.terms = terms


class Meaning:
    """What gives an unknown or a string its true value: asserted formulas, and facts."""

    def __init__(self) -> None:
        self.terms: list[Term] = []
        self.facts: list[Fact] = []


class Row:
    """A sum without constant or common factor, and the bounds that are asserted on it."""

    def __init__(self, linear: Sum) -> None:
        self.sum = linear
        self.term = linear.term()
        self.unknowns = linear.unknowns()
        self.low: int | None = None
        self.high: int | None = None
        self.atoms: dict[int, Term] = {}


class Skeleton:
    """Every arithmetic atom is `row <= numeral`; one that the known bounds decide is folded."""

    def __init__(self, solver: ArithSolver, budget: Budget) -> None:
        self.solver = solver
        self.budget = budget
        self.meanings: dict[Term, Meaning] = {}
        self.row_of_atom: dict[Term, Row] = {}
        self.asserted: set[Term] = set()
        self._rows: dict[tuple[int, ...], Row] = {}
        self._row_of_unknown: dict[Term, Row] = {}
        self._choices: dict[object, Sum] = {}

    def meaning(self, owner: Term) -> Meaning:
        meaning = self.meanings.get(owner)
        if meaning is None:
            meaning = self.meanings[owner] = Meaning()
        return meaning

    def lemma(self, premises: list[Term], conclusion: Term) -> None:
        """Assert a truth about strings that a model need not be checked against."""
        if conclusion.op == "and":
            for conjunct in conclusion.args:
                self.lemma(premises, conjunct)
        else:
            self._assert(any_of([*[negate(premise) for premise in premises], conclusion]))

    def require(self, formula: Term) -> None:
        """Assert a formula, and use the bounds that it states from now on."""
        for conjunct in operands(formula, "and"):
            self._assert(conjunct)
            self._learn_bound(conjunct)

    def define(self, owner: Term, formula: Term) -> None:
        """Assert a part of the meaning of `owner`."""
        self.meaning(owner).terms.append(formula)
        self.require(formula)

    def attach(self, owner: Term, fact: Fact) -> None:
        self.meaning(owner).facts.append(fact)

    def bounded(self, unknown: Term, least: int) -> Sum:
        value = just(unknown)
        self.require(self.nonnegative(value.shifted(-least)))
        return value

    def nonnegative(self, value: Sum) -> Term:
        if not value.weights:
            return boolean(value.constant >= 0)
        self.budget.spent += 3 + len(value.weights)
        unknowns = value.unknowns()
        divisor = 0
        for weight in value.weights.values():
            divisor = 1 if weight == 1 or weight == -1 else gcd(divisor, weight)
        if value.weights[unknowns[0]] < 0:
            return self._atom(self._row(value, unknowns, -divisor), value.constant // divisor)
        return negate(
            self._atom(self._row(value, unknowns, divisor), (-value.constant - 1) // divisor)
        )

    def at_most(self, left: Sum, right: Sum) -> Term:
        return self.nonnegative(right - left)

    def less(self, left: Sum, right: Sum) -> Term:
        return self.nonnegative((right - left).shifted(-1))

    def equal(self, left: Sum, right: Sum) -> Term:
        return self.between(0, left - right, 0)

    def between(self, low: int, value: Sum, high: int) -> Term:
        above = self.nonnegative(value.shifted(-low))
        return all_of([above, negate(self.nonnegative(value.shifted(-high - 1)))])

    def choose(self, condition: Term, then: Sum, otherwise: Sum) -> Sum:
        if condition is TRUE or then.equals(otherwise):
            return then
        if condition is FALSE:
            return otherwise
        key = (condition, then.key(), otherwise.key())
        if key not in self._choices:
            unknown = fresh("choice", INT)
            value = self._choices[key] = just(unknown)
            self.meaning(unknown).terms.append(condition)
            self.define(unknown, implies(condition, self.equal(value, then)))
            self.define(unknown, any_of([condition, self.equal(value, otherwise)]))
            lows = (self._extreme(then, -1), self._extreme(otherwise, -1))
            if lows[0] is not None and lows[1] is not None:
                self.bounded(unknown, min(lows[0], lows[1]))
            highs = (self._extreme(then, 1), self._extreme(otherwise, 1))
            if highs[0] is not None and highs[1] is not None:
                self.require(self.nonnegative(value.times(-1).shifted(max(highs[0], highs[1]))))
        return self._choices[key]

    def minimum(self, left: Sum, right: Sum) -> Sum:
        if self.at_most(right, left) is TRUE:
            return right
        return self.choose(self.at_most(left, right), left, right)

    def apply(self, op: Op, args: list[Sum]) -> Sum:
        """An operation that is not linear, which z3 interprets."""
        unknown = make_from(op, [arg.term() for arg in args])
        if unknown not in self.meanings:
            self.meaning(unknown).terms += [inner for arg in args for inner in arg.weights]
        return just(unknown)

    def named(self, value: Sum) -> Sum:
        """One unknown that stands for a sum."""
        unknown = fresh("sum", INT)
        self.define(unknown, self.equal(just(unknown), value))
        least = self._extreme(value, -1)
        return just(unknown) if least is None else self.bounded(unknown, least)

    def _assert(self, formula: Term) -> None:
        if formula is not TRUE and formula not in self.asserted:
            self.asserted.add(formula)
            self.solver.add(formula)

    def _row(self, value: Sum, unknowns: list[Term], divisor: int) -> Row:
        parts = []
        for unknown in unknowns:
            parts.append(unknown.id)
            parts.append(value.weights[unknown] // divisor)
        key = tuple(parts)
        row = self._rows.get(key)
        if row is None:
            weights = {unknown: value.weights[unknown] // divisor for unknown in unknowns}
            row = self._rows[key] = Row(Sum(weights, 0))
            if len(unknowns) == 1:
                self._row_of_unknown[unknowns[0]] = row
        return row

    def _atom(self, row: Row, bound: int) -> Term:
        for high in (row.high, self._extreme(row.sum, 1)):
            if high is not None and high <= bound:
                return TRUE
        for low in (row.low, self._extreme(row.sum, -1)):
            if low is not None and low > bound:
                return FALSE
        atom = row.atoms.get(bound)
        if atom is None:
            atom = row.atoms[bound] = make("<=", row.term, integer(bound))
            self.row_of_atom[atom] = row
        return atom

    def _extreme(self, value: Sum, side: int) -> int | None:
        """The greatest (side 1) or least (side -1) value that its unknowns' bounds allow."""
        extreme = value.constant
        for unknown, weight in value.weights.items():
            row = self._row_of_unknown.get(unknown)
            bound = None if row is None else row.high if weight * side > 0 else row.low
            if bound is None:
                return None
            extreme += weight * bound
        return extreme

    def _learn_bound(self, literal: Term) -> None:
        atom = literal.args[0] if literal.op == "not" else literal
        row = self.row_of_atom.get(atom)
        if row is None:
            return
        bound = atom.args[1].number
        if atom is literal:
            row.high = bound if row.high is None else min(row.high, bound)
        else:
            row.low = bound + 1 if row.low is None else max(row.low, bound + 1)
