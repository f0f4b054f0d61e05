"""Runs a script from a file or a pipe."""

from __future__ import annotations

import os
from stat import S_ISDIR, S_ISREG

from smtlib_frontend.decoding import Decoder
from smtlib_frontend.hints import Final
from smtlib_frontend.lexer import Lexer
from strsolve.cli.arguments import Arguments
from strsolve.cli.output import Output, write_line
from strsolve.cli.process import collect_garbage
from strsolve.session.session import Session

_BYTES_A_READ: Final = 1 << 16
# Without `--proof`, the input is kept only this far, in case of a `get-proof`.
_MOST_BYTES_KEPT: Final = 1 << 22


def open_session(arguments: Arguments) -> tuple[Session, int]:
    """The session, and the descriptor of its input."""
    flags = os.O_RDONLY | getattr(os, "O_BINARY", 0)
    source = 0 if arguments.path is None else os.open(arguments.path, flags)
    mode = os.fstat(source).st_mode
    if S_ISDIR(mode):
        raise OSError(0, "Is a directory", arguments.path)
    is_script = arguments.path is not None or S_ISREG(mode)
    session = Session(arguments.options, is_script)
    session.script = bytearray()
    return session, source


def run_commands(session: Session, source: int, output: Output, wants_proof: bool) -> None:
    decoder, lexer = Decoder(), Lexer()
    checks = 0
    while True:
        data = os.read(source, _BYTES_A_READ)
        if session.script is not None:
            session.script.extend(data)
            if len(session.script) > _MOST_BYTES_KEPT and not wants_proof:
                session.script = None
        encoding = decoder.encoding
        expressions = lexer.feed(decoder.decode(data))
        if decoder.encoding != encoding and decoder.encoding == "windows-1252":
            write_line(2, "strsolve: the input is not UTF-8; reading the rest as Windows-1252")
        if not data:
            expressions += lexer.finish()
        expressions.reverse()
        while expressions:
            if session.options.has_hex_escapes:
                from strsolve.cli.hex_escapes import respell_literals

                respell_literals(expressions[-1])
            response = session.respond(expressions.pop())
            if response is not None:
                output.write(response)
            if session.has_exited:
                return
            if response == "sat" or response == "unsat" or response == "unknown":
                checks += 1
                collect_garbage(checks)
        if not data:
            return
