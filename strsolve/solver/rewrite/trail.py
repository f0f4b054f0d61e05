"""How to give values to what was eliminated, once the rest has a model."""

from __future__ import annotations

from smtlib_frontend.terms import Term
from strsolve.solver.rewrite.concrete import Valuation


class Elimination:
    """Undone last to first, so whatever else it mentions has its final value by then."""

    def undo(self, valuation: Valuation) -> None:
        raise NotImplementedError


class Definition(Elimination):
    def __init__(self, variable: Term, term: Term) -> None:
        self.variable = variable
        self.term = term

    def undo(self, valuation: Valuation) -> None:
        valuation.model.values[self.variable] = valuation.of(self.term)
