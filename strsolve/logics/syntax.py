"""What the parsers of the logics share: trees, a scanner, and errors that know their place."""

from __future__ import annotations

import re
from typing import TypeVar

from smtlib_frontend.hints import Any, Final, mypyc_attr

END_OF_INPUT: Final = ""
# White space, or a comment as in C.
BLANK: Final = r"\s+|/\*.*?\*/"
# Parsers and evaluators recurse on nesting, and compiled code must not overflow its stack.
MAX_DEPTH: Final = 6000

_Inner = TypeVar("_Inner")


class Place:
    def __init__(self, text: str, offset: int) -> None:
        self.text = text
        self.offset = offset


class FormulaError(Exception):
    """Input that cannot be read, or lies outside the logic."""

    def __init__(self, message: str, place: Place) -> None:
        text, offset = place.text, place.offset
        start = text.rfind("\n", 0, offset) + 1
        self.line = text.count("\n", 0, offset) + 1
        self.column = offset - start + 1
        shown_from = max(start, offset - 60)
        shown = text[shown_from : offset + 30].split("\n")[0].replace("\t", " ")
        self.excerpt = f"{shown}\n{' ' * (offset - shown_from)}^"
        super().__init__(f"line {self.line}, column {self.column}: {message}")


class Tree:
    """A node of a formula, compared by identity. Each parser lists its operators and sorts."""

    __slots__ = ("args", "depth", "op", "sort", "value")

    def __init__(self, op: str, sort: str, args: tuple[Tree, ...] = (), value: Any = None) -> None:
        self.op = op
        self.sort = sort
        self.args = args
        self.value = value
        self.depth = 0
        for arg in args:
            if arg.depth >= self.depth:
                self.depth = deeper(arg.depth)


def deeper(depth: int) -> int:
    if depth >= MAX_DEPTH:
        raise RecursionError
    return depth + 1


def subtrees(root: Tree) -> list[Tree]:
    """Each once, though it may be shared."""
    found, seen = [root], {root}
    for tree in found:
        for arg in tree.args:
            if arg not in seen:
                seen.add(arg)
                found.append(arg)
    return found


def token_pattern(tokens: str, blanks: str) -> re.Pattern[str]:
    """Skips blanks and matches a token. Each alternative of `tokens` must be a named group."""
    return re.compile(f"(?:{blanks})*+(?a:{tokens}|(?P<other>))", re.DOTALL)


@mypyc_attr(allow_interpreted_subclasses=True)
class Scanner:
    """A cursor over tokens. `token` is the next one, and `kind` the group that matched it."""

    def __init__(
        self, text: str, pattern: re.Pattern[str], aliases: dict[str, str] | None = None
    ) -> None:
        """`aliases` has other spellings of tokens."""
        self._aliases = aliases or {}
        self.text = text
        self.token = END_OF_INPUT
        self._match = pattern.match
        self.resume(0)

    def resume(self, offset: int) -> None:
        self._end = offset
        self.take()

    def take(self) -> str:
        """The next token, which the cursor then passes."""
        taken, match = self.token, self._match(self.text, self._end)
        assert match is not None and match.lastgroup is not None
        kind = self.kind = match.lastgroup
        self.offset, self._end = match.span(kind)
        spelling = match[kind]
        self.token = self._aliases.get(spelling, spelling)
        if kind == "other" and self.offset < len(self.text):
            raise self.error(f"unexpected character {self.text[self.offset]!r}")
        return taken

    def place(self) -> Place:
        return Place(self.text, self.offset)

    def error(self, message: str) -> FormulaError:
        return FormulaError(message, self.place())

    def expected(self, what: str) -> FormulaError:
        found = f"'{self.token}'" if self.token else "the end of the input"
        return self.error(f"expected {what}, found {found}")

    def accept(self, *tokens: str) -> bool:
        found = self.token in tokens
        if found:
            self.take()
        return found

    def expect(self, token: str) -> None:
        if self.token != token:
            raise self.expected(f"'{token}'")
        self.take()

    def closed(self, inner: _Inner, bracket: str) -> _Inner:
        """What has just been read, once the bracket that must close it is passed."""
        self.expect(bracket)
        return inner

    def number(self) -> int:
        if self.kind != "number":
            raise self.expected("a number")
        if len(self.token) > 9:
            raise self.error("this number is too large")
        return int(self.take())
