"""Terms that are built with Python's operators."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from operator import index as as_index
from typing import TYPE_CHECKING, NoReturn, overload

from smtlib_frontend import build
from smtlib_frontend.operators import BOOL, INT, MAX_CODE_POINT, STRING, Op
from smtlib_frontend.terms import Term, make, make_from, operation
from strsolve.api import str_methods
from strsolve.api.formatting import spelled_out, warn_of_suspects
from strsolve.api.formulas import Bool, Symbolic, Unprintable, all_of, any_of, term_of
from strsolve.api.scanning import Items

if TYPE_CHECKING:
    from strsolve.pattern import Regex

__all__ = ["Bool", "Symbolic", "Int", "String", "StringList", "all_of", "any_of", "term_of"]


class Int(Symbolic):
    """`//` and `%` round as Python's do."""

    __slots__ = ()
    _sort = INT
    __hash__ = Symbolic.__hash__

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


def _test(name: str) -> Callable[[String], Bool]:
    def method(self: String) -> Bool:
        return Bool._of(make("str.in_re", self._term, str_methods.language_of_test(name)))

    return method


class String(Symbolic):
    """A method that `str` has means what it does in Python; any other, what it does in SMT-LIB."""

    __slots__ = ()
    _sort = STRING
    __hash__ = Symbolic.__hash__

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

    def startswith(self, prefix: String | str | tuple[String | str, ...]) -> Bool:
        if isinstance(prefix, tuple):
            return any_of(map(self.startswith, prefix))
        return Bool._of(make("str.prefixof", term_of(prefix, STRING), self._term))

    def endswith(self, suffix: String | str | tuple[String | str, ...]) -> Bool:
        if isinstance(suffix, tuple):
            return any_of(map(self.endswith, suffix))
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

    def __getitem__(self, key: Int | int | slice) -> String:
        """An index out of range gives ""."""
        if not isinstance(key, slice):
            return String._of(str_methods.character(self._term, term_of(key, INT)))
        is_whole = key.start is None and key.stop is None
        if is_whole and key.step is not None and as_index(key.step) == -1:
            return self.reversed()
        return String._of(str_methods.sliced(self._term, *_slice_bounds(key)))

    def __iter__(self) -> NoReturn:
        raise TypeError("a String has no known length to loop over")

    def __contains__(self, part: object) -> NoReturn:
        raise TypeError("`in` cannot give a term: use contains")

    def find(self, sub: String | str, start: Index = None, end: Index = None) -> Int:
        return Int._of(str_methods.find(self._term, term_of(sub, STRING), *_bounds(start, end)))

    def rfind(self, sub: String | str, start: Index = None, end: Index = None) -> Int:
        return Int._of(str_methods.rfind(self._term, term_of(sub, STRING), *_bounds(start, end)))

    def count(self, sub: String | str, start: Index = None, end: Index = None) -> Int:
        return Int._of(str_methods.count(self._term, term_of(sub, STRING), *_bounds(start, end)))

    def replace(self, old: String | str, new: String | str, count: int = -1) -> String:
        terms = term_of(old, STRING), term_of(new, STRING)
        return String._of(str_methods.replace(self._term, *terms, as_index(count)))

    def strip(self, chars: str | None = None) -> String:
        return String._of(str_methods.strip(self._term, _optional(chars), True, True))

    def lstrip(self, chars: str | None = None) -> String:
        return String._of(str_methods.strip(self._term, _optional(chars), True, False))

    def rstrip(self, chars: str | None = None) -> String:
        return String._of(str_methods.strip(self._term, _optional(chars), False, True))

    def removeprefix(self, prefix: String | str) -> String:
        return String._of(str_methods.without_affix(self._term, term_of(prefix, STRING), True))

    def removesuffix(self, suffix: String | str) -> String:
        return String._of(str_methods.without_affix(self._term, term_of(suffix, STRING), False))

    def partition(self, sep: String | str) -> tuple[String, ...]:
        parts = str_methods.partition(self._term, term_of(sep, STRING), at_last=False)
        return tuple(map(String._of, parts))

    def rpartition(self, sep: String | str) -> tuple[String, ...]:
        parts = str_methods.partition(self._term, term_of(sep, STRING), at_last=True)
        return tuple(map(String._of, parts))

    def split(self, sep: str | None = None, maxsplit: int = -1) -> StringList:
        return StringList(str_methods.split(self._term, _optional(sep), as_index(maxsplit)))

    def rsplit(self, sep: str | None = None, maxsplit: int = -1) -> StringList:
        return StringList(str_methods.rsplit(self._term, _optional(sep), as_index(maxsplit)))

    def join(self, items: StringList | Iterable[String | str]) -> String:
        if isinstance(items, StringList):
            return String._of(items._joined(constant_text(self)))
        pieces = [piece for item in items for piece in (self._term, term_of(item, STRING))]
        warn_of_suspects([piece for piece in pieces if piece.op == "string"])  # They may merge.
        return String._of(build.concat(pieces[1:]))

    def lower(self) -> String:
        return String._of(operation("str.unicode_lower", STRING, [self._term]))

    def upper(self) -> String:
        return String._of(operation("str.unicode_upper", STRING, [self._term]))

    def casefold(self) -> String:
        return String._of(operation("str.casefold", STRING, [self._term]))

    def translate(self, table: Mapping[int, str | int | None]) -> String:
        if not isinstance(table, Mapping) or hasattr(table, "__missing__"):
            raise TypeError(
                "the table must be a mapping that lists its keys, as str.maketrans gives"
            )
        texts = {code: chr(to) if isinstance(to, int) else to or "" for code, to in table.items()}
        checked = {code: constant_text(text) for code, text in texts.items()}
        return String._of(str_methods.translate(self._term, checked))

    def ljust(self, width: int, fillchar: str = " ") -> String:
        return self._padded(width, fillchar, "right")

    def rjust(self, width: int, fillchar: str = " ") -> String:
        return self._padded(width, fillchar, "left")

    def zfill(self, width: int) -> String:
        return self._padded(width, "0", "after sign")

    isalnum = _test("isalnum")
    isalpha = _test("isalpha")
    isascii = _test("isascii")
    isdecimal = _test("isdecimal")
    isdigit = _test("isdigit")
    isidentifier = _test("isidentifier")
    islower = _test("islower")
    isnumeric = _test("isnumeric")
    isprintable = _test("isprintable")
    isspace = _test("isspace")
    istitle = _test("istitle")
    isupper = _test("isupper")

    def _padded(self, width: int, fill: str, side: str) -> String:
        padded = str_methods.padded(self._term, as_index(width), constant_text(fill), side)
        return String._of(padded)

    def _replaced(self, op: Op, regex_op: Op, old: String | str | Regex, new: object) -> String:
        if isinstance(old, String | str):
            return self._combined(op, self, old, new)
        return String._of(make(regex_op, self._term, language_of(old), term_of(new, STRING)))


Index = Int | int | None


class StringList(Unprintable):
    """The result of `split` and its kin: a list of unknown length."""

    __slots__ = ("_items", "_window")

    def __init__(self, items: Items, window: tuple[Term | None, Term | None] | None = None) -> None:
        self._items = items
        self._window = window

    def length(self) -> Int:
        if self._window is None:
            return Int._of(self._items.size)
        first, last = map(Int._of, str_methods.window(self._items.size, *self._window))
        return if_else(first < last, last - first, 0)

    @overload
    def __getitem__(self, key: Int | int) -> String: ...
    @overload
    def __getitem__(self, key: slice) -> StringList: ...
    def __getitem__(self, key: Int | int | slice) -> String | StringList:
        """An index out of range gives ""."""
        if self._window is not None:
            raise TypeError("a slice of a list can only be joined or measured")
        if not isinstance(key, slice):
            return String._of(self._items.at(term_of(key, INT)))
        if isinstance(key.stop, Int):
            raise TypeError("the end of a slice of a list must be an int")
        return StringList(self._items, _slice_bounds(key))

    def __iter__(self) -> NoReturn:
        raise TypeError(
            "a list of unknown length cannot be looped over: index it, or use"
            " String.literal(separator).join"
        )

    def __bool__(self) -> NoReturn:
        raise TypeError("a list of unknown length has no truth value: use length()")

    def __eq__(self, other: object) -> NoReturn:
        raise TypeError("lists of unknown length cannot be compared: compare items and length()")

    def _joined(self, separator: str) -> Term:
        start, stop = self._window or (None, None)
        if stop is build.ZERO:
            return build.EMPTY_STRING
        return self._items.joined(separator, start or build.ZERO, stop or build.ZERO)


def constant_text(value: object) -> str:
    term = term_of(value, STRING)
    if term.op != "string":
        raise TypeError("expected a constant string, not an unknown one")
    return spelled_out(term)


def _optional(text: object) -> str | None:
    return None if text is None else constant_text(text)


def _bounds(start: Index, stop: Index) -> tuple[Term | None, Term | None]:
    first, last = [None if each is None else term_of(each, INT) for each in (start, stop)]
    return first, last


def _slice_bounds(key: slice) -> tuple[Term | None, Term | None]:
    if key.step is not None and as_index(key.step) != 1:
        raise ValueError("a slice with a step is not supported, except [::-1] of a String")
    return _bounds(key.start, key.stop)


_CLASSES: dict[str, type[Symbolic]] = {BOOL: Bool, INT: Int, STRING: String}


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
def if_else(condition: Bool | bool, then: object, otherwise: object) -> Symbolic:
    first = term_of(then)
    term = make("ite", term_of(condition, BOOL), first, term_of(otherwise, first.sort))
    return _CLASSES[term.sort]._of(term)


def language_of(regex: Regex, last_character: int = MAX_CODE_POINT) -> Term:
    from strsolve.pattern import Regex, term_within

    if not isinstance(regex, Regex):
        raise TypeError(f"expected a strsolve.Regex, not {type(regex).__name__}")
    return term_within(regex, last_character)


def _floored(op: Op, dividend: Int, divisor: Int) -> Int:
    """SMT-LIB's division is Euclidean, which is Python's only if the divisor is positive."""
    mirrored = dividend._combined(op, -dividend, -divisor)
    direct = dividend._combined(op, dividend, divisor)
    return if_else(divisor >= 0, direct, mirrored if op == "div" else -mirrored)
