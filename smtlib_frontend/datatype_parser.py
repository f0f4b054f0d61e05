"""Tokens to declared sorts, datatypes and `match`."""

from __future__ import annotations

from smtlib_frontend.apply import coerced
from smtlib_frontend.build import ite
from smtlib_frontend.cursor import Cursor
from smtlib_frontend.datatypes import DatatypeFunctions, is_constructor, select
from smtlib_frontend.errors import SortError
from smtlib_frontend.hints import Callable, Final, Sequence
from smtlib_frontend.sort_parser import read_new_sort, read_parameters, read_sort
from smtlib_frontend.sorts import (
    REAL,
    Declaration,
    Field,
    constructors_by_name,
    declare_datatypes,
    declare_sort,
    instantiate,
    kind,
    parameter,
    sibling,
)
from smtlib_frontend.spelling import print_sort, spell_symbol, symbol_name
from smtlib_frontend.symbols import SortDefinition, Symbols
from smtlib_frontend.terms import Term

_MOST_PARAMETERS: Final = 100


def read_declaration(command: str, cursor: Cursor, symbols: Symbols) -> None:
    try:
        if command == "declare-sort":
            name = read_new_sort(cursor, symbols, [])
            arity = 0 if cursor.peek() == ")" else _arity(cursor)
            cursor.expect(")")
            symbols.define_sort(name, _definition(declare_sort(symbol_name(name), arity), arity))
            return
        reader = _GroupReader(cursor, symbols)
        group = reader.single() if command == "declare-datatype" else reader.several()
        cursor.expect(")")
        _define(group, symbols)
    except SortError as error:
        raise cursor.error(str(error), 1) from None


def _define(group: Sequence[Declaration], symbols: Symbols) -> None:
    for head, (name, arity, cases) in zip(declare_datatypes(group), group):
        symbols.define_sort(spell_symbol(name), _definition(head, arity))
        functions = DatatypeFunctions(head, arity)
        for case, fields in cases:
            symbols.overload(spell_symbol(case), functions.constructor)
            symbols.overload(spell_symbol("is-" + case), functions.tester)
            for selector, _ in fields:
                symbols.overload(spell_symbol(selector), functions.selector)


class _GroupReader:
    """Reads datatypes that are declared together."""

    def __init__(self, cursor: Cursor, symbols: Symbols) -> None:
        self._cursor = cursor
        self._symbols = symbols
        self._names: list[str] = []
        self._arities: list[int] = []

    def single(self) -> list[Declaration]:
        cursor = self._cursor
        self._names.append(read_new_sort(cursor, self._symbols, []))
        start = cursor.at
        has_parameters = cursor.accept("(") and cursor.accept("par")
        self._arities.append(len(read_parameters(cursor)) if has_parameters else 0)
        cursor.at = start
        return [self._datatype(0)]

    def several(self) -> list[Declaration]:
        cursor = self._cursor
        if cursor.tokens[cursor.at + 1 : cursor.at + 2] != ["("]:
            return self._before_version_2_6()
        cursor.expect("(")
        while cursor.accept("("):
            self._names.append(read_new_sort(cursor, self._symbols, self._names))
            self._arities.append(_arity(cursor))
            cursor.expect(")")
        cursor.expect(")")
        cursor.expect("(")
        group = [self._datatype(place) for place in range(len(self._names))]
        cursor.expect(")")
        return group

    def _datatype(self, place: int) -> Declaration:
        cursor, name = self._cursor, self._names[place]
        start = cursor.at
        cursor.expect("(")
        has_parameters = cursor.accept("par")
        parameters = read_parameters(cursor) if has_parameters else []
        if len(parameters) != self._arities[place]:
            raise cursor.error(f"the sort {name} has {self._arities[place]} parameters", start)
        if has_parameters:
            cursor.expect("(")
        cases = self._constructors(self._scope(parameters))
        if has_parameters:
            cursor.expect(")")
        return symbol_name(name), len(parameters), cases

    def _before_version_2_6(self) -> list[Declaration]:
        """`(T ...) ((name constructor ...) ...)`, where a name alone implies the parameters."""
        cursor = self._cursor
        parameters = read_parameters(cursor)
        cursor.expect("(")
        start = cursor.at
        while cursor.accept("("):
            self._names.append(read_new_sort(cursor, self._symbols, self._names))
            self._arities.append(len(parameters))
            cursor.at -= 2
            cursor.skip()
        cursor.at = start
        scope = self._scope(parameters)
        for name in self._names:
            scope[name].has_implied_arguments = True
        group: list[Declaration] = []
        while cursor.accept("("):
            group.append((symbol_name(cursor.symbol()), len(parameters), self._constructors(scope)))
        cursor.expect(")")
        return group

    def _scope(self, parameters: list[str]) -> dict[str, SortDefinition]:
        scope = {n: _definition(sibling(i), self._arities[i]) for i, n in enumerate(self._names)}
        return scope | {name: SortDefinition(0, parameter(i)) for i, name in enumerate(parameters)}

    def _constructors(self, scope: dict[str, SortDefinition]) -> list[tuple[str, list[Field]]]:
        cursor = self._cursor
        cases = []
        while not cursor.accept(")"):
            has_fields = cursor.accept("(")
            start = cursor.at
            name, fields = cursor.symbol(), []
            while has_fields and not cursor.accept(")"):
                cursor.expect("(")
                selector = symbol_name(cursor.symbol())
                fields.append((selector, read_sort(cursor, self._symbols, scope)))
                cursor.expect(")")
            if not fields and name in self._symbols.constants and self._symbols.is_taken(name):
                raise cursor.error(f"'{name}' is already declared", start)
            cases.append((symbol_name(name), fields))
        return cases


class MatchReader:
    """Is given the subject of a `match`, and then the body of each case."""

    def __init__(
        self,
        cursor: Cursor,
        bind: Callable[[list[str], list[Term], int], None],
        unbind: Callable[[list[str]], None],
    ) -> None:
        self._cursor, self._bind, self._unbind = cursor, bind, unbind
        self._start = cursor.at - 1
        self._subject: Term | None = None
        self._names: list[str] = []
        # The constructor of each case, or None for a pattern that is a variable.
        self._patterns: list[str | None] = []
        self._bodies: list[Term] = []

    def resume(self, term: Term) -> Term | None:
        """The whole term, or None if a body comes next."""
        cursor = self._cursor
        if self._subject is None:
            if kind(term.sort) != "datatype":
                raise cursor.error(f"cannot match on {print_sort(term.sort)}", self._start)
            self._subject = term
            cursor.expect("(")
        else:
            self._bodies.append(term)
            self._unbind(self._names)
            cursor.expect(")")
            if cursor.accept(")"):
                cursor.expect(")")
                return self._choice(self._subject)
        cursor.expect("(")
        self._read_pattern(self._subject)
        return None

    def _read_pattern(self, subject: Term) -> None:
        cursor = self._cursor
        cases = constructors_by_name(subject.sort)
        has_fields = cursor.accept("(")
        start = cursor.at
        words = [cursor.take() if cursor.peek() == "_" else cursor.symbol()]
        while has_fields and not cursor.accept(")"):
            words.append(cursor.take() if cursor.peek() == "_" else cursor.symbol())
        case = cases.get(symbol_name(words[0]))
        if case is None and has_fields:
            raise cursor.unknown("constructor", start, [spell_symbol(name) for name in cases])
        if case is None:
            bindings = [(words[0], subject)]
        elif len(words) - 1 == len(case.fields):
            bindings = [(w, select(s, subject)) for w, (s, _) in zip(words[1:], case.fields)]
        else:
            raise cursor.error(f"{words[0]} has {len(case.fields)} fields", start)
        self._patterns.append(None if case is None else case.name)
        self._names = [name for name, _ in bindings if name != "_"]
        self._bind(self._names, [term for name, term in bindings if name != "_"], start)

    def _choice(self, subject: Term) -> Term:
        cursor = self._cursor
        patterns = set(self._patterns)
        missing = [name for name in constructors_by_name(subject.sort) if name not in patterns]
        if missing and None not in patterns:
            raise cursor.error(f"this match has no case for {missing[0]}", self._start)
        bodies = self._bodies
        if any(body.sort == REAL for body in bodies):
            bodies = [coerced(body, REAL) for body in bodies]
        result = bodies[-1]
        for name, body in zip(self._patterns[::-1], bodies[::-1]):
            if body.sort != result.sort:
                raise cursor.error("the cases of a match must have one sort", self._start)
            result = body if name is None else ite(is_constructor(name, subject), body, result)
        return result


def _arity(cursor: Cursor) -> int:
    arity = cursor.numeral()
    if arity > _MOST_PARAMETERS:
        raise cursor.error(f"a sort has at most {_MOST_PARAMETERS} parameters", cursor.at - 1)
    return arity


def _definition(head: str, arity: int) -> SortDefinition:
    return SortDefinition(arity, instantiate(head, [parameter(place) for place in range(arity)]))
