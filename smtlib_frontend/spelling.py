"""How symbols and string literals are written."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import MAX_CHAR

DIGITS: Final = "0123456789"
HEX_DIGITS: Final = DIGITS + "abcdefABCDEF"
SYMBOL_CHARACTERS: Final = (
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ" + DIGITS + "~!@$%^&*_-+=<>.?/"
)
RESERVED: Final = frozenset(["!", "_", "as", "exists", "forall", "lambda", "let", "match", "par"])


def is_numeral(token: str) -> bool:
    """Digits, perhaps after a minus sign, which z3 allows."""
    digits = token[1:] if token.startswith("-") else token
    return digits.isascii() and digits.isdigit()


def spell_symbol(name: str) -> str:
    """The one spelling of a name: between bars only if it needs them."""
    if (
        name
        and not name.strip(SYMBOL_CHARACTERS)
        and name[0] not in DIGITS
        and name not in RESERVED
        and not (name[0] == "-" and name[1:2].isdigit())
    ):
        return name
    # SMT-LIB cannot write a bar in a symbol, so none is ever read; this is z3's escape.
    return "|" + name.replace("|", "\\|") + "|"


def symbol_name(spelling: str) -> str:
    return spelling[1:-1] if spelling.startswith("|") else spelling


def print_sort(sort: str) -> str:
    """Without the tags that tell apart two definitions of one name."""
    if "#" not in sort:
        return sort
    pieces = sort.split("|")
    for place in range(0, len(pieces), 2):
        first, *tagged = pieces[place].split("#")
        pieces[place] = first + "".join([piece.lstrip(DIGITS) for piece in tagged])
    return "|".join(pieces)


def spell_string(text: str) -> str:
    """A literal that reads back as `text`: printable ASCII, but for what SMT-LIB cannot escape."""
    if not (text.isascii() and text.isprintable()) or "\\" in text:
        escapes = {
            ord(char): "\\u{" + hex(ord(char))[2:] + "}"
            for char in set(text)
            if char == "\\" or not (" " <= char <= "~" or ord(char) > MAX_CHAR)
        }
        text = text.translate(escapes)
    return '"' + text.replace('"', '""') + '"'


def string_value(literal: str) -> str:
    """What a literal, with its quotes, stands for."""
    text = literal[1:-1].replace('""', '"')
    if "\\u" not in text:
        return text
    parts = text.split("\\u")
    return parts[0] + "".join([_after_escape(part) for part in parts[1:]])


def _after_escape(text: str) -> str:
    if text.startswith("{"):
        end = text.find("}", 0, 7) + 1
        digits = text[1 : end - 1] if end else ""
    else:
        end = 4
        digits = text[:4] if len(text) >= 4 else ""
    if digits and not digits.strip(HEX_DIGITS) and int(digits, 16) <= MAX_CHAR:
        return chr(int(digits, 16)) + text[end:]
    return "\\u" + text


def foreign_character(text: str, last_character: int) -> str | None:
    """A character of `text` that is past the end of the alphabet."""
    if text.isascii():
        return None
    highest = max(text)
    return highest if ord(highest) > last_character else None


def spell_tokens(tokens: list[str]) -> str:
    """Tokens on one line, with no space inside parentheses."""
    parts = []
    previous = "("
    for token in tokens:
        if previous != "(" and token != ")":
            parts.append(" ")
        parts.append(token)
        previous = token
    return "".join(parts)
