"""Arrays, with the constant ones of z3 and cvc5."""

from __future__ import annotations

from smtlib_frontend.apply import Builder, Call
from smtlib_frontend.errors import SortError
from smtlib_frontend.hints import Final
from smtlib_frontend.sorts import arguments, kind
from smtlib_frontend.terms import Term, foreign


def _select(call: Call) -> Term:
    sort = call.sort_of(0, "Array", "an array")
    index, element = arguments(sort)
    call.check(sort, index)
    return foreign("select", element, *call.args)


def _store(call: Call) -> Term:
    sort = call.sort_of(0, "Array", "an array")
    call.check(sort, *arguments(sort))
    return foreign("store", sort, *call.args)


def _constant(call: Call) -> Term:
    if call.sort is None or kind(call.sort) != "Array":
        raise SortError("a constant array is written ((as const (Array I E)) element)")
    call.check(arguments(call.sort)[1])
    return foreign("const", call.sort, *call.args)


OPERATORS: Final[dict[str, Builder]] = {"select": _select, "store": _store, "const": _constant}
