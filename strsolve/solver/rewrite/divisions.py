"""Division by zero, an unspecified function of the dividend, becomes a variable for each."""

from __future__ import annotations

from smtlib_frontend.build import ZERO, equal, ite
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term, fresh
from strsolve.base.budget import Budget, Unsupported
from strsolve.base.fragment import may_divide_by_zero
from strsolve.base.model import DIV_BY_ZERO, MOD_BY_ZERO, Value
from strsolve.solver.rewrite.concrete import Valuation


class Divisions:
    """A relaxation: equal dividends may get different results, and then `undo` gives up."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._results: dict[tuple[str, Term], Term] = {}
        self._divisions: list[Term] = []

    def guard(self, term: Term) -> Term:
        self._budget.spend()
        if not may_divide_by_zero(term):
            return term
        self._divisions.append(term)
        return ite(equal(term.args[1], ZERO), self._result(term), term)

    def undo(self, valuation: Valuation) -> None:
        tables: dict[str, dict[tuple[Value, ...], Value]] = {}
        for division in self._divisions:
            if valuation.of(division.args[1]) == 0:
                table = tables.setdefault(_function(division), {})
                result = valuation.of(self._result(division))
                if table.setdefault((valuation.of(division.args[0]),), result) != result:
                    raise Unsupported("divisions of one number by zero have different results")
        valuation.model.functions.update(tables)
        valuation.known.clear()

    def _result(self, division: Term) -> Term:
        key = (_function(division), division.args[0])
        if key not in self._results:
            self._results[key] = fresh("result", INT)
        return self._results[key]


def _function(division: Term) -> str:
    return DIV_BY_ZERO if division.op == "div" else MOD_BY_ZERO
