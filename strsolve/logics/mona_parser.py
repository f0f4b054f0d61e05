"""The core of MONA's syntax. Predicates are expanded where they are called.

| sort     | operators                                                                       |
| FORMULA  | true false var ~ & or => <=> ex all (args: a variable, the body) in sub = <     |
| POSITION | number var min max; + - (value: the amount)                                     |
| SET      | var $ {} (args: the members) union inter minus; + - (applied to every member)   |

The value of a `var` is its number.
"""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from strsolve.logics.syntax import (
    BLANK,
    END_OF_INPUT,
    FormulaError,
    Place,
    Scanner,
    Tree,
    token_pattern,
)
from strsolve.logics.word_logic import FIRST_VARIABLE

FORMULA, POSITION, SET = "formula", "position", "set"

_TOKENS = token_pattern(
    r"(?P<symbol>m2l-str|m2l-tree|<=>|=>|<=|>=|~=|\.\.\.|[~&|<>=+\-*/\\(){},;:])"
    r"|(?P<number>[0-9]+(?![\w'$]))|(?P<name>[\w'$]+)",
    BLANK + r"|#[^\n]*",
)

_SORTS = {"0": FORMULA, "1": POSITION, "2": SET}
_DECLARATIONS = {f"var{order}": sort for order, sort in _SORTS.items()}
_QUANTIFIERS = {kind + order: sort for kind in ("ex", "all") for order, sort in _SORTS.items()}
_NEGATION, _RELATION, _EXTREMUM, _SIGN = 5, 6, 7, 13
_PRECEDENCE = {
    "<=>": 1,
    "=>": 2,
    "|": 3,
    "&": 4,
    **dict.fromkeys(["in", "notin", "sub", "=", "~=", "<", "<=", ">", ">="], _RELATION),
    "union": 8,
    "inter": 9,
    "\\": 10,
    "+": 11,
    "-": 11,
    "*": 12,
    "/": 12,
}
_KEYWORDS = {*_DECLARATIONS, *_QUANTIFIERS, *_PRECEDENCE}
_KEYWORDS |= {"pred", "macro", "const", "true", "false", "empty", "min", "max", "$", "ws1s"}
_UNSUPPORTED = {"ws2s", "m2l-tree", "where", "let0", "let1", "let2", "restrict", "include"}
_UNSUPPORTED |= {"allpos", "assert", "defaultwhere1", "defaultwhere2", "execute", "export"}
_UNSUPPORTED |= {"import", "lastpos", "prefix", "pconst", "guide", "tree", "universe", "..."}
_RESERVED = _KEYWORDS | _UNSUPPORTED

_MAX_NUMBER = 10**9


@dataclass(frozen=True)
class Program:
    """Formulas over the same free variables. No variable has a number of `numbers` or more."""

    formula: Tree
    free: dict[str, Tree]
    numbers: int
    has_header: bool
    # Whether variables range over all natural numbers, and not only over a word's positions.
    is_ws1s: bool


@dataclass(frozen=True)
class _Predicate:
    parameters: list[Tree]
    body: Tree


def parse_mona(text: str, beside: Program | None = None, is_ws1s: bool = False) -> Program:
    """With `beside`, a free variable that both declare is the same variable.

    `is_ws1s` is for a program without a header.
    """
    return _MonaParser(text, beside, is_ws1s).program()


class _MonaParser(Scanner):
    def __init__(self, text: str, beside: Program | None, is_ws1s: bool) -> None:
        super().__init__(text, _TOKENS)
        self._is_ws1s = is_ws1s
        self._free = {} if beside is None else dict(beside.free)
        self._numbers = FIRST_VARIABLE if beside is None else beside.numbers
        self._names: ChainMap[str, Tree | _Predicate] = ChainMap()
        self._used: set[Tree] = set()
        self._make: Callable[..., Tree] = cache(Tree)

    def expected(self, what: str) -> FormulaError:
        if self.token in _UNSUPPORTED:
            return self.error(f"'{self.token}' is outside the supported core of MONA")
        return super().expected(what)

    def program(self) -> Program:
        formulas = []
        has_header = self.token in ("m2l-str", "ws1s")
        if has_header:
            self._is_ws1s = self.take() == "ws1s"
            self.expect(";")
        while True:
            if self.token in _DECLARATIONS:
                self._declare_free(_DECLARATIONS[self.take()])
            elif self.accept("pred", "macro"):
                self._define_predicate()
            elif self.accept("const"):
                name = self._new_name()
                self.expect("=")
                self._names[name] = self._number(self._constant(0))
            else:
                formulas.append(self._operand(FORMULA))
            self.expect(";")
            if self.token == END_OF_INPUT:
                formula = Tree("&", FORMULA, tuple(formulas))
                return Program(formula, self._free, self._numbers, has_header, self._is_ws1s)

    def _new_name(self) -> str:
        if self.kind != "name" or self.token in _RESERVED:
            raise self.expected("a name")
        if self.token in self._names.maps[0]:
            raise self.error(f"'{self.token}' is already declared")
        return self.take()

    def _new_variable(self, name: str, sort: str) -> Tree:
        variable = self._names[name] = Tree("var", sort, (), self._numbers)
        self._numbers += 1
        return variable

    def _declare_free(self, sort: str) -> None:
        while True:
            place, name = self.place(), self._new_name()
            variable = self._free.setdefault(name, self._new_variable(name, sort))
            if variable.sort != sort:
                raise FormulaError(f"'{name}' is a {variable.sort} in the other file", place)
            self._names[name] = variable
            if not self.accept(","):
                return

    def _define_predicate(self) -> None:
        name, sort = self._new_name(), None
        parameters: list[Tree] = []
        self._names = self._names.new_child()
        if self.accept("("):
            while not self.accept(")"):
                if parameters:
                    self.expect(",")
                if self.token in _DECLARATIONS:
                    sort = _DECLARATIONS[self.take()]
                if sort is None:
                    raise self.expected("var0, var1 or var2")
                parameters.append(self._new_variable(self._new_name(), sort))
        self.expect("=")
        body = self._operand(FORMULA)
        self._names = self._names.parents
        self._names[name] = _Predicate(parameters, body)

    def _operand(self, sort: str, weakest: int = 0) -> Tree:
        place = self.place()
        return _checked(self._expression(weakest), sort, place)

    def _constant(self, weakest: int) -> int:
        place, tree = self.place(), self._expression(weakest)
        if tree.op != "number":
            raise FormulaError("expected a constant", place)
        return int(tree.value)

    def _number(self, value: int) -> Tree:
        if abs(value) > _MAX_NUMBER:
            raise self.error("the constant before this is too large")
        return self._make("number", POSITION, (), value)

    def _formula(self, op: str, *args: Tree) -> Tree:
        return self._make(op, FORMULA, args, None)

    def _expression(self, weakest: int) -> Tree:
        place, left = self.place(), self._primary()
        while _PRECEDENCE.get(self.token, -1) >= weakest:
            op = self.take()
            level = _PRECEDENCE[op]
            if op in ("<=>", "=>"):
                right = self._operand(FORMULA, level)
                left = self._formula(op, _checked(left, FORMULA, place), right)
            elif op in ("&", "|"):
                operands = [_checked(left, FORMULA, place), self._operand(FORMULA, level + 1)]
                while self.accept(op):
                    operands.append(self._operand(FORMULA, level + 1))
                left = self._formula("&" if op == "&" else "or", *operands)
            elif level == _RELATION:
                left = self._relation(op, left, place)
            elif op in ("+", "-", "*", "/"):
                left = self._arithmetic(op, left, self._constant(level + 1), place)
            else:
                sets = _checked(left, SET, place), self._operand(SET, level + 1)
                left = self._make("minus" if op == "\\" else op, SET, sets, None)
        return left

    def _arithmetic(self, op: str, left: Tree, amount: int, place: Place) -> Tree:
        """As in MONA, constants are signed, though subtraction from a position stops at 0."""
        if left.op == "number" and op == "/":
            if amount == 0:
                raise FormulaError("division by zero", place)
            return self._number(int(left.value / amount))  # Towards zero, as in C.
        if left.op == "number":
            results = {"+": left.value + amount, "-": left.value - amount, "*": left.value * amount}
            return self._number(results[op])
        if op in ("*", "/"):
            raise FormulaError("expected a constant", place)
        if left.sort == FORMULA:
            raise FormulaError("expected a position or a set, found a formula", place)
        if amount < 0:
            op = "-" if op == "+" else "+"
        return self._make(op, left.sort, (left,), abs(amount))

    def _relation(self, op: str, left: Tree, place: Place) -> Tree:
        on_sets = op == "sub" or (op in ("=", "~=") and left.sort == SET)
        _checked(left, SET if on_sets else POSITION, place)
        right = self._operand(SET if on_sets or op in ("in", "notin") else POSITION, _RELATION + 1)
        if op in (">", "<="):
            left, right = right, left
        negated = {"notin": "in", "~=": "=", "<=": "<", ">=": "<"}.get(op)
        if negated is not None:
            return self._formula("~", self._formula(negated, left, right))
        return self._formula("<" if op == ">" else op, left, right)

    def _primary(self) -> Tree:
        if self.kind == "name" and self.token not in _RESERVED:
            return self._named()
        if self.token in _QUANTIFIERS:
            return self._quantified()
        if self.kind == "number":
            return self._number(self.number())
        if self.accept("-"):
            return self._number(-self._constant(_SIGN))
        if self.token in ("true", "false"):
            return self._formula(self.take())
        if self.token in ("min", "max"):
            return self._make(self.take(), POSITION, (self._operand(SET, _EXTREMUM),), None)
        if self.accept("~"):
            return self._formula("~", self._operand(FORMULA, _NEGATION))
        if self.token == "$" and self._is_ws1s:
            raise self.error("ws1s has no set '$' of all positions")
        if self.accept("$"):
            return self._make("$", SET, (), None)
        if self.accept("("):
            return self.closed(self._expression(0), ")")
        if self.accept("empty"):
            empty = self._make("{}", SET, (), None)
            if not self.accept("("):
                return empty
            subset = self.closed(self._operand(SET), ")")
            return self._formula("sub", subset, empty)
        if self.accept("{"):
            members: list[Tree] = []
            while not self.accept("}"):
                if members:
                    self.expect(",")
                members.append(self._operand(POSITION))
            return self._make("{}", SET, tuple(members), None)
        raise self.expected("a formula or a term")

    def _quantified(self) -> Tree:
        keyword = self.take()
        self._names = self._names.new_child()
        variables = [self._new_variable(self._new_name(), _QUANTIFIERS[keyword])]
        while self.accept(","):
            variables.append(self._new_variable(self._new_name(), _QUANTIFIERS[keyword]))
        self.expect(":")
        body = self._operand(FORMULA)
        self._names = self._names.parents
        for variable in reversed(variables):
            if variable in self._used:
                body = self._formula(keyword[:-1], variable, body)
        return body

    def _named(self) -> Tree:
        meaning = self._names.get(self.token)
        if meaning is None:
            raise self.error(f"'{self.token}' is not declared")
        self.take()
        if isinstance(meaning, Tree):
            self._used.add(meaning)
            return meaning
        arguments: dict[Tree, Tree] = {}
        if meaning.parameters or self.token == "(":
            self.expect("(")
            for parameter in meaning.parameters:
                if arguments:
                    self.expect(",")
                arguments[parameter] = self._operand(parameter.sort)
            self.expect(")")
        return self._substitute(meaning.body, arguments)

    def _substitute(self, tree: Tree, replaced: dict[Tree, Tree]) -> Tree:
        """Nothing is captured: a predicate's own variables are not in scope where it is called."""
        if tree.args and tree not in replaced:
            args = tuple([self._substitute(arg, replaced) for arg in tree.args])
            replaced[tree] = self._make(tree.op, tree.sort, args, tree.value)
        return replaced.get(tree, tree)


def _checked(tree: Tree, sort: str, place: Place) -> Tree:
    if tree.sort != sort:
        raise FormulaError(f"expected a {sort}, found a {tree.sort}", place)
    if tree.op == "number" and tree.value < 0:
        raise FormulaError("a position cannot be negative", place)
    return tree
