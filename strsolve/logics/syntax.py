"""What the parsers of the logics share: trees, a scanner, and errors that know their place."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any, ClassVar

END_OF_INPUT = ""


@dataclass(frozen=True)
class Place:
    text: str
    offset: int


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


@dataclass(frozen=True, eq=False)
class Tree:
    """A node of a formula, compared by identity. Each parser lists its operators and sorts."""

    op: str
    sort: str
    args: tuple[Tree, ...] = ()
    value: Any = None


class Scanner:
    """A cursor over tokens. `token` is the next one, and `kind` the group that matched it."""

    # Other spellings of tokens.
    aliases: ClassVar[dict[str, str]] = {}

    def __init__(self, text: str, tokens: re.Pattern[str], blanks: re.Pattern[str]) -> None:
        self.text = text
        self._tokens = tokens
        self._blanks = blanks
        self.resume(0)

    def resume(self, offset: int) -> None:
        blank = self._blanks.match(self.text, offset)
        self.offset = offset if blank is None else blank.end()
        match = self._tokens.match(self.text, self.offset)
        if match is None and self.offset < len(self.text):
            raise self.error(f"unexpected character {self.text[self.offset]!r}")
        spelling = END_OF_INPUT if match is None else match.group()
        self.token = self.aliases.get(spelling, spelling)
        self._end = self.offset + len(spelling)
        self.kind = None if match is None else match.lastgroup

    def place(self) -> Place:
        return Place(self.text, self.offset)

    def error(self, message: str) -> FormulaError:
        return FormulaError(message, self.place())

    def expected(self, what: str) -> FormulaError:
        found = f"'{self.token}'" if self.token else "the end of the input"
        return self.error(f"expected {what}, found {found}")

    def take(self) -> str:
        token = self.token
        self.resume(self._end)
        return token

    def accept(self, *tokens: str) -> bool:
        found = self.token in tokens
        if found:
            self.take()
        return found

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.expected(f"'{token}'")

    def number(self) -> int:
        if self.kind != "number":
            raise self.expected("a number")
        if len(self.token) > 9:
            raise self.error("this number is too large")
        return int(self.take())
