r"""`--hex-escapes`: Why3 writes a byte as `\x0A`, and reads it back only as `\x0a`.

It starts a process for each goal, so `re` is not imported.
"""

from __future__ import annotations

from smtlib_frontend.lexer import Expression
from smtlib_frontend.spelling import HEX_DIGITS


def respell_literals(expression: Expression) -> None:
    """Give its literals the standard's escapes."""
    for place, token in enumerate(expression.tokens):
        if token[0] == '"':
            text, *rest = token.split("\\x")
            expression.tokens[place] = text + "".join(
                f"\\u{{{part[:2]}}}{part[2:]}" if _is_byte(part[:2], 2) else "\\x" + part
                for part in rest
            )


def with_hex_escapes(response: str) -> str:
    pieces = response.split("\\u{")
    for place, part in enumerate(pieces[1:], 1):
        digits, _, rest = part.partition("}")
        pieces[place] = f"\\x{int(digits, 16):02x}{rest}" if _is_byte(digits, 1) else "\\u{" + part
    return "".join(pieces)


def _is_byte(digits: str, fewest: int) -> bool:
    return fewest <= len(digits) <= 2 and not digits.strip(HEX_DIGITS)
