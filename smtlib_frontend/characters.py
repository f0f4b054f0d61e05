"""z3's sort `Unicode` of single characters. Its operators are spelled out on the codes."""

from __future__ import annotations

from smtlib_frontend.apply import Builder, Call
from smtlib_frontend.build import all_of, at_most
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT, MAX_CHAR
from smtlib_frontend.sorts import CHAR, bit_vector_sort
from smtlib_frontend.terms import Term, foreign, integer, make, operation
from smtlib_frontend.values import character

_WIDTH: Final = MAX_CHAR.bit_length()


def code_of(char: Term) -> Term:
    return char.args[0] if char.op == "char.from_int" else operation("char.to_int", INT, [char])


def _codes(call: Call, count: int) -> list[Term]:
    call.check(*[CHAR] * count)
    return [code_of(arg) for arg in call.args]


def _is_digit(call: Call) -> Term:
    code = _codes(call, 1)[0]
    return all_of([at_most(integer(ord("0")), code), at_most(code, integer(ord("9")))])


def _to_bit_vector(call: Call) -> Term:
    return foreign(f"(_ int2bv {_WIDTH})", bit_vector_sort(_WIDTH), *_codes(call, 1))


def _from_bit_vector(call: Call) -> Term:
    """A number that is too large for a character gives an unspecified one."""
    call.check(bit_vector_sort(_WIDTH))
    return operation("char.from_bv", CHAR, call.args)


OPERATORS: Final[dict[str, Builder]] = {
    "Char": lambda call: character(call.code()),
    "char.to_int": lambda call: _codes(call, 1)[0],
    "char.<=": lambda call: make("<=", *_codes(call, 2)),
    "char.is_digit": _is_digit,
    "char.to_bv": _to_bit_vector,
    "char.from_bv": _from_bit_vector,
}
