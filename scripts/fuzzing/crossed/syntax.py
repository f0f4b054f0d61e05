"""S-expressions: a token is a `str`, and a list is a tuple."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

Expression = Any

_TOKEN = re.compile(r'"(?:[^"]|"")*"|\|[^|]*\||;[^\n]*|[()]|[^\s()";|]+')
_ESCAPE = re.compile(r"\\u\{([0-2]?[0-9a-fA-F]{1,4})\}|\\u([0-9a-fA-F]{4})")


def read_all(text: str) -> tuple[Expression, ...]:
    open_lists: list[list[Expression]] = [[]]
    for token in _TOKEN.findall(text):
        if token == "(":
            open_lists.append([])
        elif token == ")":
            closed = tuple(open_lists.pop())
            open_lists[-1].append(closed)
        elif token[0] != ";":
            open_lists[-1].append(token.strip("|"))
    return tuple(open_lists[0])


def read(text: str) -> Expression:
    return read_all(text)[0]


def show(expression: Expression) -> str:
    if isinstance(expression, str):
        return expression
    return "(" + " ".join(map(show, expression)) + ")"


def parts(expression: Expression) -> Iterator[Expression]:
    """The expression and all within it, outermost first."""
    yield expression
    if not isinstance(expression, str):
        for part in expression:
            yield from parts(part)


def replace(expression: Expression, new: Mapping[Expression, Expression]) -> Expression:
    if expression in new:
        return new[expression]
    if isinstance(expression, str):
        return expression
    return tuple([replace(part, new) for part in expression])


def unquote(literal: str) -> str:
    return _ESCAPE.sub(lambda m: chr(int(m[1] or m[2], 16)), literal[1:-1].replace('""', '"'))


def quote(text: str) -> str:
    spelled = [c if " " <= c <= "~" and c not in '"\\' else f"\\u{{{ord(c):x}}}" for c in text]
    return '"' + "".join(spelled) + '"'
