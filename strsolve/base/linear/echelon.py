"""Gaussian elimination over the integers, without fractions."""

from __future__ import annotations

from math import gcd

from smtlib_frontend.hints import Callable
from strsolve.base.budget import ITEMS_PER_STEP, Budget
from strsolve.base.linear.forms import Indeterminate, LinearForm


class EchelonForm:
    """Forms that equal 0, each under a pivot that is positive in it and absent from the others.

    A symbol that `is_unknown` rejects is a constant of its own kind, which no other can cancel.
    Precondition: symbols are ordered, with those constants first.
    """

    def __init__(self, is_unknown: Callable[[Indeterminate], bool], budget: Budget) -> None:
        self.rows: dict[Indeterminate, LinearForm] = {}
        self._is_unknown = is_unknown
        self._budget = budget

    def reduced(self, form: LinearForm) -> LinearForm:
        """A positive multiple of the form's value, without pivots."""
        for symbol in form.coefficients:
            if symbol in self.rows:
                form = self._cancelled(form, symbol, self.rows[symbol])
        return form

    def add(self, form: LinearForm) -> bool:
        """False if `form = 0` contradicts the others over the rationals."""
        form = self.reduced(form)
        if form.is_constant():
            return form.constant == 0
        pivot = max(form.coefficients)
        if not self._is_unknown(pivot):
            return False
        if form.coefficients[pivot] < 0:
            form = -form
        self._budget.spend(1 + len(self.rows) // ITEMS_PER_STEP)
        for other_pivot, other in list(self.rows.items()):
            if pivot in other.coefficients:
                self.rows[other_pivot] = self._cancelled(other, pivot, form)
        self.rows[pivot] = form
        return True

    def _cancelled(self, form: LinearForm, pivot: Indeterminate, row: LinearForm) -> LinearForm:
        self._budget.spend(1 + (len(form.coefficients) + len(row.coefficients)) // ITEMS_PER_STEP)
        result = form.cancelled(pivot, row)[0]
        return result.divided(gcd(result.content(), result.constant) or 1)
