"""The strict reading, which refuses what the standard, z3 and cvc5 may read in two ways.

Names with two meanings are refused where they are resolved, if `Symbols.is_strict` is set.
"""

from __future__ import annotations

from smtlib_frontend.cursor import Cursor, symbol_spelling
from smtlib_frontend.decoding import Decoder
from smtlib_frontend.errors import AmbiguityError, ParseError
from smtlib_frontend.families import is_known
from smtlib_frontend.hints import Final
from smtlib_frontend.lexer import Expression, read_expressions
from smtlib_frontend.operators import MAX_CHAR
from smtlib_frontend.parser import Command, parse_command
from smtlib_frontend.sort_parser import PREDEFINED
from smtlib_frontend.spelling import RESERVED, is_numeral, symbol_name
from smtlib_frontend.symbols import Symbols

_QUERIES: Final = ("get-", "echo", "eval", "set-info", "set-logic", "minimize", "maximize")
# The one value of each with which terms mean what they usually do.
_FIXED_OPTIONS: Final = {
    ":encoding": "unicode",
    ":numeral-as-real": "false",
    ":strings-alpha-card": "196608",
}
# Only some solvers have these sorts, and many scripts declare their own.
_FREE_SORTS: Final = ("Char", "RegEx", "Set", "Unicode")


def decode_strictly(data: bytes) -> str:
    decoder = Decoder()
    text = decoder.decode(data)
    if decoder.is_mixed:
        raise AmbiguityError("the file has two readings: it mixes UTF-8 and Windows-1252")
    return text + decoder.decode(b"")


def split_strictly(text: str) -> list[Expression]:
    expressions = read_expressions(text)
    if text.count("\r") > text.count("\r\n"):
        sizes = [len(other.tokens) for other in read_expressions(text.replace("\r", " "))]
        if sizes != [len(expression.tokens) for expression in expressions]:
            raise AmbiguityError(
                "a carriage return in a comment has two readings: its end, or a part of it"
            )
    return expressions


def command_name(expression: Expression) -> str:
    return expression.tokens[1] if len(expression.tokens) > 1 else ""


def parse_strictly(expression: Expression, symbols: Symbols, is_late: bool) -> Command | None:
    """None for a query, or an assertion that cannot be read: to omit it only leaves more models.

    Raises `ParseError` for any other such command. Sets `symbols.are_global` as the script says,
    unless that `is_late`: after something was declared, asserted or pushed.
    """
    cursor, name = Cursor(expression), command_name(expression)
    is_query = name.startswith(_QUERIES) and ":named" not in cursor.tokens
    for token in dict.fromkeys(cursor.tokens):
        doubt = _doubt_about_extent(token, cursor) or (
            None if is_query else _doubt_about_meaning(token, symbols)
        )
        if doubt is not None:
            raise cursor.ambiguity(*doubt, cursor.tokens.index(token))
    if is_query:
        return None
    try:
        command = parse_command(expression, symbols)
    except AmbiguityError:
        raise
    except ParseError:
        if not name.startswith(("assert", *_QUERIES)) or _names_a_rival(cursor.tokens, symbols):
            raise
        return None
    if name == "set-option":
        _set_option(command, cursor, symbols, is_late)
    return command


def _doubt_about_extent(token: str, cursor: Cursor) -> tuple[str, str, str] | None:
    """A token that may end elsewhere can hide whole commands."""
    if token[0] == "|" and token.endswith("\\|"):
        return "a backslash before a bar", "the end of a symbol", "an escaped bar"
    if token[0] == "'" and any(char in token for char in '()";|'):
        before = [one for one, other in zip(cursor.tokens, cursor.tokens[1:]) if other == token]
        if not before or not all(one.startswith("re.from_") for one in before):
            return "text between apostrophes", "OSTRICH's literal", "several tokens"
    return None


def _doubt_about_meaning(token: str, symbols: Symbols) -> tuple[str, str, str] | None:
    first = token[0]
    if first == '"':
        for char in "" if token.isascii() else token:
            # A larger alphabet has no escapes for its further characters.
            if not char.isascii() and not MAX_CHAR < ord(char) <= symbols.last_character:
                return f"a raw {char!r} in a literal", f"\\u{{{ord(char):x}}}", "its bytes"
        if "\n" in token or "\r" in token:
            return "a raw line break in a literal", "\\u{a}", "\\u{d}\\u{a}"
    elif first == "|":
        if symbol_name(token) in RESERVED and token in {*symbols.functions, *symbols.overloads}:
            return token, "a symbol", "the reserved word"
    elif first not in ":#'" and (":" in token or "#" in token or _starts_with_number(token)):
        return f"'{token}'", "one symbol", "two tokens"
    if token in PREDEFINED and token not in _FREE_SORTS:
        own, usual = symbols.sorts.get(token), PREDEFINED[token]
        if own is not None and own.arity == usual.arity and own.body != usual.body:
            return f"'{token}'", "the script's sort", "the theory's"
    elif token in symbols.kept_sorts and (token in _FREE_SORTS or token == "List"):
        return f"'{token}'", "a sort from before reset-assertions", "the theory's"
    return None


def _starts_with_number(token: str) -> bool:
    return token[0] == "-" and token[1:2].isdigit() and not is_numeral(token.replace(".", "", 1))


def _names_a_rival(tokens: list[str], symbols: Symbols) -> bool:
    """Whether a later use of one of the command's labels could be read as something else."""
    labels = [symbol_spelling(name) for key, name in zip(tokens, tokens[1:]) if key == ":named"]
    return any(is_known(one) or one in symbols.overloads or one in symbols.kept for one in labels)


def _set_option(command: Command, cursor: Cursor, symbols: Symbols, is_late: bool) -> None:
    option, value = command.words[0].replace("_", "-"), command.words[1]
    if _FIXED_OPTIONS.get(option, value.strip('"')) != value.strip('"'):
        raise cursor.ambiguity(option, "it changes what terms mean", "it is refused", 2)
    if option in (":global-declarations", ":global-decls"):
        if value not in ("true", "false") or ((value == "true") != symbols.are_global and is_late):
            raise cursor.ambiguity(f"{option} {value} here", "it is obeyed", "it is refused", 2)
        symbols.are_global = value == "true"
