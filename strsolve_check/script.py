"""What a script asks at one of its checks."""

from __future__ import annotations

from itertools import takewhile

from smtlib_frontend.errors import ParseError
from smtlib_frontend.hints import Final
from smtlib_frontend.lexer import Expression, read_expressions
from smtlib_frontend.parser import parse_command
from smtlib_frontend.symbols import Symbols
from smtlib_frontend.terms import Term
from strsolve_check.errors import NotProved, UnusableInput

CHECKS: Final = ("check-sat", "check-sat-assuming", "check-sat-using")
# Passing over one of these can only leave the script more models.
_HARMLESS: Final = (
    "assert",
    "get-",
    "echo",
    "eval",
    "set-info",
    "set-logic",
    "minimize",
    "maximize",
)


def command_name(expression: Expression) -> str:
    return expression.tokens[1] if len(expression.tokens) > 1 else ""


def may_be_rejected(expression: Expression) -> bool:
    """Whether the rest of a script still has a meaning if this command cannot be read."""
    return command_name(expression).startswith(_HARMLESS)


def read_check(script: str, number: int) -> tuple[list[Term], Symbols, int]:
    """The assertions and assumptions of a check, counted from 1; its symbols; the number of checks.

    A script without a check is read as if it ended with one.
    """
    expressions = read_expressions(script)
    # A solver goes on after an `exit` that it cannot read.
    run = takewhile(lambda expression: expression.tokens != ["(", "exit", ")"], expressions)
    names = [command_name(expression) for expression in run]
    checks = [place for place, name in enumerate(names) if name in CHECKS] or [len(names) - 1]
    if not 1 <= number <= len(checks):
        raise NotProved(f"the certificate is not for any of the script's {len(checks)} checks")
    symbols = Symbols()
    assertions: list[tuple[int, Term]] = []
    assumptions: list[Term] = []
    for expression in expressions[: checks[number - 1] + 1]:
        try:
            command = parse_command(expression, symbols)
        except ParseError as error:
            if may_be_rejected(expression):
                continue
            raise UnusableInput(f"the script: {error}") from None
        if command.name == "assert":
            assertions.append((symbols.level, command.terms[0]))
        elif command.name in CHECKS:
            assumptions = command.terms
        elif command.name == "pop":
            while assertions and assertions[-1][0] > symbols.level:
                assertions.pop()
        elif command.name == "reset-assertions":
            symbols.release()
            assertions = []
        elif command.name == "reset":
            symbols, assertions = Symbols(), []
        elif command.name == "set-option":
            option, value = command.words
            if option.replace("_", "-") in (":global-declarations", ":global-decls"):
                symbols.are_global = value == "true"
    return [formula for _, formula in assertions] + assumptions, symbols, len(checks)
