"""Telling the arithmetic of a formula from its string atoms."""

from __future__ import annotations

from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder


def skeleton_args(term: Term) -> tuple[Term, ...]:
    """The arguments of a Boolean or integer operator; none where a string is among them."""
    for arg in term.args:
        if arg.sort != BOOL and arg.sort != INT:
            return ()
    return term.args


def string_leaves(formulas: list[Term]) -> list[Term]:
    """The string atoms and the integer measures of strings at which the skeleton ends."""
    return [t for t in postorder(formulas, (), skeleton_args) if t.args and not skeleton_args(t)]


def outside_lengths(formulas: list[Term]) -> list[Term]:
    """The subterms, without entering what a `str.len` measures."""
    return postorder(formulas, (), lambda term: () if term.op == "str.len" else term.args)


def is_arithmetic(formula: Term) -> bool:
    """Whether a formula speaks of strings only through integer functions."""
    return all(leaf.sort == INT for leaf in string_leaves([formula]))
