"""What matching knows of a candidate or of its model."""

from __future__ import annotations

from smtlib_frontend.hints import Callable
from smtlib_frontend.terms import Term


class Assignment:
    """Ground `terms`, youngest last, and the `literals` that hold.

    `class_of` tells which terms count as equal, and `integer_of` gives an integer term's value.
    Both take any ground term.
    """

    def __init__(
        self,
        terms: list[Term],
        literals: list[Term],
        class_of: Callable[[Term], object],
        integer_of: Callable[[Term], int],
    ) -> None:
        self.terms = terms
        self.literals = literals
        self.class_of = class_of
        self.integer_of = integer_of
