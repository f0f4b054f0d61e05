"""Text, arriving in pieces of any size, to top-level expressions as flat lists of tokens.

Tokens are cut by `str.split` and carry no position: only an error needs one, and finds it by
reading its block of text again.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.spelling import spell_symbol

_SPACES: Final = " \t\n\r\v\f\x1c\x1d\x1e\x1f"
_DELIMITERS: Final = _SPACES + '()";|'


class _Block:
    """Text that starts and ends between tokens, and where it stands in the input."""

    def __init__(self, text: str, tokens: list[str], line: int, column: int) -> None:
        self.text = text
        self.tokens = tokens
        self._line = line
        self._column = column
        self._offsets: list[int] = []

    def position(self, offset: int) -> tuple[int, int]:
        newline = self.text.rfind("\n", 0, offset)
        column = self._column + offset if newline < 0 else offset - newline
        return self._line + self.text.count("\n", 0, offset), column

    def offset(self, index: int) -> int:
        if not self._offsets:
            at = 0
            for token in self.tokens:
                while self.text[at] in _SPACES or self.text[at] == ";":
                    at = _line_end(self.text, at) if self.text[at] == ";" else at + 1
                self._offsets.append(at)
                lost_its_bars = self.text[at] == "|" and token[0] != "|"
                at += len(token) + (2 if lost_its_bars else 0)
        return self._offsets[index]


class Expression:
    """The tokens of one top-level expression. A symbol is in the form that `spell_symbol` gives.

    Its parentheses balance, unless it is a lone `)` or `unclosed` names what the input ended in.
    """

    def __init__(self, block: _Block, first: int) -> None:
        self.tokens: list[str] = []
        self.unclosed = ""
        self.blocks = [block]
        self._first = first

    def position(self, index: int) -> tuple[int, int]:
        """The line and column of a token, both from 1."""
        index += self._first
        for block in self.blocks:
            if index < len(block.tokens):
                return block.position(block.offset(index))
            index -= len(block.tokens)
        return self.blocks[-1].position(len(self.blocks[-1].text))


class Lexer:
    def __init__(self) -> None:
        self._line = 1
        self._column = 1
        # The start of a token or comment that the next piece of text may continue.
        self._held: list[str] = []
        self._open: Expression | None = None
        self._depth = 0

    def feed(self, text: str) -> list[Expression]:
        """The expressions that `text` completes."""
        if not text:
            return []
        only_continues = self._only_continues(text)
        self._held.append(text)
        if only_continues:
            return []
        text = "".join(self._held)
        tokens: list[str] = []
        end = _tokenise(text, tokens)
        self._held = [text[end:]] if end < len(text) else []
        return self._group(text[:end], tokens)

    def finish(self) -> list[Expression]:
        """What is left at the end of the input."""
        expressions = self.feed("\n")
        unclosed = "parenthesis"
        if self._held:
            rest = "".join(self._held)
            self._held = []
            unclosed = "string literal" if rest[0] == '"' else "quoted symbol"
            self._depth += 1
            self._group(rest, [rest])
        if self._open is not None:
            self._open.unclosed = unclosed
            expressions.append(self._open)
        self._open = None
        self._depth = 0
        return expressions

    def _only_continues(self, text: str) -> bool:
        """Whether `text` lies inside what is held, so that a huge token is scanned only once."""
        if not self._held:
            return False
        opener = self._held[0][0]
        if opener == '"':
            is_open = self._held[0].count('"') % 2 == 1
            return is_open and '"' not in text.replace('""', "")
        if opener == "'":
            return "'" not in text and "\n" not in text
        closers = "|" if opener == "|" else "\n\r" if opener == ";" else _DELIMITERS
        return not any(closer in text for closer in closers)

    def _group(self, text: str, tokens: list[str]) -> list[Expression]:
        block = _Block(text, tokens, self._line, self._column)
        self._line, self._column = block.position(len(text))
        if self._open is not None and tokens:
            self._open.blocks.append(block)
        complete = []
        depth = self._depth
        start = 0
        for index, token in enumerate(tokens):
            if token == "(":
                depth += 1
            elif token == ")" and depth:
                depth -= 1
            if depth == 0:
                complete.append(self._extend(block, start, index + 1))
                self._open = None
                start = index + 1
        if start < len(tokens):
            self._open = self._extend(block, start, len(tokens))
        self._depth = depth
        return complete

    def _extend(self, block: _Block, start: int, end: int) -> Expression:
        expression = Expression(block, start) if self._open is None else self._open
        expression.tokens.extend(block.tokens[start:end])
        return expression


def read_expressions(text: str) -> list[Expression]:
    lexer = Lexer()
    return lexer.feed(text) + lexer.finish()


def _tokenise(text: str, tokens: list[str]) -> int:
    """Append the tokens that more text cannot change, and return where they end."""
    size = len(text)
    at = 0
    quote = bar = semicolon = apostrophe = -1
    while True:
        if quote < at:
            quote = _find(text, '"', at)
        if bar < at:
            bar = _find(text, "|", at)
        if semicolon < at:
            semicolon = _find(text, ";", at)
        if apostrophe < at:
            apostrophe = _raw_literal_start(text, at)
        start = min(min(quote, apostrophe), min(bar, semicolon))
        if start == size:
            while start > at and text[start - 1] not in _DELIMITERS:
                start -= 1
            tokens.extend(_split(text[at:start]))
            return start
        tokens.extend(_split(text[at:start]))
        end = _line_end(text, start) if start == semicolon else _find(text, text[start], start + 1)
        if start == quote:
            while end + 1 < size and text[end + 1] == '"':
                end = _find(text, '"', end + 2)
            if end + 1 >= size:
                return start
            tokens.append(text[start : end + 1])
        elif end == size:
            return start
        elif start == bar:
            tokens.append(spell_symbol(text[start + 1 : end]))
        elif start == apostrophe:
            tokens.append(text[start : end + 1])
        at = end + 1


def _raw_literal_start(text: str, at: int) -> int:
    """OSTRICH writes a regex between apostrophes, on one line. Any other is part of a symbol."""
    start = _find(text, "'", at)
    while start < len(text):
        end = _find(text, "'", start + 1)
        if (start == at or text[start - 1] in _DELIMITERS) and text.find("\n", start, end) < 0:
            break
        start = end
    return start


def _find(text: str, char: str, start: int) -> int:
    found = text.find(char, start)
    return len(text) if found < 0 else found


def _line_end(text: str, start: int) -> int:
    newline = _find(text, "\n", start)
    carriage_return = text.find("\r", start, newline)
    return newline if carriage_return < 0 else carriage_return


def _split(text: str) -> list[str]:
    text = text.replace("(", " ( ").replace(")", " ) ")
    if text.isascii():
        return text.split()
    # Unicode's spaces stay in their tokens, where the parser names them.
    for space in _SPACES:
        text = text.replace(space, " ")
    return [token for token in text.split(" ") if token]
