"""The values of a model, as Python's."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from math import inf, nan
from typing import Any

from smtlib_frontend.operators import INT, REGLAN
from smtlib_frontend.printer import print_term
from smtlib_frontend.sorts import CHAR, REAL, constructors, indices, kind
from smtlib_frontend.spelling import symbol_name
from smtlib_frontend.terms import Term, foreign
from smtlib_frontend.values import array_parts, elements, parts, ratio, real
from smtlib_frontend.walk import postorder
from strsolve.base.budget import Budget
from strsolve.base.model import Model, as_term, as_value
from strsolve.verify.evaluator.evaluate import evaluate

_DOUBLE = (11, 53)
_WIDEST_EXACT_EXPONENT = 20
_BITS_AT_A_TIME = 64


class ArrayValue(dict[Any, Any]):
    """Any index that is not among its keys gives `default`."""

    def __init__(self, default: Any, entries: Mapping[Any, Any]) -> None:
        super().__init__(entries)
        self.default = default

    def __missing__(self, index: Any) -> Any:
        return self.default

    def __eq__(self, other: object) -> bool:
        """Beside a plain dict, only the keys that it lists count."""
        return self.default == getattr(other, "default", self.default) and dict(self) == other

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self))

    def __repr__(self) -> str:
        return f"ArrayValue({self.default!r}, {dict(self)!r})"


class DatatypeValue(tuple[Any, ...]):
    """The tuple of a constructor's name and its fields, which `fields` has by selector."""

    selectors: tuple[str, ...] = ()

    @property
    def constructor(self) -> str:
        return str(self[0])

    @property
    def fields(self) -> dict[str, Any]:
        return dict(zip(self.selectors, self[1:]))


def python_value(value: Term) -> Any:
    if value.sort == REGLAN:
        return print_term(value)
    results: dict[Term, Any] = {}
    for term in postorder([value], (), parts):
        results[term] = _converted(term, results)
    return results[value]


def _converted(value: Term, results: dict[Term, Any]) -> Any:
    which = kind(value.sort)
    if which == "datatype":
        result = DatatypeValue([value.text, *[results[arg] for arg in value.args]])
        case = next(case for case in constructors(value.sort) if case.name == value.text)
        result.selectors = tuple(selector for selector, _ in case.fields)
        return result
    if which == "Array":
        otherwise, entries = array_parts(value)
        items = {_hashable(results[index]): results[item] for index, item in entries.items()}
        return ArrayValue(results[otherwise], items)
    if which == "Seq":
        return [results[item] for item in elements(value)]
    if which == REAL:
        pair = ratio(value)
        return _approximation(value) if pair is None else Fraction(*pair)
    if which == "FloatingPoint":
        return _float(value)
    if which == CHAR:
        return chr(value.args[0].number)
    if which == "BitVec":
        return value.number
    return symbol_name(value.text) if which in ("declared", "RoundingMode") else as_value(value)


def _hashable(index: Any) -> Any:
    if isinstance(index, list | DatatypeValue):
        return tuple(_hashable(part) for part in index)
    return index


def _float(value: Term) -> float | Fraction | str:
    """Exactly: a sort that is wider than Python's `float` gives its finite numbers as fractions."""
    exponent_width, precision = indices(value.sort)
    high, fraction = divmod(value.number, 1 << precision - 1)
    is_negative, exponent = divmod(high, 1 << exponent_width)
    sign = -1 if is_negative else 1
    if exponent == (1 << exponent_width) - 1:
        return nan if fraction else sign * inf
    if not exponent and not fraction:
        return sign * 0.0
    if exponent_width > _WIDEST_EXACT_EXPONENT:
        return value.text
    significand = fraction + (1 << precision - 1 if exponent else 0)
    bias = (1 << exponent_width - 1) - 1
    exact = sign * significand * Fraction(2) ** (max(exponent, 1) - bias - precision + 1)
    return float(exact) if exponent_width <= _DOUBLE[0] and precision <= _DOUBLE[1] else exact


def _approximation(irrational: Term) -> float:
    scale = 1
    while True:
        scale <<= _BITS_AT_A_TIME
        scaled = foreign("to_int", INT, foreign("*", REAL, real(scale), irrational))
        floor = as_term(evaluate([scaled], Model(), Budget())[0]).number
        if floor / scale == (floor + 1) / scale:
            return floor / scale
