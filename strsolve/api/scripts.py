"""SMT-LIB scripts, run from Python."""

from __future__ import annotations

from math import ceil
from typing import TYPE_CHECKING

from smtlib_frontend.decoding import decode_whole
from smtlib_frontend.errors import ParseError
from smtlib_frontend.lexer import Expression, read_expressions
from smtlib_frontend.parser import parse_command
from strsolve.api.results import Result, last_result
from strsolve.api.solver import checked_timeout
from strsolve.session.options import Options
from strsolve.session.session import Session

if TYPE_CHECKING:
    from strsolve.api.certificates import Certificate


class ScriptError(ValueError):
    """A command was rejected. The message starts with its line and column."""


def solve(script: str | bytes, *, timeout: float | None = None) -> Result:
    """The result of the script's last check; if it has none, of a check at its end.

    `timeout` is in seconds, for each check. Queries, such as `get-model`, are not answered.
    """
    return _last_result(_session(timeout), script)


def certify(script: str | bytes, *, timeout: float | None = None) -> Certificate:
    """Solves the script as `solve` does, and proves the last of its answers that is "unsat".

    Raises `NoCertificateError` if there is no such answer, or no proof can be made.
    """
    from strsolve.api.certificates import Certificate

    session = _session(timeout)
    _last_result(session, script)
    return Certificate(decode_whole(_bytes(script)), session.certificate(checked_timeout(timeout)))


def _last_result(session: Session, script: str | bytes) -> Result:
    result = None
    for expression in _read(session, script):
        if session.has_exited:
            break
        if _execute(session, expression).startswith("check-sat"):
            result = _result(session)
    if result is not None:
        return result
    _execute(session, read_expressions("(check-sat)")[0])
    return _result(session)


def run(script: str | bytes, *, timeout: float | None = None) -> list[str]:
    """The responses that the `strsolve` command gives to the script, errors among them."""
    session = _session(timeout)
    responses = []
    for expression in _read(session, script):
        response = None if session.has_exited else session.respond(expression)
        if response is not None:
            responses.append(response)
    return responses


def _session(timeout: float | None) -> Session:
    options = Options()
    seconds = checked_timeout(timeout)
    if seconds is not None:
        options.set("timeout", str(max(1, ceil(1000 * seconds))))
    return Session(options, is_script=True)


def _read(session: Session, script: str | bytes) -> list[Expression]:
    session.script = bytearray(_bytes(script))
    return read_expressions(decode_whole(_bytes(script)))


def _bytes(script: str | bytes) -> bytes:
    if not isinstance(script, str | bytes):
        raise TypeError(f"a script must be a str or bytes, not {type(script).__name__}")
    return script.encode("utf-8", "surrogatepass") if isinstance(script, str) else script


def _execute(session: Session, expression: Expression) -> str:
    """The command's name. A query is only read: a stray parenthesis may hide assertions in it."""
    name = "".join(expression.tokens[1:2])
    try:
        if name.startswith("get-") or name == "eval":
            parse_command(expression, session.symbols)
        else:
            session.execute(expression)
    except ParseError as error:
        raise ScriptError(str(error)) from None
    return name


def _result(session: Session) -> Result:
    return last_result(session.stack, list(session.symbols.declared.values()))
