"""The formula that z3 sees: Booleans and bounds on linear forms, and what its unknowns mean."""

from __future__ import annotations

from intervals.charset import CharSet
from smtlib_frontend.build import all_of, any_of, atom_of, implies, negate
from smtlib_frontend.operators import INT, Op
from smtlib_frontend.terms import FALSE, TRUE, Term, boolean, fresh, integer, make, make_from
from smtlib_frontend.walk import operands
from strsolve.base.budget import STEPS_TO_BUILD, Budget
from strsolve.base.linear.forms import LinearForm, age, constant_form, unit_form
from strsolve.base.trace import TRACE
from strsolve.bridge.solver import ArithSolver
from strsolve.languages.automata.lengths import LengthSet
from strsolve.languages.regex.node import UNBOUNDED
from strsolve.solver.rewrite.ranges import ANY_INTEGER, Range


class CharacterConstraint:
    """Something about characters, which z3 does not see, that must hold where `guard` does.

    It speaks of `terms`: strings and unknowns, which become relevant with it.
    """

    def __init__(self, guard: Term, terms: list[Term]) -> None:
        self.guard = guard
        self.terms = terms


class Dependencies:
    """What gives an unknown or a string its true value, and so is relevant whenever it is."""

    def __init__(self) -> None:
        self.terms: list[Term] = []
        self.constraints: list[CharacterConstraint] = []


class BoundedForm:
    """A form without constant or common factor, and the bounds that are asserted on it."""

    def __init__(self, form: LinearForm) -> None:
        self.form = form
        self.term = form.term()
        self.unknowns: list[Term] = sorted(form.coefficients, key=age)
        self.range = ANY_INTEGER
        self.atoms: dict[int, Term] = {}


class Skeleton:
    """Every arithmetic atom is `form <= numeral`; one that the known bounds decide is folded.

    Whoever asserts a formula gives the name of the rule behind it, which `--trace` prints.
    """

    def __init__(self, solver: ArithSolver, budget: Budget) -> None:
        self.solver = solver
        self.budget = budget
        self.dependencies_of: dict[Term, Dependencies] = {}
        self.form_of_atom: dict[Term, BoundedForm] = {}
        self.asserted: set[Term] = set()
        self._forms: dict[LinearForm, BoundedForm] = {}
        self._form_of_unknown: dict[Term, BoundedForm] = {}
        self._choices: dict[object, LinearForm] = {}

    def dependencies(self, owner: Term) -> Dependencies:
        dependencies = self.dependencies_of.get(owner)
        if dependencies is None:
            dependencies = self.dependencies_of[owner] = Dependencies()
        return dependencies

    def lemma(self, name: str, premises: list[Term], conclusion: Term) -> None:
        """Assert a truth about strings that a model need not be checked against."""
        if conclusion.op == "and":
            for conjunct in conclusion.args:
                self.lemma(name, premises, conjunct)
        else:
            self._assert(name, any_of([*[negate(premise) for premise in premises], conclusion]))

    def require(self, name: str, formula: Term) -> None:
        """Assert a formula, and use the bounds that it states from now on."""
        for conjunct in operands(formula, "and"):
            self._assert(name, conjunct)
            self._learn_bound(conjunct)

    def define(self, name: str, owner: Term, formula: Term) -> None:
        """Assert a formula that is relevant whenever `owner` is."""
        self.dependencies(owner).terms.append(formula)
        self.require(name, formula)

    def attach(self, owner: Term, constraint: CharacterConstraint) -> None:
        self.dependencies(owner).constraints.append(constraint)

    def bounded(self, unknown: Term, least: int) -> LinearForm:
        value = unit_form(unknown)
        self.require("range", self.nonnegative(value.shifted(-least)))
        return value

    def nonnegative(self, value: LinearForm) -> Term:
        if not value.coefficients:
            return boolean(value.constant >= 0)
        self.budget.spent += STEPS_TO_BUILD + len(value.coefficients)
        divisor = value.content()
        oldest: Term = min(value.coefficients, key=age)
        if value.coefficients[oldest] < 0:
            return self._atom(self._bounded_form(value, -divisor), value.constant // divisor)
        bound = (-value.constant - 1) // divisor
        return negate(self._atom(self._bounded_form(value, divisor), bound))

    def at_most(self, left: LinearForm, right: LinearForm) -> Term:
        return self.nonnegative(right - left)

    def less(self, left: LinearForm, right: LinearForm) -> Term:
        return self.nonnegative((right - left).shifted(-1))

    def equal(self, left: LinearForm, right: LinearForm) -> Term:
        return self.between(0, left - right, 0)

    def between(self, low: int, value: LinearForm, high: int) -> Term:
        above = self.nonnegative(value.shifted(-low))
        return all_of([above, negate(self.nonnegative(value.shifted(-high - 1)))])

    def has_length_in(self, value: LinearForm, lengths: LengthSet) -> Term:
        def is_between(first: int, last: int) -> Term:
            if last == UNBOUNDED:
                return self.nonnegative(value.shifted(-first))
            return self.between(first, value, last)

        return lengths.formula(is_between, lambda rest, step: self.has_residue(value, rest, step))

    def has_residue(self, value: LinearForm, residue: int, modulus: int) -> Term:
        return self.between(residue, self.apply("mod", [value, constant_form(modulus)]), residue)

    def is_code_in(self, code: LinearForm, chars: CharSet) -> Term:
        return any_of([self.between(low, code, high) for low, high in chars.ranges()])

    def choose(self, condition: Term, then: LinearForm, otherwise: LinearForm) -> LinearForm:
        if condition is TRUE or then == otherwise:
            return then
        if condition is FALSE:
            return otherwise
        key = (condition, then, otherwise)
        if key not in self._choices:
            unknown = fresh("choice", INT)
            value = self._choices[key] = unit_form(unknown)
            self.dependencies(unknown).terms.append(condition)
            self.define("ite", unknown, implies(condition, self.equal(value, then)))
            self.define("ite", unknown, any_of([condition, self.equal(value, otherwise)]))
            known = self._range(then).join(self._range(otherwise))
            if known.low is not None:
                self.bounded(unknown, known.low)
            if known.high is not None:
                self.require("range", self.nonnegative((-value).shifted(known.high)))
        return self._choices[key]

    def minimum(self, left: LinearForm, right: LinearForm) -> LinearForm:
        if self.at_most(right, left) is TRUE:
            return right
        return self.choose(self.at_most(left, right), left, right)

    def apply(self, op: Op, args: list[LinearForm]) -> LinearForm:
        """An operation that is not linear, which z3 interprets."""
        unknown = make_from(op, [arg.term() for arg in args])
        if unknown not in self.dependencies_of:
            inner = [term for arg in args for term in arg.coefficients]
            self.dependencies(unknown).terms += inner
        return unit_form(unknown)

    def named(self, value: LinearForm) -> LinearForm:
        """One unknown that stands for a form."""
        unknown = fresh("sum", INT)
        self.define("sum", unknown, self.equal(unit_form(unknown), value))
        least = self._range(value).low
        return unit_form(unknown) if least is None else self.bounded(unknown, least)

    def _assert(self, name: str, formula: Term) -> None:
        if formula is not TRUE and formula not in self.asserted:
            TRACE.lemma(name, formula)
            self.asserted.add(formula)
            self.solver.add(formula)

    def _bounded_form(self, value: LinearForm, divisor: int) -> BoundedForm:
        form = value.shifted(-value.constant).divided(divisor)
        bounded = self._forms.get(form)
        if bounded is None:
            bounded = self._forms[form] = BoundedForm(form)
            if len(bounded.unknowns) == 1:
                self._form_of_unknown[bounded.unknowns[0]] = bounded
        return bounded

    def _atom(self, bounded: BoundedForm, bound: int) -> Term:
        known = bounded.range.meet(self._range(bounded.form))
        if known.at_most(bound) or known.at_least(bound + 1):
            return boolean(known.at_most(bound))
        atom = bounded.atoms.get(bound)
        if atom is None:
            atom = bounded.atoms[bound] = make("<=", bounded.term, integer(bound))
            self.form_of_atom[atom] = bounded
        return atom

    def _range(self, value: LinearForm) -> Range:
        """What the bounds on its unknowns allow."""
        found = Range(value.constant, value.constant)
        for unknown, weight in value.coefficients.items():
            bounded = self._form_of_unknown.get(unknown)
            if bounded is None:
                return ANY_INTEGER
            found = found.plus(bounded.range, weight)
        return found

    def _learn_bound(self, literal: Term) -> None:
        atom = atom_of(literal)
        bounded = self.form_of_atom.get(atom)
        if bounded is not None:
            bound = atom.args[1].number
            side = Range(None, bound) if atom is literal else Range(bound + 1, None)
            bounded.range = bounded.range.meet(side)
