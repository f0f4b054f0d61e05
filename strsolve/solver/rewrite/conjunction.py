"""A conjunction in which every assertion simplifies the others.

An assertion gives a term a value: `t = c` gives t the constant c, and any other makes its atom
true or false. That value replaces the term wherever it is a *proper* subterm of another such
term, so no two assertions can erase each other. Each term knows its users, and only the
assertions above a change are visited again.
"""

from __future__ import annotations

from smtlib_frontend.build import equal, is_constant, negate
from smtlib_frontend.hints import Callable, TypeAlias
from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import FALSE, TRUE, Term, with_args
from smtlib_frontend.walk import postorder
from strsolve.solver.rewrite.concrete import Valuation
from strsolve.solver.rewrite.definitions import Definitions
from strsolve.solver.rewrite.nests import junction_operands
from strsolve.solver.rewrite.rewriter import Rewriter

# Gives values to what was eliminated, once the rest has a model. These run last to first, so
# whatever else one mentions has its final value by then.
Undo: TypeAlias = "Callable[[Valuation], None]"


class Refuted(Exception):
    """The assertions contradict each other."""


class Conjunction:
    def __init__(self, rewriter: Rewriter) -> None:
        self.rewriter = rewriter
        self.trail: list[Undo] = []
        # Whether definitions by a concatenation of several unknowns are substituted yet.
        self.with_concatenations = False
        self._values: dict[Term, Term] = {}
        # Terms with no proper subterm to replace.
        self._settled: set[Term] = set()
        self._users: dict[Term, list[Term]] = {}
        # Terms with a value that are not settled.
        self._stale: dict[Term, None] = {}

    def assertions(self) -> list[Term]:
        return [_assertion(term, value) for term, value in self._values.items()]

    def fill(self, formulas: list[Term]) -> None:
        """Precondition: it is empty. Raises `Refuted`, as does every method that changes it."""
        # Most definitions are plain to see, and need never be rewritten.
        formulas = junction_operands(formulas, True)
        found = Definitions(formulas, self.with_concatenations)
        self._note(found)
        others = [formula for formula in formulas if formula not in found.formulas]
        images = self._images(others, found.terms) if found.terms else {}
        self._propagate([images.get(formula, formula) for formula in others], {})

    def take_all(self) -> list[Term]:
        assertions = self.assertions()
        self._values, self._settled, self._users = {}, set(), {}
        return assertions

    def change(
        self, removed: list[Term], added: list[Term], replacements: dict[Term, Term]
    ) -> bool:
        """Whether there was anything to do. The replacements apply to the assertions that stay."""
        for assertion in removed:
            del self._values[_valued(assertion)[0]]
        self._propagate(added, replacements)
        return bool(removed or added or replacements)

    def define(
        self, definitions: Definitions, removed: list[Term], replacements: dict[Term, Term]
    ) -> bool:
        """A `change` that also eliminates variables."""
        self._note(definitions)
        return self.change(removed, [], {**definitions.terms, **replacements})

    def _note(self, definitions: Definitions) -> None:
        def undo(valuation: Valuation) -> None:
            for variable, term in definitions.terms.items():
                valuation.model.values[variable] = valuation.of(term)

        if definitions.terms:
            self.trail.append(undo)

    def _propagate(self, formulas: list[Term], replacements: dict[Term, Term]) -> None:
        formulas = formulas + self._take_stale(replacements)
        while formulas:
            formulas = self._normal_conjuncts(formulas)
            found = Definitions(formulas, self.with_concatenations)
            self._note(found)
            self._settle([self._record(f) for f in formulas if f not in found.formulas])
            formulas = self._take_stale(found.terms)

    def _normal_conjuncts(self, formulas: list[Term]) -> list[Term]:
        normal = [self.rewriter.rewrite(f) for f in junction_operands(formulas, True)]
        if FALSE in normal:
            raise Refuted
        return [f for f in junction_operands(normal, True) if f is not TRUE]

    def _record(self, formula: Term) -> Term:
        subject, value = _valued(formula)
        if self._values.setdefault(subject, value) is not value:
            raise Refuted
        self._unsettle_users(subject)
        return subject

    def _settle(self, subjects: list[Term]) -> None:
        settled, users = self._settled, self._users
        for term in postorder(subjects, settled):
            self.rewriter.budget.spend()
            if all(arg in settled and arg not in self._values for arg in term.args):
                settled.add(term)
                for arg in term.args:
                    users.setdefault(arg, []).append(term)
        for subject in subjects:
            if subject not in settled:
                self._stale[subject] = None

    def _unsettle_users(self, changed: Term) -> None:
        stack = self._users.pop(changed, [])
        while stack:
            term = stack.pop()
            if term in self._settled:
                self._settled.remove(term)
                stack += self._users.pop(term, [])
                if term in self._values:
                    self._stale[term] = None

    def _take_stale(self, replacements: dict[Term, Term]) -> list[Term]:
        """Withdraw the assertions that have something to replace, and return them with it done."""
        # An assertion such as `t = c` is kept under t, so a replacement for all of it is no key.
        replaced = [term for term in replacements if self._is_kept_under_operand(term)]
        for assertion in replaced:
            del self._values[assertion.args[0]]
            self._stale.pop(assertion.args[0], None)
        for term in replacements:
            self._unsettle_users(term)
            if term in self._values:
                self._stale[term] = None
        stale = list(self._stale)
        self._stale = {}
        images = self._images(stale + replaced, replacements)
        formulas = [_assertion(images[term], self._values.pop(term)) for term in stale]
        return formulas + [images[assertion] for assertion in replaced]

    def _is_kept_under_operand(self, formula: Term) -> bool:
        subject, value = _valued(formula)
        return subject is not formula and self._values.get(subject) is value

    def _images(self, roots: list[Term], replacements: dict[Term, Term]) -> dict[Term, Term]:
        def parts(term: Term) -> tuple[Term, ...]:
            if term in replacements:
                return (replacements[term],)
            return () if term in self._settled else term.args

        images: dict[Term, Term] = {}
        for term in postorder(roots, (), parts):
            self.rewriter.budget.spend()
            if term in replacements:
                images[term] = images[replacements[term]]
            elif term in self._settled:
                images[term] = term
            else:
                args = [self._values.get(arg) or images[arg] for arg in term.args]
                images[term] = with_args(term, args)
        return images


def _valued(assertion: Term) -> tuple[Term, Term]:
    if assertion.op == "not":
        return assertion.args[0], FALSE
    if assertion.op == "=" and is_constant(assertion.args[1]):
        return assertion.args[0], assertion.args[1]
    return assertion, TRUE


def _assertion(term: Term, value: Term) -> Term:
    if term.sort != BOOL:
        return equal(term, value)
    return term if value is TRUE else negate(term)
