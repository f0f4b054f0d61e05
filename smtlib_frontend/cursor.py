"""A place among the tokens of one expression, and the small things that can be read there."""

from __future__ import annotations

from smtlib_frontend.decimal import from_decimal
from smtlib_frontend.errors import AmbiguityError, ParseError
from smtlib_frontend.hints import Iterable
from smtlib_frontend.lexer import Expression
from smtlib_frontend.spelling import (
    DIGITS,
    RESERVED,
    SYMBOL_CHARACTERS,
    is_numeral,
    spell_symbol,
    spell_tokens,
)


class Cursor:
    def __init__(self, expression: Expression) -> None:
        self.expression = expression
        self.tokens = expression.tokens
        self.at = 0

    def peek(self) -> str:
        return self.tokens[self.at] if self.at < len(self.tokens) else ")"

    def take(self) -> str:
        token = self.peek()
        self.at += 1
        return token

    def accept(self, token: str) -> bool:
        if self.peek() != token:
            return False
        self.at += 1
        return True

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.expected(f"'{token}'")

    def symbol(self) -> str:
        """In the form that `spell_symbol` gives."""
        spelling = symbol_spelling(self.peek())
        if not spelling:
            raise self.expected("a symbol")
        self.at += 1
        return spelling

    def numeral(self) -> int:
        if not is_numeral(self.peek()) or self.peek()[0] == "-":
            raise self.expected("a numeral")
        return from_decimal(self.take())

    def keyword(self) -> str:
        if self.peek()[0] != ":":
            raise self.expected("a keyword")
        return self.take()

    def skip(self) -> None:
        """Pass over one expression of any form."""
        if self.peek() == ")":
            raise self.expected("an expression")
        depth = 1 if self.take() == "(" else 0
        while depth:
            token = self.take()
            depth += 1 if token == "(" else -1 if token == ")" else 0

    def attribute_value(self) -> str:
        """What follows a keyword, which may be nothing."""
        start = self.at
        if self.peek()[0] not in "):":
            self.skip()
        return self.text_from(start)

    def text_from(self, start: int) -> str:
        return spell_tokens(self.tokens[start : self.at])

    def expected(self, what: str) -> ParseError:
        from smtlib_frontend.diagnosis import quotation

        return self.error(f"expected {what}, found {quotation(self.peek())}", self.at)

    def unknown(self, kind: str, index: int, known: Iterable[str]) -> ParseError:
        from smtlib_frontend.diagnosis import unknown_name

        return self.error(unknown_name(kind, self.tokens[index], known), index)

    def ambiguity(self, what: str, one: str, other: str, index: int) -> AmbiguityError:
        line, column = self.expression.position(index)
        message = f"{what} has two readings: {one}, or {other}"
        return AmbiguityError(f"line {line} column {column}: {message}")

    def error(self, message: str, index: int) -> ParseError:
        """The error at a token, unless a stray character is the likelier cause."""
        from smtlib_frontend.diagnosis import stray_character

        offset = 0
        for place, token in enumerate(self.tokens):
            stray = stray_character(token)
            if stray is not None:
                index = place
                offset, message = stray
                break
        line, column = self.expression.position(min(index, len(self.tokens) - 1))
        return ParseError(f"line {line} column {column + offset}: {message}")


def symbol_spelling(token: str) -> str:
    """Empty unless it is a symbol. Some that need bars, such as `é` and `a'`, may lack them."""
    first = token[0]
    if first == "|":
        return token
    if first in DIGITS or first in '()":#' or token in RESERVED:
        return ""
    if first != "-" and not token.strip(SYMBOL_CHARACTERS):
        return token
    is_plain = all("!" <= char <= "~" or char.isalnum() for char in token)
    return spell_symbol(token) if is_plain and not is_numeral(token) else ""
