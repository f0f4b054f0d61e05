"""The operators on sequences."""

from __future__ import annotations

from smtlib_frontend.apply import Builder, Call
from smtlib_frontend.errors import SortError
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import STRING
from smtlib_frontend.terms import Term, string


def _empty(call: Call) -> Term:
    call.check()
    if call.sort != STRING:
        raise SortError("sequences other than strings are not supported")
    return string("")


def _unit(call: Call) -> Term:
    """z3 writes a string of one character as `(seq.unit (_ Char 65))`."""
    if len(call.args) != 1 or len(call.args[0].text) != 1 or call.args[0].op != "string":
        raise SortError("sequences other than strings are not supported")
    return call.args[0]


def _character(call: Call) -> Term:
    return string(chr(call.code()))


OPERATORS: Final[dict[str, Builder]] = {"seq.empty": _empty, "seq.unit": _unit, "Char": _character}
