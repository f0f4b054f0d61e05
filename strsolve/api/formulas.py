"""What terms of all sorts share, and formulas."""

from __future__ import annotations

from collections.abc import Iterable
from typing import ClassVar, NoReturn, Self

from smtlib_frontend import build
from smtlib_frontend.operators import BOOL, Op
from smtlib_frontend.terms import Term, make, make_from, variable
from strsolve.api.formatting import constant, remembered, text_of
from strsolve.base.model import as_term


class Unprintable:
    """Stands for something unknown that is no term, and so has no text but Python's default."""

    __slots__ = ()

    def __repr__(self) -> str:
        return remembered(super().__repr__())


class Symbolic:
    """An immutable term. The constructor makes the variable of that name."""

    __slots__ = ("_term",)
    _sort: ClassVar[str]
    _term: Term

    def __init__(self, name: str) -> None:
        if not isinstance(name, str):
            raise TypeError(f"a variable's name must be a str, not {type(name).__name__}")
        self._term = variable(name, self._sort)

    def __hash__(self) -> int:
        return hash(self._term)

    def __repr__(self) -> str:
        return remembered(text_of(self._term))

    def __bool__(self) -> bool:
        # A dict or a set compares a key with itself.
        if self._term.op == "=" and self._term.args[0] is self._term.args[1]:
            return True
        raise TypeError("a term has no truth value: use &, | and ~, and ask a Solver or a Model")

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> NoReturn:
        raise TypeError("a term cannot be pickled: build it in the process that uses it")

    @classmethod
    def _of(cls, term: Term) -> Self:
        expression = object.__new__(cls)
        expression._term = term
        return expression

    def _compared(self, op: Op, other: object) -> Bool:
        return Bool._of(make(op, self._term, term_of(other, self._sort)))

    def _combined(self, op: Op, *operands: object) -> Self:
        return self._of(make_from(op, [term_of(operand, self._sort) for operand in operands]))


class Bool(Symbolic):
    __slots__ = ()
    _sort = BOOL
    __hash__ = Symbolic.__hash__

    def __eq__(self, other: Bool | bool) -> Bool:  # type: ignore[override]
        return self._compared("=", other)

    def __ne__(self, other: Bool | bool) -> Bool:  # type: ignore[override]
        return ~(self == other)

    def __invert__(self) -> Bool:
        return self._combined("not", self)

    def __and__(self, other: Bool | bool) -> Bool:
        return self._combined("and", self, other)

    def __or__(self, other: Bool | bool) -> Bool:
        return self._combined("or", self, other)

    def __xor__(self, other: Bool | bool) -> Bool:
        return self._combined("xor", self, other)

    __rand__ = __and__
    __ror__ = __or__
    __rxor__ = __xor__

    def implies(self, other: Bool | bool) -> Bool:
        return self._combined("=>", self, other)


def all_of(formulas: Iterable[Bool | bool]) -> Bool:
    return Bool._of(build.all_of([term_of(formula, BOOL) for formula in formulas]))


def any_of(formulas: Iterable[Bool | bool]) -> Bool:
    return Bool._of(build.any_of([term_of(formula, BOOL) for formula in formulas]))


def term_of(value: object, sort: str | None = None) -> Term:
    """The term of an expression or of a Python value, which must have `sort` if that is given."""
    if isinstance(value, Symbolic):
        term = value._term
    elif isinstance(value, bool):
        term = as_term(value)
    elif isinstance(value, int):
        term = as_term(int(value))
    elif isinstance(value, str):
        term = constant(value)
    else:
        raise TypeError(f"expected {sort or 'a term'}, not {type(value).__name__}")
    if sort is not None and term.sort != sort:
        raise TypeError(f"expected {sort}, not {term.sort}")
    return term
