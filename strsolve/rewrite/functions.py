"""Ackermann's reduction: uninterpreted functions, and division by zero, become variables."""

from __future__ import annotations

from smtlib_frontend.build import ZERO, all_of, equal, implies, is_constant, ite
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term, application, fresh, with_args
from smtlib_frontend.walk import postorder
from strsolve.budget import STEPS_TO_BUILD, Budget
from strsolve.model import DIV_BY_ZERO, MOD_BY_ZERO
from strsolve.rewrite.concrete import Valuation
from strsolve.rewrite.trail import Elimination


def is_uninterpreted(term: Term) -> bool:
    if term.op == "div" or term.op == "mod":
        return term.args[1].op != "int" or term.args[1].number == 0
    return term.op == "apply"


class Functions(Elimination):
    """A variable for each application, and "equal arguments give equal results" for each pair."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        # The variable for each call. No call occurs in the arguments of another.
        self.results: dict[Term, Term] = {}

    def without_calls(self, assertions: list[Term]) -> list[Term]:
        images: dict[Term, Term] = {}
        for term in postorder(assertions):
            self._budget.spend()
            image = with_args(term, [images[arg] for arg in term.args])
            images[term] = self._interpreted(image) if is_uninterpreted(image) else image
        return [images[assertion] for assertion in assertions]

    def congruences(self, calls: list[Term]) -> list[Term]:
        """Two calls on constants alone need none."""
        formulas = []
        open_calls: dict[str, list[Term]] = {}
        for call in sorted(calls, key=_is_on_constants):
            earlier = open_calls.setdefault(call.text, [])
            self._budget.spend(STEPS_TO_BUILD * len(earlier))
            for other in earlier:
                same = all_of([equal(a, b) for a, b in zip(call.args, other.args)])
                formulas.append(implies(same, equal(self.results[call], self.results[other])))
            if not _is_on_constants(call):
                earlier.append(call)
        return formulas

    def count_congruences(self) -> int:
        """Of declared functions alone: divisions stay in the assertions, and would count again."""
        count = 0
        open_calls: dict[str, int] = {}
        for call in sorted(self.results, key=_is_on_constants):
            if call.text != DIV_BY_ZERO and call.text != MOD_BY_ZERO:
                earlier = open_calls.get(call.text, 0)
                count += earlier
                open_calls[call.text] = earlier + int(not _is_on_constants(call))
        return count

    def undo(self, valuation: Valuation) -> None:
        for call, result in self.results.items():
            table = valuation.model.functions.setdefault(call.text, {})
            table[tuple([valuation.of(arg) for arg in call.args])] = valuation.of(result)
        valuation.known.clear()

    def _interpreted(self, term: Term) -> Term:
        if term.op == "apply":
            return self._result(term)
        call = application(DIV_BY_ZERO if term.op == "div" else MOD_BY_ZERO, INT, term.args[:1])
        return ite(equal(term.args[1], ZERO), self._result(call), term)

    def _result(self, call: Term) -> Term:
        if call not in self.results:
            self.results[call] = fresh("result", call.sort)
        return self.results[call]


def _is_on_constants(call: Term) -> bool:
    return all(is_constant(arg) for arg in call.args)
