"""A model's values of ground terms, which matching asks for as it does a candidate's."""

from __future__ import annotations

from smtlib_frontend.terms import Term
from strsolve.base.budget import Unsupported
from strsolve.base.model import as_term
from strsolve.verify.evaluator.evaluate import Evaluator


class ModelValues:
    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator

    def class_of(self, term: Term) -> Term:
        """Its value."""
        return as_term(self.evaluator.value(term))

    def integer(self, term: Term) -> int:
        return self.class_of(term).number

    def is_false(self, formula: Term) -> bool:
        """As far as can be told without a further query."""
        try:
            return not self.evaluator.quantifiers().holds(formula)
        except Unsupported:
            return False
