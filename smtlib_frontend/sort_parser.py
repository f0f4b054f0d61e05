"""Tokens to sorts."""

from __future__ import annotations

from smtlib_frontend.cursor import Cursor
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import REGLAN, STRING
from smtlib_frontend.symbols import Symbols

_DEEPEST_SORT: Final = 100


def read_sort(cursor: Cursor, symbols: Symbols, parameters: list[str], depth: int = 0) -> str:
    """A sort, or one of the `parameters` of the sort that is being defined."""
    if depth > _DEEPEST_SORT:
        raise cursor.error(f"sorts may nest at most {_DEEPEST_SORT} deep", cursor.at)
    has_arguments = cursor.accept("(")
    if has_arguments:
        cursor.accept("_")
    start = cursor.at
    name = cursor.symbol()
    if name in parameters and not has_arguments:
        return name
    if has_arguments and name == "Seq" and (cursor.accept("Char") or cursor.accept("Unicode")):
        cursor.expect(")")
        return STRING
    definition = symbols.sorts.get(name)
    if definition is None and not (has_arguments and name == "RegEx"):
        raise cursor.unknown("sort", start, symbols.sorts)
    args = []
    while has_arguments and not cursor.accept(")"):
        args.append(read_sort(cursor, symbols, parameters, depth + 1))
    if definition is None:
        if args != [STRING]:
            raise cursor.error("only regular expressions over String are supported", start)
        return REGLAN
    if len(args) != len(definition.parameters):
        raise cursor.error(f"the sort {name} has {len(definition.parameters)} parameters", start)
    return dict(zip(definition.parameters, args)).get(definition.body, definition.body)
