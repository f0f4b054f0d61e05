"""Tokens to recursive definitions."""

from __future__ import annotations

from smtlib_frontend.spelling import symbol_name
from smtlib_frontend.term_parser import TermParser
from smtlib_frontend.terms import Term, application, make, with_args
from smtlib_frontend.walk import postorder


class _Header:
    """A function's name, parameters and sort."""

    def __init__(self, parser: TermParser) -> None:
        self.start = parser.cursor.at
        self.spelling = parser.new_symbol()
        self.names: list[str] = []
        self.parameters = parser.bind_variables(self.names)
        parser.unbind(self.names)
        self.call = application(symbol_name(self.spelling), parser.sort(), self.parameters)


def read_definitions(parser: TermParser, is_group: bool) -> list[Term]:
    """Declares the functions, and gives their definitions as axioms. An error declares nothing."""
    cursor, symbols = parser.cursor, parser.symbols
    axioms = []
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
            axioms.append(make("define-rec", header.call, _calls_last(body, headers)))
        if is_group:
            cursor.expect(")")
        cursor.expect(")")
    except BaseException:
        symbols.retract([header.spelling for header in headers])
        raise
    symbols.axioms.update(zip([header.spelling for header in headers], axioms))
    return axioms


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
