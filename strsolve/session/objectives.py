"""What is to be optimised, and what a check has found out about it."""

from __future__ import annotations

from smtlib_frontend.hints import Literal
from smtlib_frontend.terms import Term

# A real objective is "approached" if models come ever closer to its bound, and none reaches it.
Outcome = Literal["optimal", "approached", "unbounded", "open"]


class Objective:
    """After a check, `best` is the best value found, and `outcome` says what is known of it.

    One that has `soft` assertions minimises the weight of the false ones, and ignores `term`.
    """

    def __init__(self, term: Term, maximise: bool, name: str) -> None:
        self.term = term
        self.maximise = maximise
        self.name = name
        # Formulas, each with its weight: an integer or real literal.
        self.soft: list[tuple[Term, Term]] = []
        # An integer, or a real literal.
        self.best: int | Term | None = None
        self.outcome: Outcome = "open"

    def terms(self) -> list[Term]:
        return [formula for formula, _ in self.soft] or [self.term]
