"""Single characters, as z3's sort `Unicode` and as OSTRICH has them, spelled out on the codes."""

from __future__ import annotations

from smtlib_frontend.apply import Builder, Call
from smtlib_frontend.build import ONE, ZERO, all_of, at_most, length
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT, MAX_CHAR, STRING
from smtlib_frontend.sorts import CHAR, bit_vector_sort
from smtlib_frontend.terms import Term, foreign, integer, make, operation, string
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


def _integer_codes(call: Call, count: int) -> list[Term]:
    """OSTRICH's characters are read as their codes. z3's are accepted too."""
    call.args[:count] = [code_of(arg) if arg.sort == CHAR else arg for arg in call.args[:count]]
    call.check(*[INT] * count, *[STRING] * (call.name == "str.cons"))
    return call.args


def text_of(code: Term) -> Term:
    is_literal = code.op == "int" and 0 <= code.number <= MAX_CHAR
    return string(chr(code.number)) if is_literal else make("str.from_code", code)


def _head(call: Call) -> Term:
    call.check(STRING)
    return make("str.to_code", make("str.at", call.args[0], ZERO))


def _tail(call: Call) -> Term:
    call.check(STRING)
    return make("str.substr", call.args[0], ONE, length(call.args[0]))


def _cons(call: Call) -> Term:
    head, tail = _integer_codes(call, 1)
    return make("str.++", text_of(head), tail)


def _empty(call: Call) -> Term:
    call.check()
    return string("")


OPERATORS: Final[dict[str, Builder]] = {
    "Char": lambda call: character(call.code()),
    "char.to_int": lambda call: _codes(call, 1)[0],
    "char.<=": lambda call: make("<=", *_codes(call, 2)),
    "char.is_digit": _is_digit,
    "char.to_bv": _to_bit_vector,
    "char.from_bv": _from_bit_vector,
    "str.head": _head,
    "str.head_code": _head,
    "str.tail": _tail,
    "str.cons": _cons,
    "str.empty": _empty,
    "str.from_char": lambda call: text_of(_integer_codes(call, 1)[0]),
    "char.code": lambda call: _integer_codes(call, 1)[0],
    "char.from-int": lambda call: _integer_codes(call, 1)[0],
    "re.charrange": lambda call: make("re.range", *map(text_of, _integer_codes(call, 2))),
}
