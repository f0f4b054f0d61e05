"""The string literals by which a term gives a pattern and a template.

A pattern is two literals: its source, and its options. The options are words: `python` or
`ecmascript`, then the names of flags, and `start` or `end` to tie a match to that end of the text.
In a template, `{2}` is the text of group 2, and `{{` and `}}` are braces.
"""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Final

from smtlib_frontend.dialects.tree import (
    TEXT_END,
    TEXT_START,
    ParsedPattern,
    PatternError,
    Tree,
    children,
    series,
)

# Trees are walked by recursion.
MAX_NESTING: Final = 150

# Literal texts, and the numbers of groups.
Template = list[str | int]


@lru_cache(maxsize=256)
def read_pattern_literals(source: str, options: str) -> ParsedPattern:
    """Raises `PatternError`."""
    dialect, *words = options.split() or [""]
    flags = {word for word in words if word not in ("start", "end", "fragment")}
    try:
        body = _read(dialect, source, flags)
    except (re.error, OverflowError) as error:
        raise PatternError(f"malformed pattern: {error}") from None
    except RecursionError:
        body = None
    if body is None or _nesting(body) > MAX_NESTING:
        raise PatternError(f"a pattern that nests more than {MAX_NESTING} deep is not supported")
    root = series([TEXT_START] * ("start" in words) + [body] + [TEXT_END] * ("end" in words))
    return ParsedPattern(root, dialect == "ecmascript")


def read_template(text: str) -> Template:
    """Raises `PatternError`."""
    pieces: Template = []
    for token in re.findall(r"\{\{|\}\}|\{[0-9]{1,9}\}|[^{}]+|.", text):
        if token in ("{", "}"):
            raise PatternError(f"malformed template: a single '{token}'")
        if token in ("{{", "}}"):
            pieces.append(token[0])
        else:
            pieces.append(int(token[1:-1]) if token[0] == "{" else token)
    return pieces


def template_text(template: Template) -> str:
    return "".join(
        f"{{{piece}}}" if isinstance(piece, int) else piece.replace("{", "{{").replace("}", "}}")
        for piece in template
    )


def _read(dialect: str, source: str, flags: set[str]) -> Tree:
    if dialect == "python":
        from smtlib_frontend.dialects import python

        if flags.issubset(python.FLAGS):
            return python.read_python(source, sum(python.FLAGS[flag] for flag in flags))
    elif dialect == "ecmascript":
        from smtlib_frontend.dialects import ecmascript

        if flags.issubset(ecmascript.FLAGS):
            return ecmascript.read_ecmascript(source, flags)
    raise PatternError(f"unknown options of a pattern: {' '.join([dialect, *sorted(flags)])}")


def _nesting(root: Tree) -> int:
    level, depth = [root], 0
    while level := [child for tree in level for child in children(tree)]:
        depth += 1
    return depth
