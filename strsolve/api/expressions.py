"""Terms that are built with Python's operators."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, ClassVar, NoReturn, Self, overload

from smtlib_frontend import build
from smtlib_frontend.operators import BOOL, INT, STRING, Op
from smtlib_frontend.printer import print_term
from smtlib_frontend.spelling import foreign_character
from smtlib_frontend.terms import Term, make, make_from, variable
from strsolve.model import as_term

if TYPE_CHECKING:
    from strsolve.pattern import Regex


class Expression:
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
        return print_term(self._term)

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


class Bool(Expression):
    __slots__ = ()
    _sort = BOOL
    __hash__ = Expression.__hash__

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


class Int(Expression):
    """`//` and `%` round as Python's do."""

    __slots__ = ()
    _sort = INT
    __hash__ = Expression.__hash__

    def __eq__(self, other: Int | int) -> Bool:  # type: ignore[override]
        return self._compared("=", other)

    def __ne__(self, other: Int | int) -> Bool:  # type: ignore[override]
        return ~(self == other)

    def __lt__(self, other: Int | int) -> Bool:
        return self._compared("<", other)

    def __le__(self, other: Int | int) -> Bool:
        return self._compared("<=", other)

    def __gt__(self, other: Int | int) -> Bool:
        return self._compared(">", other)

    def __ge__(self, other: Int | int) -> Bool:
        return self._compared(">=", other)

    def __neg__(self) -> Int:
        return self._combined("-", self)

    def __abs__(self) -> Int:
        return self._combined("abs", self)

    def __add__(self, other: Int | int) -> Int:
        return self._combined("+", self, other)

    def __sub__(self, other: Int | int) -> Int:
        return self._combined("-", self, other)

    def __rsub__(self, other: int) -> Int:
        return self._combined("-", other, self)

    def __mul__(self, other: Int | int) -> Int:
        return self._combined("*", self, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __floordiv__(self, other: Int | int) -> Int:
        return _floored("div", self, Int._of(term_of(other, INT)))

    def __rfloordiv__(self, other: int) -> Int:
        return Int._of(term_of(other, INT)) // self

    def __mod__(self, other: Int | int) -> Int:
        return _floored("mod", self, Int._of(term_of(other, INT)))

    def __rmod__(self, other: int) -> Int:
        return Int._of(term_of(other, INT)) % self

    def to_string(self) -> String:
        """The decimal digits; empty for a negative number."""
        return String._of(make("str.from_int", self._term))

    def to_char(self) -> String:
        """The character with this code; empty if there is none."""
        return String._of(make("str.from_code", self._term))


class String(Expression):
    """Operations mean what they do in SMT-LIB: no index counts from the end, and none fails."""

    __slots__ = ()
    _sort = STRING
    __hash__ = Expression.__hash__

    @classmethod
    def literal(cls, text: str) -> String:
        """The constant `text`, for calling methods on. As an operand, a `str` will do."""
        return cls._of(term_of(text, STRING))

    def __eq__(self, other: String | str) -> Bool:  # type: ignore[override]
        return self._compared("=", other)

    def __ne__(self, other: String | str) -> Bool:  # type: ignore[override]
        return ~(self == other)

    def __lt__(self, other: String | str) -> Bool:
        return self._compared("str.<", other)

    def __le__(self, other: String | str) -> Bool:
        return self._compared("str.<=", other)

    def __gt__(self, other: String | str) -> Bool:
        return ~(self <= other)

    def __ge__(self, other: String | str) -> Bool:
        return ~(self < other)

    def __add__(self, other: String | str) -> String:
        return self._combined("str.++", self, other)

    def __radd__(self, other: str) -> String:
        return self._combined("str.++", other, self)

    def length(self) -> Int:
        return Int._of(make("str.len", self._term))

    def at(self, index: Int | int) -> String:
        return String._of(make("str.at", self._term, term_of(index, INT)))

    def substring(self, start: Int | int, count: Int | int) -> String:
        return String._of(make("str.substr", self._term, term_of(start, INT), term_of(count, INT)))

    def contains(self, part: String | str) -> Bool:
        return self._compared("str.contains", part)

    def startswith(self, prefix: String | str) -> Bool:
        return Bool._of(make("str.prefixof", term_of(prefix, STRING), self._term))

    def endswith(self, suffix: String | str) -> Bool:
        return Bool._of(make("str.suffixof", term_of(suffix, STRING), self._term))

    def index_of(self, part: String | str, start: Int | int = 0) -> Int:
        """Where `part` first occurs from `start` on, or -1."""
        return Int._of(make("str.indexof", self._term, term_of(part, STRING), term_of(start, INT)))

    def matches(self, regex: Regex) -> Bool:
        """Whether the whole string matches."""
        return Bool._of(make("str.in_re", self._term, language_of(regex)))

    def replace_first(self, old: String | str | Regex, new: String | str) -> String:
        """Of a regex, the leftmost and then shortest match is replaced."""
        return self._replaced("str.replace", "str.replace_re", old, new)

    def replace_all(self, old: String | str | Regex, new: String | str) -> String:
        """Of a regex, the leftmost and then shortest non-empty matches are replaced."""
        return self._replaced("str.replace_all", "str.replace_re_all", old, new)

    def to_int(self) -> Int:
        """The number that the ASCII digits spell, or -1 for any other string."""
        return Int._of(make("str.to_int", self._term))

    def to_code(self) -> Int:
        """The code of the only character, or -1."""
        return Int._of(make("str.to_code", self._term))

    def to_lower(self) -> String:
        """Only ASCII letters change."""
        return self._combined("str.to_lower", self)

    def to_upper(self) -> String:
        """Only ASCII letters change."""
        return self._combined("str.to_upper", self)

    def reversed(self) -> String:
        return self._combined("str.rev", self)

    def _replaced(self, op: Op, regex_op: Op, old: String | str | Regex, new: object) -> String:
        if isinstance(old, String | str):
            return self._combined(op, self, old, new)
        return String._of(make(regex_op, self._term, language_of(old), term_of(new, STRING)))


_CLASSES: dict[str, type[Expression]] = {BOOL: Bool, INT: Int, STRING: String}


def all_of(formulas: Iterable[Bool | bool]) -> Bool:
    return Bool._of(build.all_of([term_of(formula, BOOL) for formula in formulas]))


def any_of(formulas: Iterable[Bool | bool]) -> Bool:
    return Bool._of(build.any_of([term_of(formula, BOOL) for formula in formulas]))


def distinct(values: Iterable[String | str] | Iterable[Int | int] | Iterable[Bool | bool]) -> Bool:
    """That no two of the values are equal."""
    terms = [term_of(value) for value in values]
    if len({term.sort for term in terms}) > 1:
        raise TypeError("the values must all be of one sort")
    return Bool._of(make_from("distinct", terms)) if len(terms) > 1 else all_of([])


@overload
def if_else(condition: Bool | bool, then: Bool, otherwise: Bool | bool) -> Bool: ...
@overload
def if_else(condition: Bool | bool, then: Bool | bool, otherwise: Bool) -> Bool: ...
@overload
def if_else(condition: Bool | bool, then: Int | int, otherwise: Int | int) -> Int: ...
@overload
def if_else(condition: Bool | bool, then: String | str, otherwise: String | str) -> String: ...
def if_else(condition: Bool | bool, then: object, otherwise: object) -> Expression:
    first = term_of(then)
    term = make("ite", term_of(condition, BOOL), first, term_of(otherwise, first.sort))
    return _CLASSES[term.sort]._of(term)


def term_of(value: object, sort: str | None = None) -> Term:
    """The term of an expression or of a Python value, which must have `sort` if that is given."""
    if isinstance(value, Expression):
        term = value._term
    elif isinstance(value, bool):
        term = as_term(value)
    elif isinstance(value, int):
        term = as_term(int(value))
    elif isinstance(value, str):
        foreign = foreign_character(value)
        if foreign is not None:
            raise ValueError(f"U+{ord(foreign):X} is past U+2FFFF, SMT-LIB's last character")
        term = as_term(value[:])
    else:
        raise TypeError(f"expected {sort or 'a term'}, not {type(value).__name__}")
    if sort is not None and term.sort != sort:
        raise TypeError(f"expected {sort}, not {term.sort}")
    return term


def language_of(regex: Regex) -> Term:
    from strsolve.pattern import Regex

    if not isinstance(regex, Regex):
        raise TypeError(f"expected a strsolve.Regex, not {type(regex).__name__}")
    return regex.to_term()


def _floored(op: Op, dividend: Int, divisor: Int) -> Int:
    """SMT-LIB's division is Euclidean, which is Python's only if the divisor is positive."""
    mirrored = dividend._combined(op, -dividend, -divisor)
    direct = dividend._combined(op, dividend, divisor)
    return if_else(divisor >= 0, direct, mirrored if op == "div" else -mirrored)
