"""What is to be optimised, and what a check has found out about it."""

from __future__ import annotations

from smtlib_frontend.hints import Literal
from smtlib_frontend.terms import FALSE, Term

# A real objective is "approached" if models come ever closer to its bound, and none reaches it.
Outcome = Literal["optimal", "approached", "unbounded", "open"]


class SoftAssertion:
    """The `weight` is an integer or real literal."""

    def __init__(self, level: int, formula: Term, weight: Term) -> None:
        self.level = level
        self.formula = formula
        self.weight = weight


class Objective:
    """After a check, `best` is the best value found, and `outcome` says what is known of it.

    One that has `soft` assertions minimises the weight of the false ones, and ignores `term`.
    """

    def __init__(self, level: int, term: Term, maximise: bool, name: str) -> None:
        self.level = level
        self.term = term
        self.maximise = maximise
        self.name = name
        self.soft: list[SoftAssertion] = []
        # An integer, or a real literal.
        self.best: int | Term | None = None
        self.outcome: Outcome = "open"

    def terms(self) -> list[Term]:
        return [assertion.formula for assertion in self.soft] or [self.term]


def add_soft(objectives: list[Objective], assertion: SoftAssertion, name: str) -> None:
    """Soft assertions of one name are one objective, in the place of the first."""
    group = next((found for found in objectives if found.soft and found.name == name), None)
    if group is None:
        group = Objective(assertion.level, FALSE, False, name)
        objectives.append(group)
    group.soft.append(assertion)


def pop_objectives(objectives: list[Objective], level: int) -> None:
    while objectives and objectives[-1].level > level:
        objectives.pop()
    for objective in objectives:
        while objective.soft and objective.soft[-1].level > level:
            objective.soft.pop()
