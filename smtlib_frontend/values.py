"""The values of every sort, as ground terms in a normal form: equal values are the same term."""

from __future__ import annotations

from itertools import product
from math import gcd

from smtlib_frontend.decimal import from_decimal, to_decimal
from smtlib_frontend.hints import Final, Mapping, Sequence
from smtlib_frontend.operators import BOOL, INT, MAX_CHAR, REGLAN, STRING
from smtlib_frontend.sorts import (
    CHAR,
    REAL,
    ROUNDING_MODE,
    arguments,
    base_constructors,
    bit_vector_sort,
    cardinality,
    constructors,
    indices,
    kind,
)
from smtlib_frontend.spelling import print_sort, spell_symbol
from smtlib_frontend.terms import (
    FALSE,
    TRUE,
    Term,
    foreign,
    integer,
    make,
    operation,
    string,
    with_args,
)
from smtlib_frontend.walk import postorder

# By the short name.
ROUNDING_MODES: Final = {
    "RNE": foreign("roundNearestTiesToEven", ROUNDING_MODE),
    "RNA": foreign("roundNearestTiesToAway", ROUNDING_MODE),
    "RTP": foreign("roundTowardPositive", ROUNDING_MODE),
    "RTN": foreign("roundTowardNegative", ROUNDING_MODE),
    "RTZ": foreign("roundTowardZero", ROUNDING_MODE),
}

_PARTS_OF_VALUES: Final = frozenset(
    ["true", "false", "int", "string", "element", "constructor", "char.from_int"]
    + ["seq.empty", "seq.unit", "seq.++"]
)


def bit_vector(number: int, width: int) -> Term:
    """`number` modulo 2 to the `width`."""
    sort = bit_vector_sort(width)
    number &= (1 << width) - 1
    return operation("foreign", sort, (), _bits_text(number, width), number)


def signed(value: Term) -> int:
    """A bit-vector in two's complement."""
    width = indices(value.sort)[0]
    return value.number - (value.number >> width - 1 << width)


def real(numerator: int, denominator: int = 1) -> Term:
    common = gcd(numerator, denominator)
    text = to_decimal(abs(numerator) // common) + ".0"
    if abs(denominator) != common:
        text = f"(/ {text} {to_decimal(abs(denominator) // common)}.0)"
    is_negative = numerator != 0 and (numerator < 0) != (denominator < 0)
    return foreign(f"(- {text})" if is_negative else text, REAL)


def ratio(term: Term) -> tuple[int, int] | None:
    """The numerator and positive denominator of a rational literal; None for any other term."""
    if term.op != "foreign" or term.args or term.sort != REAL or term.text.startswith("(root"):
        return None
    numbers = [from_decimal(word[:-2]) for word in term.text.strip("(-/ )").split()]
    sign = -1 if term.text.startswith("(-") else 1
    return sign * numbers[0], numbers[1] if len(numbers) > 1 else 1


def floating_point(bits: int, sort: str) -> Term:
    """The number with this encoding in IEEE 754. All that are not a number are one."""
    exponent_width, precision = indices(sort)
    fraction_width, largest = precision - 1, (1 << exponent_width) - 1
    sign = bits >> exponent_width + fraction_width
    exponent, fraction = bits >> fraction_width & largest, bits & (1 << fraction_width) - 1
    if exponent == largest and fraction:
        text = f"(_ NaN {exponent_width} {precision})"
        bits = (2 * largest + 1) << fraction_width - 1
    elif exponent in (0, largest) and not fraction:
        name = ("-" if sign else "+") + ("oo" if exponent else "zero")
        text = f"(_ {name} {exponent_width} {precision})"
    else:
        fields = f"{_bits_text(exponent, exponent_width)} {_bits_text(fraction, fraction_width)}"
        text = f"(fp #b{sign} {fields})"
    return operation("foreign", sort, (), text, bits)


def element(sort: str, number: int) -> Term:
    """One of the elements of a declared sort, which are numbered from 0."""
    name = print_sort(sort).replace("|", "")
    return operation("element", sort, (), spell_symbol(f"{name}!val!{number}"), number)


def character(code: int) -> Term:
    return operation("char.from_int", CHAR, [integer(code)])


def sequence(sort: str, items: Sequence[Term]) -> Term:
    units = [operation("seq.unit", sort, [item]) for item in items]
    if len(units) == 1:
        return units[0]
    return operation("seq.++" if units else "seq.empty", sort, units)


def elements(value: Term) -> list[Term]:
    """Of a sequence."""
    return [unit.args[0] for unit in value.args] if value.op == "seq.++" else list(value.args)


def array(
    sort: str, otherwise: Term, entries: Mapping[Term, Term], sizes: Mapping[str, int] | None = None
) -> Term:
    """Stores, in the order of their indices, on the constant array of the commonest element."""
    index_sort = arguments(sort)[0]
    size = cardinality(index_sort, sizes) if entries else None
    if size is not None and size <= 2 * len(entries):
        entries = {index: entries.get(index, otherwise) for index in all_values(index_sort, sizes)}
        counts: dict[Term, int] = {}
        for item in entries.values():
            counts[item] = counts.get(item, 0) + 1
        otherwise = max(counts, key=lambda item: counts[item])
    result = foreign("const", sort, otherwise)
    for index in sorted(entries, key=lambda index: (index.number, index.text, index.id)):
        if entries[index] is not otherwise:
            result = foreign("store", sort, result, index, entries[index])
    return result


def array_parts(value: Term) -> tuple[Term, dict[Term, Term]]:
    """The element at every index that is not listed, and the list."""
    entries = []
    while value.text == "store":
        entries.append((value.args[1], value.args[2]))
        value = value.args[0]
    return value.args[0], dict(entries[::-1])


def normalised(value: Term, sizes: Mapping[str, int]) -> Term:
    """A value in the normal form for these `sizes` of declared sorts."""
    results: dict[Term, Term] = {}
    for term in postorder([value], (), parts):
        if kind(term.sort) == "Array":
            otherwise, entries = array_parts(term)
            entries = {results[index]: results[item] for index, item in entries.items()}
            results[term] = array(term.sort, results[otherwise], entries, sizes)
        elif kind(term.sort) == "Seq":
            results[term] = sequence(term.sort, [results[item] for item in elements(term)])
        else:
            results[term] = with_args(term, [results[arg] for arg in term.args])
    return results[value]


def parts(value: Term) -> Sequence[Term]:
    """The values that it holds directly."""
    if kind(value.sort) == "Seq":
        return elements(value)
    if kind(value.sort) != "Array":
        return value.args
    otherwise, entries = array_parts(value)
    return [otherwise, *entries, *entries.values()]


def default(sort: str) -> Term:
    """Some value of the sort, always the same."""
    datatypes: dict[str, Term] = {}
    for datatype, case in base_constructors(sort).items():
        fields = [_default(field, datatypes) for _, field in case.fields]
        datatypes[datatype] = operation("constructor", datatype, fields, case.name)
    return _default(sort, datatypes)


def _default(sort: str, datatypes: dict[str, Term]) -> Term:
    which = kind(sort)
    if which == "datatype":
        return datatypes[sort]
    if which == "Array":
        return foreign("const", sort, _default(arguments(sort)[1], datatypes))
    if which == "BitVec":
        return bit_vector(0, indices(sort)[0])
    if which == "FloatingPoint":
        return floating_point(0, sort)
    if which == "Seq":
        return sequence(sort, [])
    return element(sort, 0) if which == "declared" else _DEFAULTS[sort]


def all_values(sort: str, sizes: Mapping[str, int] | None = None) -> list[Term]:
    """The caller has seen that the `cardinality` is small."""
    which = kind(sort)
    if which == BOOL:
        return [FALSE, TRUE]
    if which == ROUNDING_MODE:
        return list(ROUNDING_MODES.values())
    if which == CHAR:
        return [character(code) for code in range(MAX_CHAR + 1)]
    if which == "BitVec":
        width = indices(sort)[0]
        return [bit_vector(number, width) for number in range(1 << width)]
    if which == "FloatingPoint":
        return list({floating_point(bits, sort): 0 for bits in range(1 << sum(indices(sort)))})
    if which == "datatype":
        return [
            operation("constructor", sort, fields, case.name)
            for case in constructors(sort)
            for fields in product(*[all_values(field, sizes) for _, field in case.fields])
        ]
    if which == "Array":
        items = all_values(arguments(sort)[1], sizes)
        places = all_values(arguments(sort)[0], sizes) if len(items) > 1 else []
        rows = product(items, repeat=len(places))
        return [array(sort, items[0], dict(zip(places, row)), sizes) for row in rows]
    return [element(sort, number) for number in range((sizes or {})[sort])]


def is_value(term: Term) -> bool:
    """Whether the term is built as values are. Its arrays and sequences may not be normal yet."""
    return all(
        inner.op in _PARTS_OF_VALUES
        or (inner.op == "foreign" and (not inner.args or inner.text in ("const", "store")))
        for inner in postorder([term])
    )


def _bits_text(number: int, width: int) -> str:
    if width % 4:
        return "#b" + bin(number)[2:].zfill(width)
    return "#x" + hex(number)[2:].zfill(width // 4)


_DEFAULTS: Final = {
    BOOL: FALSE,
    INT: integer(0),
    STRING: string(""),
    REGLAN: make("re.none"),
    REAL: real(0),
    CHAR: character(ord("A")),
    ROUNDING_MODE: ROUNDING_MODES["RNE"],
}
