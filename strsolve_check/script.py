"""What a script asks at one of its checks."""

from __future__ import annotations

from itertools import takewhile

from smtlib_frontend.errors import ParseError
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import MAX_CHAR
from smtlib_frontend.strict import command_name, decode_strictly, parse_strictly, split_strictly
from smtlib_frontend.symbols import Symbols
from smtlib_frontend.terms import Term
from strsolve_check.errors import NotProved, UnusableInput

CHECKS: Final = ("check-sat", "check-sat-assuming", "check-sat-using")


def alphabet_statement(last_character: int) -> str:
    """How a script starts whose alphabet is not SMT-LIB's."""
    return f"(set-info :last-character {last_character})"


def read_check(
    script: str | bytes, number: int, last_character: int = MAX_CHAR
) -> tuple[list[Term], Symbols, int]:
    """The assertions and assumptions of a check, counted from 1; its symbols; the number of checks.

    A script without a check is read as if it ended with one.
    """
    try:
        text = script if isinstance(script, str) else decode_strictly(script)
        return _read_check(text, number, last_character)
    except ParseError as error:
        raise UnusableInput(f"the script: {error}") from None


def _read_check(script: str, number: int, last: int) -> tuple[list[Term], Symbols, int]:
    if last != MAX_CHAR and not script.startswith(alphabet_statement(last)):
        raise NotProved(f"the script does not start with {alphabet_statement(last)}")
    expressions = split_strictly(script)
    # A solver goes on after an `exit` that it cannot read.
    run = takewhile(lambda expression: expression.tokens != ["(", "exit", ")"], expressions)
    names = [command_name(expression) for expression in run]
    checks = [place for place, name in enumerate(names) if name in CHECKS] or [len(names) - 1]
    if not 1 <= number <= len(checks):
        raise NotProved(f"the certificate is not for any of the script's {len(checks)} checks")
    symbols, is_late = Symbols(is_strict=True), False
    symbols.last_character = last
    assertions: list[Term] = []
    assumptions: list[Term] = []
    for expression in expressions[: checks[number - 1] + 1]:
        command = parse_strictly(expression, symbols, is_late)
        if command is None:
            continue
        is_late = is_late or command.name != "set-option"
        if command.name == "assert":
            symbols.trail.append(assertions, command.terms[0])
        elif command.name in CHECKS:
            assumptions = command.terms
        elif command.name == "reset-assertions":
            symbols.release()
            assertions = []
        elif command.name == "reset":
            symbols, assertions, is_late = Symbols(is_strict=True), [], False
    # A lemma is true however its terms are read.
    symbols.is_strict = False
    return assertions + assumptions, symbols, len(checks)
