"""Tokens to terms, without recursion."""

from __future__ import annotations

from itertools import chain

from smtlib_frontend.apply import OPERATORS, apply_operator, check_sorts
from smtlib_frontend.cursor import Cursor
from smtlib_frontend.decimal import from_decimal
from smtlib_frontend.errors import ParseError, SortError
from smtlib_frontend.hints import Final
from smtlib_frontend.native import let_others_run
from smtlib_frontend.operators import BOOL, INT, MAX_CHAR, REGLAN, Op
from smtlib_frontend.sort_parser import read_sort
from smtlib_frontend.spelling import (
    HEX_DIGITS,
    foreign_character,
    is_numeral,
    string_value,
    symbol_name,
)
from smtlib_frontend.symbols import Function, Symbols
from smtlib_frontend.terms import Term, fresh, integer, make, make_from, string
from smtlib_frontend.walk import variables

# Converting a numeral takes more than linear time.
MAX_NUMERAL_DIGITS: Final = 1_000_000

_TOKENS_BETWEEN_PAUSES: Final = 256

# What a frame does with the next term that is read.
_ARGUMENT: Final = 0
_INDEXED_ARGUMENT: Final = 1
_BINDING: Final = 2
_LET_BODY: Final = 3
_QUANTIFIER_BODY: Final = 4
_ANNOTATED: Final = 5

# The least and the greatest number of indices.
_INDEXED: Final = {"re.loop": (1, 2), "re.^": (1, 1), "divisible": (1, 1)}


class _Frame:
    """An open parenthesis. `head` is the index of the token that says what it is."""

    __slots__ = ("head", "names", "role", "terms")

    def __init__(self, role: int, head: int) -> None:
        self.role = role
        self.head = head
        self.terms: list[Term] = []
        self.names: list[str] | None = None


class TermParser:
    """Reads the terms of one command."""

    def __init__(self, cursor: Cursor, symbols: Symbols) -> None:
        self.cursor = cursor
        self.symbols = symbols
        # The `:named` terms; they are defined only if the whole command is accepted.
        self.labels: dict[str, Term] = {}
        self._bound: dict[str, list[Term]] = {}
        self._open_variables: set[Term] = set()
        self._expansions: dict[tuple[Function, tuple[Term, ...]], Term] = {}
        self._expanded = 0

    def term(self) -> Term:
        cursor = self.cursor
        frames: list[_Frame] = []
        while True:
            token = cursor.take()
            if cursor.at % _TOKENS_BETWEEN_PAUSES == 0:
                let_others_run()
            term: Term | None
            if token == "(":
                term = self._open(frames)
            elif token != ")":
                term = self._atom(token)
            elif frames and frames[-1].role <= _INDEXED_ARGUMENT:
                term = self._apply(frames.pop())
            else:
                cursor.at -= 1
                raise cursor.expected("a term")
            while term is not None:
                if not frames:
                    return term
                frame = frames[-1]
                if frame.role <= _INDEXED_ARGUMENT:
                    frame.terms.append(term)
                    break
                term = self._continue(frame, term)
                if term is not None:
                    frames.pop()

    def term_of_sort(self, sort: str) -> Term:
        start = self.cursor.at
        term = self.term()
        if term.sort != sort:
            raise self.cursor.error(f"expected a term of sort {sort}, not {term.sort}", start)
        return term

    def sort(self) -> str:
        return read_sort(self.cursor, self.symbols, [])

    def bind_variables(self, names: list[str]) -> list[Term]:
        """Read `((name sort) ...)` into `names`, and bring fresh variables into scope."""
        cursor = self.cursor
        start = cursor.at
        bound = []
        cursor.expect("(")
        while cursor.accept("("):
            names.append(cursor.symbol())
            bound.append(fresh(symbol_name(names[-1]), self.sort()))
            cursor.expect(")")
        cursor.expect(")")
        self._bind(names, bound, start)
        self._open_variables.update(bound)
        return bound

    def new_symbol(self) -> str:
        spelling = self.cursor.symbol()
        if self.symbols.is_taken(spelling) or spelling in self.labels:
            raise self.cursor.error(f"'{spelling}' is already declared", self.cursor.at - 1)
        return spelling

    def _atom(self, token: str) -> Term:
        if self._bound:
            meanings = self._bound.get(token)
            if meanings is not None:
                return meanings[-1]
        constant = self.symbols.constants.get(token)
        if constant is not None:
            return constant
        if token[0] == '"':
            return self._string(token)
        if is_numeral(token) and len(token) <= MAX_NUMERAL_DIGITS:
            return integer(from_decimal(token))
        if token in self.labels:
            return self.labels[token]
        raise self._bad_atom(token, self.cursor.at - 1)

    def _string(self, token: str) -> Term:
        foreign = foreign_character(token)
        if foreign is not None:
            from smtlib_frontend.diagnosis import describe_character

            message = f"{describe_character(foreign)} is past U+2FFFF, SMT-LIB's last character"
            raise self.cursor.error(message, self.cursor.at - 1)
        return string(string_value(token))

    def _bad_atom(self, token: str, index: int) -> ParseError:
        if is_numeral(token):
            message = f"a numeral may have at most {MAX_NUMERAL_DIGITS} digits"
        elif is_numeral(token.replace(".", "", 1)):
            message = "unsupported decimal: reals are not supported"
        elif token.startswith(("#x", "#b")):
            message = "unsupported literal: bit-vectors are not supported"
        elif token[0] == "'":
            message = "a string literal is written between double quotes"
        elif token in self.symbols.functions or token in OPERATORS:
            message = f"the function '{token}' needs arguments"
        else:
            known = chain(self._bound, reversed(self.symbols.constants))
            return self.cursor.unknown("symbol", index, known)
        return self.cursor.error(message, index)

    def _open(self, frames: list[_Frame]) -> Term | None:
        """After a parenthesis: a whole constant, or else None and one more frame."""
        cursor = self.cursor
        frame = _Frame(_ARGUMENT, cursor.at)
        head = cursor.take()
        if head in OPERATORS or head in self.symbols.functions or head == "seq.unit":
            pass
        elif head == "let":
            frame.role = _BINDING
            cursor.expect("(")
            cursor.expect("(")
            frame.names = [cursor.symbol()]
        elif head == "forall" or head == "exists":
            frame.role = _QUANTIFIER_BODY
            frame.names = []
            frame.terms = self.bind_variables(frame.names)
        elif head == "!":
            frame.role = _ANNOTATED
        elif head == "(":
            frame = self._open_indexed()
        elif head == "_":
            return self._character()
        elif head == "as":
            return self._qualified()
        elif head in self.symbols.constants or head in self._bound:
            raise cursor.error(f"'{head}' is not a function", frame.head)
        else:
            cursor.at -= 1
            cursor.symbol()
            raise cursor.unknown("function", frame.head, chain(OPERATORS, self.symbols.functions))
        frames.append(frame)
        return None

    def _open_indexed(self) -> _Frame:
        cursor = self.cursor
        if not cursor.accept("as"):
            cursor.expect("_")
        frame = _Frame(_INDEXED_ARGUMENT, cursor.at)
        name = cursor.symbol()
        if name not in _INDEXED:
            raise cursor.unknown("indexed function", frame.head, _INDEXED)
        least, most = _INDEXED[name]
        while len(frame.terms) < least or (len(frame.terms) < most and cursor.peek() != ")"):
            frame.terms.append(integer(cursor.numeral()))
        cursor.expect(")")
        return frame

    def _character(self) -> Term:
        cursor = self.cursor
        start = cursor.at
        if cursor.symbol() not in ("char", "Char"):
            raise cursor.unknown("indexed constant", start, ["char"])
        digits = cursor.peek()[2:]
        if cursor.peek().startswith("#x") and digits and not digits.strip(HEX_DIGITS):
            code = int(cursor.take()[2:], 16)
        else:
            code = cursor.numeral()
        if code > MAX_CHAR:
            raise cursor.error("a character's code is at most #x2FFFF", start + 1)
        cursor.expect(")")
        return string(chr(code))

    def _qualified(self) -> Term:
        cursor = self.cursor
        start = cursor.at
        name = cursor.symbol()
        term = string("") if name == "seq.empty" else self._atom(name)
        sort = self.sort()
        if term.sort != sort:
            raise cursor.error(f"'{name}' is {term.sort}, not {sort}", start)
        cursor.expect(")")
        return term

    def _apply(self, frame: _Frame) -> Term:
        name = self.cursor.tokens[frame.head]
        args = frame.terms
        try:
            if frame.role == _INDEXED_ARGUMENT:
                count = 1 if self.cursor.tokens[frame.head + 2] == ")" else 2
                return _apply_indexed(name, args[:count], args[count:])
            function = self.symbols.functions.get(name)
            if function is None:
                return _unit(args) if name == "seq.unit" else apply_operator(OPERATORS[name], args)
            check_sorts(name, function.sorts, args)
        except SortError as error:
            raise self.cursor.error(str(error), frame.head) from None
        return self._expand(function, args, frame.head)

    def _expand(self, function: Function, args: list[Term], index: int) -> Term:
        call = (function, tuple(args))
        if call not in self._expansions:
            self._expanded += len(function.changing)
            limit = self.symbols.expansion_limit + 10 * len(self.cursor.tokens)
            if self._expanded > limit:
                raise self.cursor.error(f"defined functions expand to over {limit} terms", index)
            self._expansions[call] = function.expand(args)
        return self._expansions[call]

    def _continue(self, frame: _Frame, term: Term) -> Term | None:
        """Give `term` to a binder or an annotation: its result, or None if it needs more."""
        cursor = self.cursor
        names = frame.names
        if names is None:
            self._attributes(term)
            return term
        cursor.expect(")")
        if frame.role == _BINDING:
            frame.terms.append(term)
            if cursor.accept("("):
                names.append(cursor.symbol())
            else:
                cursor.expect(")")
                self._bind(names, frame.terms, frame.head)
                frame.role = _LET_BODY
            return None
        for name in names:
            self._bound[name].pop()
            if not self._bound[name]:
                del self._bound[name]
        if frame.role == _LET_BODY:
            return term
        if term.sort != BOOL:
            raise cursor.error(f"a quantifier's body must be Bool, not {term.sort}", frame.head)
        self._open_variables.difference_update(frame.terms)
        quantifier: Op = "forall" if cursor.tokens[frame.head] == "forall" else "exists"
        return make_from(quantifier, [*frame.terms, term]) if names else term

    def _bind(self, names: list[str], terms: list[Term], index: int) -> None:
        if len(names) > 1 and len(set(names)) < len(names):
            raise self.cursor.error("a name is bound twice", index)
        for name, term in zip(names, terms):
            self._bound.setdefault(name, []).append(term)

    def _attributes(self, term: Term) -> None:
        cursor = self.cursor
        while not cursor.accept(")"):
            if cursor.keyword() != ":named":
                cursor.attribute_value()
            elif self._open_variables and not self._open_variables.isdisjoint(variables([term])):
                raise cursor.error("a named term cannot use a bound variable", cursor.at)
            else:
                self.labels[self.new_symbol()] = term


def _apply_indexed(name: str, indices: list[Term], args: list[Term]) -> Term:
    if name == "divisible":
        check_sorts(name, (INT,), args)
        if indices[0].number == 0:
            raise SortError("the index of divisible must be positive")
        return make("=", make("mod", args[0], indices[0]), integer(0))
    check_sorts(name, (REGLAN,), args)
    return apply_operator("re.loop", args + (indices * 2 if name == "re.^" else indices))


def _unit(args: list[Term]) -> Term:
    """z3 writes a string of one character as `(seq.unit (_ Char 65))`."""
    if len(args) != 1 or len(args[0].text) != 1 or args[0].op != "string":
        raise SortError("sequences other than strings are not supported")
    return args[0]
