"""Tokens to terms, without recursion."""

from __future__ import annotations

from itertools import chain

from smtlib_frontend.apply import OPERATORS, Call, apply_operator
from smtlib_frontend.build import is_quantifier
from smtlib_frontend.cursor import Cursor, symbol_spelling
from smtlib_frontend.decimal import from_decimal
from smtlib_frontend.errors import ParseError, SortError
from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.native import let_others_run
from smtlib_frontend.operators import BOOL, INT, Op
from smtlib_frontend.resolution import MAX_NUMERAL_DIGITS, Resolver
from smtlib_frontend.sort_parser import read_sort
from smtlib_frontend.spelling import (
    foreign_character,
    is_numeral,
    print_sort,
    string_value,
    symbol_name,
)
from smtlib_frontend.symbols import Symbols
from smtlib_frontend.terms import Term, bound_variable, integer, string
from smtlib_frontend.walk import free_variables, postorder

_TOKENS_BETWEEN_PAUSES: Final = 256

# What a frame does with the next term that is read.
_ARGUMENT: Final = 0
_BINDING: Final = 1
_LET_BODY: Final = 2
_BINDER_BODY: Final = 3
# Gives it to `resume`, or else reads its attributes.
_DELEGATED: Final = 4


class _Frame:
    """An open parenthesis. `head` is the index of the token that says what it is."""

    __slots__ = ("call", "head", "names", "resume", "role", "terms")

    def __init__(self, role: int, head: int) -> None:
        self.role = role
        self.head = head
        self.terms: list[Term] = []
        self.names: list[str] | None = None
        # For a function that has indices or a sort.
        self.call: Call | None = None
        self.resume: Callable[[Term], Term | None] | None = None


class TermParser:
    """Reads the terms of one command."""

    def __init__(self, cursor: Cursor, symbols: Symbols) -> None:
        self.cursor = cursor
        self.symbols = symbols
        # The `:named` terms; they are defined only if the whole command is accepted.
        self.labels: dict[str, Term] = {}
        self._bound: dict[str, list[Term]] = {}
        self._resolver = Resolver(cursor, symbols)
        self._has_rivals = symbols.is_strict or len(symbols.kept) > 0
        self._triggers: dict[Term, list[list[Term]]] = {}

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
            elif frames and frames[-1].role == _ARGUMENT:
                term = self._apply(frames.pop())
            else:
                cursor.at -= 1
                raise cursor.expected("a term")
            while term is not None:
                if not frames:
                    return term
                frame = frames[-1]
                if frame.role == _ARGUMENT:
                    frame.terms.append(term)
                    break
                term = self._continue(frame, term)
                if term is not None:
                    frames.pop()

    def term_of_sort(self, sort: str) -> Term:
        start = self.cursor.at
        term = self.term()
        if term.sort == INT and sort == "Real":
            return self._resolver.resolve(Call("to_real", [term], [], None), start)
        if term.sort != sort:
            message = f"expected a term of sort {print_sort(sort)}, not {print_sort(term.sort)}"
            raise self.cursor.error(message, start)
        return term

    def sort(self) -> str:
        return read_sort(self.cursor, self.symbols, {})

    def bind_variables(self, names: list[str]) -> list[Term]:
        """Read `((name sort) ...)` into `names`, and bring new bound variables into scope."""
        cursor = self.cursor
        start = cursor.at
        bound = []
        cursor.expect("(")
        while cursor.accept("("):
            names.append(cursor.symbol())
            bound.append(bound_variable(symbol_name(names[-1]), self.sort()))
            cursor.expect(")")
        cursor.expect(")")
        self.bind(names, bound, start)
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
        if constant is not None and not self._has_rivals:
            return constant
        if token[0] == '"':
            return self._string(token, string_value(token))
        if is_numeral(token) and len(token) <= MAX_NUMERAL_DIGITS:
            if token[0] == "-":
                self._require_number(token)
            return integer(from_decimal(token))
        label = self.labels.get(token)
        if label is not None:
            constant = label
        if constant is not None and (self.symbols.is_strict or token in self.symbols.kept):
            return self._resolver.constant(token, constant, self.cursor.at - 1)
        return self._rare_atom(token, self.cursor.at - 1) if constant is None else constant

    def _is_constant(self, name: str) -> bool:
        return name in self._bound or name in self.symbols.constants or name in self.labels

    def _require_number(self, token: str) -> None:
        """To the standard `-5` is the symbol `|-5|`, and to z3 and cvc5 it is a number."""
        name = f"|{token}|"
        if self._is_constant(name) or name in self.symbols.overloads:
            number, index = f"the number (- {token[1:]})", self.cursor.at - 1
            raise self.cursor.ambiguity(token, number, f"the symbol {name}", index)

    def _rare_atom(self, token: str, index: int) -> Term:
        is_raw = len(token) > 1 and token[0] == token[-1] == "'"
        if is_raw and self.cursor.tokens[index - 1].startswith("re.from_"):
            return self._string(token, token[1:-1])
        if token in self.symbols.overloads:
            return self._resolver.resolve(Call(token, [], [], None), index)
        is_function = token in OPERATORS or token in self.symbols.functions
        if not is_function and len(token) <= MAX_NUMERAL_DIGITS:
            from smtlib_frontend.families import read_literal

            try:
                literal = read_literal(token)
            except SortError as error:
                raise self.cursor.error(str(error), index) from None
            if literal is not None:
                if token[0] == "-":
                    self._require_number(token)
                return literal
            spelling = symbol_spelling(token)
            if self._is_constant(spelling) or spelling in self.symbols.overloads:
                return self._atom(spelling)
            if self._resolver.is_rare(token):
                return self._resolver.resolve(Call(token, [], [], None), index)
        raise self._bad_atom(token, index)

    def _string(self, token: str, value: str) -> Term:
        foreign = foreign_character(token, self.symbols.last_character)
        if foreign is not None:
            from smtlib_frontend.diagnosis import describe_character

            message = f"{describe_character(foreign)} is past U+2FFFF, SMT-LIB's last character"
            raise self.cursor.error(message, self.cursor.at - 1)
        return string(value)

    def _bad_atom(self, token: str, index: int) -> ParseError:
        if is_numeral(token.replace(".", "", 1)):
            message = f"a numeral may have at most {MAX_NUMERAL_DIGITS} digits"
        elif token[0] == "'":
            message = "a string literal is written between double quotes"
        elif token in self.symbols.functions or token in OPERATORS:
            message = f"the function '{token}' needs arguments"
        else:
            known = chain(self._bound, reversed(self.symbols.constants), self.symbols.overloads)
            return self.cursor.unknown("symbol", index, known)
        return self.cursor.error(message, index)

    def _open(self, frames: list[_Frame]) -> Term | None:
        """After a parenthesis: a whole constant, or else None and one more frame."""
        cursor = self.cursor
        frame = _Frame(_ARGUMENT, cursor.at)
        head = cursor.take()
        if head in OPERATORS or head in self.symbols.functions or head in self.symbols.overloads:
            pass
        elif head == "let":
            frame.role = _BINDING
            cursor.expect("(")
            cursor.expect("(")
            frame.names = [cursor.symbol()]
        elif head == "forall" or head == "exists" or (head == "lambda" and self._takes_lambda()):
            frame.role = _BINDER_BODY
            frame.names = []
            frame.terms = self.bind_variables(frame.names)
        elif head == "!":
            frame.role = _DELEGATED
        elif head == "match":
            from smtlib_frontend.datatype_parser import MatchReader

            frame.role = _DELEGATED
            frame.resume = MatchReader(cursor, self.bind, self.unbind).resume
        elif head == "(":
            frame.head += 2
            frame.call = self._resolver.identifier()
        elif head == "_" or head == "as":
            cursor.at -= 1
            return self._constant(self._resolver.identifier(), frame.head + 1)
        elif not self._resolver.is_rare(head):
            frame.call = self._respelled_function(head, frame.head)
        frames.append(frame)
        return None

    def _takes_lambda(self) -> bool:
        return self.cursor.tokens[self.cursor.at - 3].startswith(("seq.map", "seq.fold"))

    def _is_function(self, name: str) -> bool:
        return name in self.symbols.functions or name in self.symbols.overloads

    def _respelled_function(self, head: str, index: int) -> Call:
        cursor = self.cursor
        cursor.at -= 1
        name = head if head == "lambda" else cursor.symbol()
        if self._is_function(name):
            return Call(name, [], [], None)
        if self._is_constant(name):
            raise cursor.error(f"'{head}' is not a function", index)
        raise self._resolver.unknown("function", index)

    def _constant(self, call: Call, index: int) -> Term:
        if call.indices or not self._is_constant(call.name) or self._is_of_datatype(call):
            return self._resolver.resolve(call, index)
        return self._resolver.of_its_sort(self._atom(call.name), call, index)

    def _is_of_datatype(self, call: Call) -> bool:
        """Whether `as` picks a constructor over a constant of the same name and another sort."""
        if call.name in self._bound or call.name not in self.symbols.overloads:
            return False
        return (self.labels.get(call.name) or self.symbols.constants[call.name]).sort != call.sort

    def _require_unbound(self, name: str, index: int) -> None:
        """z3 reads a call of an array as `select`. No other variable can be meant by a call."""
        bound = self._bound.get(name)
        if bound is not None and (self.symbols.is_strict or bound[-1].sort.startswith("(Array ")):
            raise self.cursor.ambiguity(f"'{name}'", "a bound variable", "a function", index)

    def _apply(self, frame: _Frame) -> Term:
        name, call = self.cursor.tokens[frame.head], frame.call
        if call is None:
            if self._bound and name in self._bound:
                self._require_unbound(name, frame.head)
            symbols = self.symbols
            if (
                name in OPERATORS
                and name not in symbols.functions
                and name not in symbols.overloads
            ):
                try:
                    return apply_operator(OPERATORS[name], frame.terms)
                except SortError as error:
                    return self._resolver.resolve(
                        Call(name, frame.terms, [], None), frame.head, error
                    )
            call = Call(name, [], [], None)
        elif not call.indices:
            self._require_unbound(call.name, frame.head)
        elif self.symbols.is_strict and (call.name == "is" or call.name == "update"):
            # cvc5 looks the index up as it does any name.
            member = symbol_spelling(str(call.indices[0]))
            if self._is_constant(member) or member in self.symbols.functions:
                one, other = "a part of a datatype", "another symbol"
                raise self.cursor.ambiguity(f"'{member}'", one, other, frame.head)
        call.args = frame.terms
        return self._resolver.resolve(call, frame.head)

    def _continue(self, frame: _Frame, term: Term) -> Term | None:
        """Give `term` to a binder or an annotation: its result, or None if it needs more."""
        cursor = self.cursor
        names = frame.names
        if names is None:
            return self._attributes(term) if frame.resume is None else frame.resume(term)
        cursor.expect(")")
        if frame.role == _BINDING:
            frame.terms.append(term)
            if cursor.accept("("):
                names.append(cursor.symbol())
            else:
                cursor.expect(")")
                self.bind(names, frame.terms, frame.head)
                frame.role = _LET_BODY
            return None
        self.unbind(names)
        return term if frame.role == _LET_BODY else self._binder(frame, term)

    def _binder(self, frame: _Frame, body: Term) -> Term:
        cursor = self.cursor
        if cursor.tokens[frame.head] == "lambda":
            from smtlib_frontend.lambdas import abstraction

            if any(is_quantifier(term) for term in postorder([body])):
                raise cursor.error("a quantifier in a lambda is not supported", frame.head)
            return abstraction(frame.terms, body)
        if body.sort != BOOL:
            message = f"a quantifier's body must be Bool, not {print_sort(body.sort)}"
            raise cursor.error(message, frame.head)
        from smtlib_frontend.binders import quantify

        quantifier: Op = "forall" if cursor.tokens[frame.head] == "forall" else "exists"
        # A pattern on another term may have variables that leave scope here.
        triggers, self._triggers = self._triggers.get(body, []), {}
        return quantify(quantifier, frame.terms, body, triggers)

    def bind(self, names: list[str], terms: list[Term], index: int) -> None:
        if len(names) > 1 and len(set(names)) < len(names):
            raise self.cursor.error("a name is bound twice", index)
        for name, term in zip(names, terms):
            self._bound.setdefault(name, []).append(term)

    def unbind(self, names: list[str]) -> None:
        for name in names:
            self._bound[name].pop()
            if not self._bound[name]:
                del self._bound[name]

    def _attributes(self, term: Term) -> Term:
        cursor = self.cursor
        while not cursor.accept(")"):
            keyword = cursor.keyword()
            if keyword == ":named":
                self._name(term)
            elif keyword == ":pattern" and cursor.peek() == "(" and self._is_under_a_binder():
                self._triggers.setdefault(term, []).append(self._trigger())
            else:
                cursor.attribute_value()
        return term

    def _is_under_a_binder(self) -> bool:
        return any(term.op == "bound" for terms in self._bound.values() for term in terms)

    def _trigger(self) -> list[Term]:
        """A list of terms; or, as z3 allows, one call without the list's parentheses."""
        cursor = self.cursor
        cursor.expect("(")
        if cursor.peek() in self.symbols.functions or cursor.peek() in OPERATORS:
            cursor.at -= 1
            return [self.term()]
        terms = []
        while not cursor.accept(")"):
            terms.append(self.term())
        return terms

    def _name(self, term: Term) -> None:
        if self._bound and free_variables(term):
            raise self.cursor.error("a named term cannot use a bound variable", self.cursor.at)
        self.labels[self.new_symbol()] = term
