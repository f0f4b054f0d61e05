#!/usr/bin/env python3
"""Coverage-guided fuzzing of the path from bytes to terms, with atheris, on uncompiled source.

    python scripts/fuzz_parser.py SCRATCH_FOLDER tests/cases -max_total_time=600 -max_len=400

Any input may be rejected, but only with a `ParseError` that gives a position. How it is cut into
pieces must not matter, and every term must print, read back and evaluate.
"""

import sys
from contextlib import suppress

import atheris

with atheris.instrument_imports(include=["smtlib_frontend", "strsolve"]):
    from smtlib_frontend import diagnosis  # noqa: F401
    from smtlib_frontend.cursor import Cursor
    from smtlib_frontend.decoding import Decoder
    from smtlib_frontend.errors import ParseError
    from smtlib_frontend.lexer import Expression, Lexer, read_expressions
    from smtlib_frontend.parser import parse_command
    from smtlib_frontend.printer import print_term
    from smtlib_frontend.symbols import Symbols
    from smtlib_frontend.term_parser import TermParser
    from smtlib_frontend.terms import Term
    from strsolve.base.budget import Budget, OutOfSteps, Unsupported
    from strsolve.base.model import Model
    from strsolve.verify.evaluator.evaluate import evaluate


def check_input(data: bytes) -> None:
    decoder, lexer, symbols = Decoder(), Lexer(), Symbols(expansion_limit=1000)
    size = 1 + len(data) % 37
    pieces = [decoder.decode(data[at : at + size]) for at in range(0, len(data), size)]
    pieces.append(decoder.decode(b""))
    expressions = [expression for piece in pieces for expression in lexer.feed(piece)]
    expressions += lexer.finish()
    assert outline(expressions) == outline(read_expressions("".join(pieces)))
    for expression in expressions:
        try:
            command = parse_command(expression, symbols)
        except ParseError as error:
            assert str(error).startswith("line ")
            continue
        for term in command.terms:
            check_term(term, symbols)
        if command.name == "reset-assertions":
            symbols.release()


def outline(expressions: list[Expression]) -> list[object]:
    return [(e.tokens, e.unclosed, e.position(len(e.tokens) - 1)) for e in expressions]


def check_term(term: Term, symbols: Symbols) -> None:
    (printed,) = read_expressions(print_term(term))
    assert TermParser(Cursor(printed), symbols).term().sort == term.sort
    with suppress(OutOfSteps, Unsupported):
        evaluate([term], Model(), Budget(2000))


if __name__ == "__main__":
    atheris.Setup(sys.argv, check_input)
    atheris.Fuzz()
