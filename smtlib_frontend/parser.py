"""Expressions to commands."""

from __future__ import annotations

from smtlib_frontend.cursor import Cursor
from smtlib_frontend.errors import ParseError, SortError
from smtlib_frontend.hints import Final, Iterable
from smtlib_frontend.lexer import Expression, read_expressions
from smtlib_frontend.operators import BOOL
from smtlib_frontend.sort_parser import read_sort_definition
from smtlib_frontend.spelling import spell_symbol, symbol_name
from smtlib_frontend.symbols import Symbols
from smtlib_frontend.term_parser import TermParser
from smtlib_frontend.terms import Term, application, bound_variable, variable

# The form of each command's arguments.
COMMANDS: Final = {
    "assert": "formula",
    "assert-soft": "objective",
    "check-sat": "formulas",
    "check-sat-assuming": "formula list",
    "check-sat-using": "anything",
    "declare-const": "declaration",
    "declare-datatype": "sort declaration",
    "declare-datatypes": "sort declaration",
    "declare-fun": "declaration",
    "declare-sort": "sort declaration",
    "define-const": "definition",
    "define-fun": "definition",
    "define-fun-rec": "recursive definition",
    "define-funs-rec": "recursive definition",
    "define-sort": "sort definition",
    "echo": "text",
    "eval": "term",
    "exit": "nothing",
    "get-assertions": "nothing",
    "get-assignment": "nothing",
    "get-info": "keyword",
    "get-model": "nothing",
    "get-objectives": "nothing",
    "get-option": "keyword",
    "get-proof": "nothing",
    "get-unsat-assumptions": "nothing",
    "get-unsat-core": "nothing",
    "get-value": "term list",
    "maximize": "objective",
    "minimize": "objective",
    "pop": "levels",
    "push": "levels",
    "reset": "nothing",
    "reset-assertions": "nothing",
    "set-info": "attribute",
    "set-logic": "symbol",
    "set-option": "attribute",
}


class Command:
    """`words` are the arguments as text, one for each of the `terms` if there are any.

    An assertion has no words but the name that it is given, if it is given one.
    The `axioms` are what a definition asserts.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.terms: list[Term] = []
        self.words: list[str] = []
        self.axioms: list[Term] = []
        self.levels = 1


def parse_command(expression: Expression, symbols: Symbols) -> Command:
    """Read a command, and apply to `symbols` what it declares, defines, pushes or pops."""
    cursor = Cursor(expression)
    if expression.unclosed:
        index = 0 if expression.unclosed == "parenthesis" else len(cursor.tokens) - 1
        raise cursor.error(f"this {expression.unclosed} is never closed", index)
    if not cursor.accept("("):
        raise cursor.expected("'(' to start a command")
    command = Command(cursor.symbol())
    parser = TermParser(cursor, symbols)
    form = COMMANDS.get(command.name)
    if form is None:
        raise cursor.unknown("command", 1, COMMANDS)
    if form == "declaration":
        _declare(parser, command.name == "declare-fun")
    elif form == "definition":
        _define(parser, command.name == "define-fun")
    elif form == "sort definition":
        read_sort_definition(cursor, symbols)
    elif form == "levels":
        _change_level(command, cursor, symbols)
    elif form in ("objective", "recursive definition", "sort declaration"):
        _read_rare_command(command, form, parser)
    else:
        _read_arguments(command, form, parser)
        cursor.expect(")")
    if symbols.has_partial_terms:
        _require_values(command, cursor, symbols)
    for label, term in parser.labels.items():
        symbols.define(label, [], term)
        symbols.labels[label] = term
    return command


def parse_assertions(text: str) -> list[Term]:
    """The assertions that are in force at the end of a script."""
    symbols = Symbols()
    assertions: list[Term] = []
    for expression in read_expressions(text):
        command = parse_command(expression, symbols)
        for formula in command.axioms + (command.terms if command.name == "assert" else []):
            symbols.trail.append(assertions, formula)
        if command.name in ("reset", "reset-assertions"):
            symbols, assertions = Symbols(), []
    return assertions


def parse_term(text: str, symbols: Iterable[Term] | dict[str, Term] = ()) -> Term:
    """One term over the given variables, or over the terms that a dict gives names to."""
    table = Symbols()
    named = symbols if isinstance(symbols, dict) else {term.text: term for term in symbols}
    for name, term in named.items():
        table.constants[spell_symbol(name)] = term
    expressions = read_expressions(text)
    if len(expressions) != 1 or expressions[0].unclosed:
        raise ParseError("line 1 column 1: expected one complete term")
    return TermParser(Cursor(expressions[0]), table).term()


def _read_rare_command(command: Command, form: str, parser: TermParser) -> None:
    if form == "objective":
        from smtlib_frontend.objective_parser import read_objective

        command.terms, command.words = read_objective(parser, command.name == "assert-soft")
    elif form == "recursive definition":
        from smtlib_frontend.recursion import read_definitions

        command.axioms = read_definitions(parser, command.name == "define-funs-rec")
    else:
        from smtlib_frontend.datatype_parser import read_declaration

        read_declaration(command.name, parser.cursor, parser.symbols)


def _require_values(command: Command, cursor: Cursor, symbols: Symbols) -> None:
    """Let the command's formulas hold only if they have a value."""
    from smtlib_frontend.dialects.partial import is_true, require_total

    try:
        require_total(command.terms if command.name.endswith("imize") else command.axioms)
        if command.name.startswith(("assert", "check-sat")):
            command.terms = [is_true(term) for term in command.terms]
    except SortError as error:
        symbols.retract([name for name, axiom in symbols.axioms.items() if axiom in command.axioms])
        raise cursor.error(str(error), 0) from None


def _read_arguments(command: Command, form: str, parser: TermParser) -> None:
    cursor = parser.cursor
    if form == "formula":
        command.terms.append(parser.term_of_sort(BOOL))
        if parser.labels:
            command.words = [name for name, t in parser.labels.items() if t is command.terms[0]]
    elif form == "formulas":
        while cursor.peek() != ")":
            _read_term(command, parser, BOOL)
    elif form == "formula list" or form == "term list":
        cursor.expect("(")
        while not cursor.accept(")"):
            _read_term(command, parser, BOOL if form == "formula list" else None)
    elif form == "term":
        _read_term(command, parser, None)
        while cursor.peek() != ")":
            cursor.keyword()
            cursor.attribute_value()
    elif form == "attribute":
        command.words = [cursor.keyword(), cursor.attribute_value()]
    elif form == "keyword":
        command.words = [cursor.keyword()]
    elif form == "symbol":
        command.words = [cursor.symbol()]
    elif form == "text":
        if cursor.peek()[0] != '"':
            raise cursor.expected("a string literal")
        command.words = [cursor.take()]
    elif form == "anything":
        cursor.at = len(cursor.tokens) - 1


def _read_term(command: Command, parser: TermParser, sort: str | None) -> None:
    start = parser.cursor.at
    command.terms.append(parser.term() if sort is None else parser.term_of_sort(sort))
    command.words.append(parser.cursor.text_from(start))


def _declare(parser: TermParser, has_parameters: bool) -> None:
    cursor = parser.cursor
    spelling = parser.new_symbol()
    parameters = []
    if has_parameters:
        cursor.expect("(")
        while not cursor.accept(")"):
            parameters.append(bound_variable("x", parser.sort()))
    name, sort = symbol_name(spelling), parser.sort()
    cursor.expect(")")
    term = application(name, sort, parameters) if parameters else variable(name, sort)
    parser.symbols.define(spelling, parameters, term)
    parser.symbols.declared[spelling] = term


def _define(parser: TermParser, has_parameters: bool) -> None:
    spelling = parser.new_symbol()
    parameters = parser.bind_variables([]) if has_parameters else []
    body = parser.term_of_sort(parser.sort())
    parser.cursor.expect(")")
    if spelling in parser.labels:
        raise parser.cursor.error(f"'{spelling}' is defined twice", 2)
    parser.symbols.define(spelling, parameters, body)


def _change_level(command: Command, cursor: Cursor, symbols: Symbols) -> None:
    if cursor.peek() != ")":
        command.levels = cursor.numeral()
    cursor.expect(")")
    if command.name == "push":
        symbols.push(command.levels)
    elif command.levels <= symbols.level:
        symbols.pop(command.levels)
    else:
        raise cursor.error("pop exceeds the number of pushed levels", 1)
