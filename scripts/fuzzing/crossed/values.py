"""Values, equal in Python just when they are in SMT-LIB. A sequence is a tuple."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from fuzzing.crossed.syntax import Expression, quote

Value = Any

ROUNDING_MODES = {
    "RNE": "roundNearestTiesToEven",
    "RNA": "roundNearestTiesToAway",
    "RTP": "roundTowardPositive",
    "RTN": "roundTowardNegative",
    "RTZ": "roundTowardZero",
}


class UndeterminedError(Exception):
    """The value is left open by the model, or costs too much to find."""


class Bits(NamedTuple):
    width: int
    number: int

    def of(self, number: int) -> Bits:
        return Bits(self.width, number % (1 << self.width))

    @property
    def signed(self) -> int:
        return self.number - (self.number >> (self.width - 1) << self.width)


class Char(NamedTuple):
    code: int


class Data(NamedTuple):
    """A value of a datatype, a rounding mode, or an element of a declared sort."""

    constructor: str
    fields: tuple[Value, ...] = ()


class Array(NamedTuple):
    """Where the indices are few they are listed, and the default is the first one's element."""

    indices: Sequence[Value] | None
    default: Value
    exceptions: frozenset[tuple[Value, Value]] = frozenset()

    def select(self, index: Value) -> Value:
        return dict(self.exceptions).get(index, self.default)

    def store(self, index: Value, element: Value) -> Array:
        table = dict.fromkeys(self.indices or (), self.default) | dict(self.exceptions)
        table[index] = element
        default = table[self.indices[0]] if self.indices else self.default
        return Array(self.indices, default, frozenset(r for r in table.items() if r[1] != default))


def spell(value: Value, sort: Expression, fields: dict[str, Expression]) -> Expression:
    """A term for the value. `fields` has each constructor's selectors, with their sorts."""
    if sort == "Bool":
        return "true" if value else "false"
    if sort in ("Int", "Real"):
        size = abs(Fraction(value))
        term = str(size) if sort == "Int" else ("/", f"{size.numerator}.0", f"{size.denominator}.0")
        return ("-", term) if value < 0 else term
    if sort == "String":
        return quote(value)
    if sort == "Unicode":
        return ("_", "Char", str(value.code))
    if sort[0] == "_":
        return f"#b{value.number:0{value.width}b}"
    if sort[0] == "Seq":
        units = [("seq.unit", spell(item, sort[1], fields)) for item in value]
        if len(units) > 1:
            return ("seq.++", *units)
        return units[0] if units else ("as", "seq.empty", sort)
    if sort[0] == "Array":
        term = (("as", "const", sort), spell(value.default, sort[2], fields))
        rows = [(spell(i, sort[1], fields), spell(e, sort[2], fields)) for i, e in value.exceptions]
        for row in sorted(rows, key=str):
            term = ("store", term, *row)
        return term
    if not value.fields:
        # A script cannot name an element, so each has a constant that is planted with it.
        return value.constructor.replace("!val!", "_")
    sorts = [field[1] for field in fields[value.constructor]]
    return (value.constructor, *[spell(v, s, fields) for v, s in zip(value.fields, sorts)])
