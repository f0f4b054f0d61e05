"""What the name of a function means, given its indices and the sorts of its arguments."""

from __future__ import annotations

from itertools import chain

from smtlib_frontend.apply import (
    CONSTANTS,
    INDEXED,
    OPERATORS,
    RARE_OPERATORS,
    Builder,
    Call,
    apply_indexed,
)
from smtlib_frontend.cursor import Cursor
from smtlib_frontend.decimal import from_decimal
from smtlib_frontend.errors import ParseError, SortError
from smtlib_frontend.hints import Final
from smtlib_frontend.sort_parser import read_sort
from smtlib_frontend.spelling import is_numeral, print_sort
from smtlib_frontend.symbols import Function, Symbols
from smtlib_frontend.terms import Term, string

# Converting a numeral takes more than linear time.
MAX_NUMERAL_DIGITS: Final = 1_000_000


class Resolver:
    """For one command. An `index` is that of the token which an error points at."""

    def __init__(self, cursor: Cursor, symbols: Symbols) -> None:
        self.cursor = cursor
        self.symbols = symbols
        self._expansions: dict[tuple[Function, tuple[Term, ...]], Term] = {}
        self._expanded = 0

    def identifier(self) -> Call:
        """`_ name index ...)` or `as name sort)`."""
        cursor = self.cursor
        is_qualified = cursor.accept("as")
        if not is_qualified:
            cursor.expect("_")
        call = Call(cursor.symbol(), [], [], None)
        if call.name == "str.extract":
            self.symbols.has_partial_terms = True
        if is_qualified:
            call.sort = read_sort(cursor, self.symbols, {})
        elif call.name not in INDEXED and call.name != "char" and not self.is_rare(call.name):
            raise self.unknown("indexed function", cursor.at - 1)
        while not is_qualified and (not call.indices or cursor.peek() != ")"):
            start = cursor.at
            cursor.skip()
            # z3 names a constructor with its signature: `(_ is (cons (Int List) List))`.
            token = cursor.tokens[start + 1 if cursor.at > start + 1 else start]
            if is_numeral(token) and len(token) <= MAX_NUMERAL_DIGITS:
                call.indices.append(from_decimal(token))
            else:
                call.indices.append(token)
        cursor.expect(")")
        return call

    def is_rare(self, name: str) -> bool:
        """Whether it names an operator of `families`, which most scripts never import."""
        if name in RARE_OPERATORS:
            return True
        from smtlib_frontend.families import is_known

        return is_known(name)

    def resolve(self, call: Call, index: int, failure: SortError | None = None) -> Term:
        try:
            return self.of_its_sort(self._meaning(call, index, failure), call, index)
        except SortError as error:
            raise self.cursor.error(str(error), index) from None

    def _meaning(self, call: Call, index: int, failure: SortError | None) -> Term:
        """The first that fits: a script's function, one of its datatypes', or a theory's."""
        name, symbols = call.name, self.symbols
        if call.indices and (name in INDEXED or name == "char"):
            return string(chr(call.code())) if name == "char" else apply_indexed(call)
        function = None if call.indices else symbols.functions.get(name)
        builders = None if call.indices else symbols.overloads.get(name)
        if function is None and builders is None:
            if failure is None and name in OPERATORS and not call.indices:
                return self._choose(call, [], index)
            term = RARE_OPERATORS[name](call) if name in RARE_OPERATORS else None
            if term is not None:
                return term
            from smtlib_frontend.families import resolve

            if failure is None and not self.is_rare(name):
                raise self.unknown("function" if call.args else "symbol", index)
            return resolve(call, failure)
        if not symbols.is_strict and name not in symbols.kept:
            only = self._only_meaning(call, function, builders, index)
            if only is not None:
                return only
        if function is None:
            return self._choose(call, [], index)
        symbols.use(name, function.body)
        return self._choose(call, [self._builder(function, index)], index)

    def _only_meaning(
        self, call: Call, function: Function | None, builders: list[Builder] | None, index: int
    ) -> Term | None:
        """The usual case, which needs no choice: the script has one meaning, and it fits."""
        args = call.args
        try:
            if builders is None:
                return None if function is None else self._expand(function, call, index)
            return builders[0](call) if function is None and len(builders) == 1 else None
        except SortError:
            call.args = args
            return None

    def constant(self, name: str, term: Term, index: int) -> Term:
        """A declared constant that may have rivals: it is kept, or the reading is strict."""
        if name in CONSTANTS:
            return term
        self.symbols.use(name, term)
        return self._choose(Call(name, [], [], None), [lambda _: term], index)

    def _choose(self, call: Call, builders: list[Builder], index: int) -> Term:
        """Solvers differ on whether a kept name still hides a theory's, so none is chosen."""
        from smtlib_frontend.families import meanings

        name, symbols = call.name, self.symbols
        if symbols.is_strict and symbols.depends_on_reset(name):
            one, other = "reset-assertions removes its earlier meaning", "keeps it"
            raise self.cursor.ambiguity(f"'{name}'", one, other, index)
        builders = builders + symbols.overloads.get(name, [])[::-1]
        is_exhaustive = symbols.is_strict or name in symbols.kept
        found = meanings(call, builders, is_exhaustive)
        if is_exhaustive and len(found) > 1:
            one, other = [_description(term) for term in found[:2]]
            raise self.cursor.ambiguity(f"'{name}'", one, other, index)
        return found[0]

    def _builder(self, function: Function, index: int) -> Builder:
        return lambda call: self._expand(function, call, index)

    def of_its_sort(self, term: Term, call: Call, index: int) -> Term:
        if call.sort is not None and term.sort != call.sort:
            message = f"'{call.name}' is {print_sort(term.sort)}, not {print_sort(call.sort)}"
            raise self.cursor.error(message, index)
        return term

    def unknown(self, kind: str, index: int) -> ParseError:
        from smtlib_frontend.families import known_names

        declared = chain(self.symbols.functions, self.symbols.overloads)
        known = chain(OPERATORS, INDEXED, known_names(), declared)
        return self.cursor.unknown(kind, index, known)

    def _expand(self, function: Function, call: Call, index: int) -> Term:
        call.check(*function.sorts)
        args = call.args
        for arg in args:
            if arg.op == "re.pattern":
                from smtlib_frontend.dialects.fragments import require_language

                require_language(arg)
        key = (function, tuple(args))
        if key not in self._expansions:
            self._expanded += len(function.changing)
            limit = self.symbols.expansion_limit + 10 * len(self.cursor.tokens)
            if self._expanded > limit:
                raise self.cursor.error(f"defined functions expand to over {limit} terms", index)
            self._expansions[key] = function.expand(args)
        return self._expansions[key]


def _description(term: Term) -> str:
    from smtlib_frontend.diagnosis import quotation
    from smtlib_frontend.printer import print_term

    kind: str = term.op if term.op in ("constructor", "selector", "tester") else "term"
    kind = "declared symbol" if term.op in ("var", "bound", "apply") else kind
    return f"the {kind} {quotation(print_term(term))} of sort {print_sort(term.sort)}"
