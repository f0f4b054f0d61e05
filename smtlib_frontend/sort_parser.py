"""Tokens to sorts."""

from __future__ import annotations

from smtlib_frontend.cursor import Cursor
from smtlib_frontend.errors import SortError
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import REGLAN, STRING
from smtlib_frontend.symbols import SortDefinition, Symbols

_DEEPEST_SORT: Final = 100

# A script may give these names another meaning. `#p0` is the first parameter, as in `sorts`.
PREDEFINED: Final = {
    "Real": SortDefinition(0, "Real"),
    "Char": SortDefinition(0, "Unicode"),
    "Unicode": SortDefinition(0, "Unicode"),
    "RoundingMode": SortDefinition(0, "RoundingMode"),
    "Float16": SortDefinition(0, "(_ FloatingPoint 5 11)"),
    "Float32": SortDefinition(0, "(_ FloatingPoint 8 24)"),
    "Float64": SortDefinition(0, "(_ FloatingPoint 11 53)"),
    "Float128": SortDefinition(0, "(_ FloatingPoint 15 113)"),
    "Array": SortDefinition(2, "(Array #p0 #p1)"),
    "Seq": SortDefinition(1, "(Seq #p0)"),
    "Set": SortDefinition(1, "(Array #p0 Bool)"),
    "RegEx": SortDefinition(1, REGLAN),
}


def read_sort(
    cursor: Cursor, symbols: Symbols, scope: dict[str, SortDefinition], depth: int = 0
) -> str:
    """`scope` has the names that only the definition being read can use."""
    if depth > _DEEPEST_SORT:
        raise cursor.error(f"sorts may nest at most {_DEEPEST_SORT} deep", cursor.at)
    has_arguments = cursor.accept("(")
    is_indexed = has_arguments and cursor.accept("_")
    start = cursor.at
    name = cursor.symbol()
    try:
        if is_indexed and (name == "BitVec" or name == "FloatingPoint"):
            return _indexed_sort(cursor, name)
        definition = scope.get(name) or _definition(cursor, symbols, name)
        args = []
        while has_arguments and not cursor.accept(")"):
            args.append(read_sort(cursor, symbols, scope, depth + 1))
        if definition is PREDEFINED["RegEx"] and args != [STRING]:
            raise SortError("only regular expressions over String are supported")
        if len(args) != definition.arity and (args or not definition.has_implied_arguments):
            raise SortError(f"the sort {name} has {definition.arity} parameters")
        if not args or "#" not in definition.body:
            return definition.body
        from smtlib_frontend.sorts import with_arguments

        return with_arguments(definition.body, args)
    except SortError as error:
        raise cursor.error(str(error), start) from None


def read_sort_definition(cursor: Cursor, symbols: Symbols) -> None:
    """`name (parameter ...) sort)`"""
    name = read_new_sort(cursor, symbols, [])
    scope = {each: SortDefinition(0, f"#p{i}") for i, each in enumerate(read_parameters(cursor))}
    body = read_sort(cursor, symbols, scope)
    cursor.expect(")")
    symbols.define_sort(name, SortDefinition(len(scope), body))


def read_new_sort(cursor: Cursor, symbols: Symbols, siblings: list[str]) -> str:
    name = cursor.symbol()
    if symbols.is_taken(name, True) or name in siblings:
        raise cursor.error("this names a sort that already exists", cursor.at - 1)
    return name


def read_parameters(cursor: Cursor) -> list[str]:
    names: dict[str, None] = {}
    cursor.expect("(")
    while not cursor.accept(")"):
        name = cursor.symbol()
        if name in names:
            raise cursor.error("a name is bound twice", cursor.at - 1)
        names[name] = None
    return list(names)


def _definition(cursor: Cursor, symbols: Symbols, name: str) -> SortDefinition:
    if name == "List" and name not in symbols.sorts:
        from smtlib_frontend.datatypes import built_in_list

        return SortDefinition(1, f"({built_in_list()} #p0)")
    definition = symbols.sorts.get(name) or PREDEFINED.get(name)
    if definition is None:
        raise cursor.unknown("sort", cursor.at - 1, [*symbols.sorts, *PREDEFINED])
    return definition


def _indexed_sort(cursor: Cursor, name: str) -> str:
    from smtlib_frontend.sorts import bit_vector_sort, float_sort

    first = cursor.numeral()
    sort = bit_vector_sort(first) if name == "BitVec" else float_sort(first, cursor.numeral())
    cursor.expect(")")
    return sort
