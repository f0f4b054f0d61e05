"""Linear constraints over integer terms: inequalities, equations and congruences."""

from __future__ import annotations

from smtlib_frontend.build import atom_of
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term, make
from strsolve.base.linear.forms import LinearForm, difference, linear_form, unit_form

# In the place of a modulus.
AT_MOST_ZERO: Final = -1
IS_ZERO: Final = 0


class LinearConstraint:
    """A form that is at most 0, is 0, or is a multiple of `modulus`, wherever `reasons` hold."""

    def __init__(self, form: LinearForm, modulus: int, reasons: list[Term]) -> None:
        self.form = form
        self.modulus = modulus
        self.reasons = reasons

    def cancelled(self, unknown: Term, pivot: LinearConstraint) -> LinearConstraint:
        """A consequence of both that lacks the unknown.

        Precondition: the pivot is an equation, or both are inequalities that bound the unknown
        from opposite sides.
        """
        form, scale = self.form.cancelled(unknown, pivot.form)
        modulus = self.modulus * scale if self.modulus > 0 else self.modulus
        return LinearConstraint(form, modulus, list(dict.fromkeys(self.reasons + pivot.reasons)))


def linear_constraint(literal: Term) -> LinearConstraint | None:
    """What an equation or a literal of an order says of integers. None for any other formula."""
    atom = atom_of(literal)
    if len(atom.args) != 2 or atom.args[0].sort != INT:
        return None
    left, right = atom.args[::-1] if atom.op == ">=" or atom.op == ">" else atom.args
    if literal.op == "=":
        return LinearConstraint(difference(left, right), IS_ZERO, [literal])
    if atom.op not in ("<=", "<", ">=", ">"):
        return None
    form = difference(left, right).shifted(1 if atom.op == "<" or atom.op == ">" else 0)
    return LinearConstraint(
        form if atom is literal else (-form).shifted(1), AT_MOST_ZERO, [literal]
    )


def is_quotient(term: Term) -> bool:
    """Whether the term is a `div` by a numeral other than 0, and so has a linear definition."""
    return term.op == "div" and term.args[1].op == "int" and term.args[1].number != 0


def division_identity(division: Term) -> LinearConstraint:
    """dividend = divisor * quotient + remainder, for a `div` or `mod` by a numeral."""
    dividend, divisor = division.args
    quotient, remainder = make("div", dividend, divisor), make("mod", dividend, divisor)
    form = linear_form(dividend).plus(unit_form(quotient), -divisor.number) - unit_form(remainder)
    return LinearConstraint(form, IS_ZERO, [])
