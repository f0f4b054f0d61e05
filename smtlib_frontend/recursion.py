"""Recursive definitions, and the operators with which OSTRICH's users write them."""

from __future__ import annotations

from smtlib_frontend.apply import Builder, Call
from smtlib_frontend.build import ONE, ZERO, length
from smtlib_frontend.characters import code_of
from smtlib_frontend.hints import TYPE_CHECKING, Final
from smtlib_frontend.operators import INT, MAX_CHAR, STRING
from smtlib_frontend.sorts import CHAR
from smtlib_frontend.spelling import symbol_name
from smtlib_frontend.terms import Term, application, make, operation, string, with_args
from smtlib_frontend.walk import postorder

if TYPE_CHECKING:
    from smtlib_frontend.parser import Command
    from smtlib_frontend.term_parser import TermParser


class _Header:
    """A function's name, parameters and sort."""

    def __init__(self, parser: TermParser) -> None:
        self.start = parser.cursor.at
        self.spelling = parser.new_symbol()
        self.names: list[str] = []
        self.parameters = parser.bind_variables(self.names)
        parser.unbind(self.names)
        self.call = application(symbol_name(self.spelling), parser.sort(), self.parameters)


def read_command(command: Command, parser: TermParser) -> None:
    """Declares the functions, and gives their definitions as axioms. An error declares nothing."""
    cursor, symbols = parser.cursor, parser.symbols
    is_group = command.name == "define-funs-rec"
    headers = _read_headers(parser) if is_group else [_Header(parser)]
    for header in headers:
        symbols.define(header.spelling, header.parameters, header.call)
    try:
        if is_group:
            cursor.expect("(")
        for header in headers:
            parser.bind(header.names, header.parameters, header.start)
            body = parser.term_of_sort(header.call.sort)
            parser.unbind(header.names)
            command.axioms.append(make("define-rec", header.call, _calls_last(body, headers)))
        if is_group:
            cursor.expect(")")
        cursor.expect(")")
    except BaseException:
        symbols.retract([header.spelling for header in headers])
        raise
    symbols.axioms.update(zip([header.spelling for header in headers], command.axioms))


def _calls_last(body: Term, headers: list[_Header]) -> Term:
    """`and` and `or` are evaluated from the left, so their other operands can stop a recursion."""
    names = {header.call.text for header in headers}
    images: dict[Term, Term] = {}
    calling: set[Term] = set()
    for term in postorder([body]):
        args = list(term.args)
        if (term.op == "apply" and term.text in names) or not calling.isdisjoint(args):
            calling.add(term)
        if term.op == "and" or term.op == "or":
            args.sort(key=lambda arg: arg in calling)
        images[term] = with_args(term, [images[arg] for arg in args])
    return images[body]


def _read_headers(parser: TermParser) -> list[_Header]:
    cursor = parser.cursor
    headers: list[_Header] = []
    cursor.expect("(")
    while not headers or not cursor.accept(")"):
        cursor.expect("(")
        header = _Header(parser)
        if any(header.spelling == earlier.spelling for earlier in headers):
            raise cursor.error(f"'{header.spelling}' is defined twice", header.start)
        headers.append(header)
        cursor.expect(")")
    return headers


def _codes(call: Call, count: int) -> list[Term]:
    """OSTRICH's characters are read as their codes. z3's are accepted too."""
    call.args[:count] = [code_of(arg) if arg.sort == CHAR else arg for arg in call.args[:count]]
    call.check(*[INT] * count, *[STRING] * (call.name == "str.cons"))
    return call.args


def _text_of(code: Term) -> Term:
    is_literal = code.op == "int" and 0 <= code.number <= MAX_CHAR
    return string(chr(code.number)) if is_literal else make("str.from_code", code)


def _head(call: Call) -> Term:
    call.check(STRING)
    return make("str.to_code", make("str.at", call.args[0], ZERO))


def _tail(call: Call) -> Term:
    call.check(STRING)
    return make("str.substr", call.args[0], ONE, length(call.args[0]))


def _cons(call: Call) -> Term:
    head, tail = _codes(call, 1)
    return make("str.++", _text_of(head), tail)


def _empty(call: Call) -> Term:
    call.check()
    return string("")


def _size(call: Call) -> Term:
    call.check(call.sort_of(0, "datatype", "of a datatype"))
    return operation("_size", INT, call.args)


OPERATORS: Final[dict[str, Builder]] = {
    "str.head": _head,
    "str.head_code": _head,
    "str.tail": _tail,
    "str.cons": _cons,
    "str.empty": _empty,
    "str.from_char": lambda call: _text_of(_codes(call, 1)[0]),
    "char.code": lambda call: _codes(call, 1)[0],
    "char.from-int": lambda call: _codes(call, 1)[0],
    "re.charrange": lambda call: make("re.range", *map(_text_of, _codes(call, 2))),
    "_size": _size,
}
