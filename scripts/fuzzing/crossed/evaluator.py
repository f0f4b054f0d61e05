"""The value of a term in a model, in Kleene's logic of true, false and undetermined."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from itertools import islice, product
from math import prod
from zlib import crc32

from fuzzing.crossed.operators import CONSTANTS, OPERATORS, UnspecifiedError
from fuzzing.crossed.syntax import Expression, parts, show, unquote
from fuzzing.crossed.values import ROUNDING_MODES, Array, Bits, Char, Data, UndeterminedError, Value

Bindings = dict[str, Value]

_STEPS = 20_000
_MOST_VALUES = 300
_SAMPLES = {
    "Int": (0, 1, -1, 2, 3, 7),
    "Real": (Fraction(0), Fraction(1), Fraction(-1, 2), Fraction(5, 2)),
    "String": ("", "a", "ab", "b", "0", "ba1"),
    "Unicode": (Char(97), Char(48), Char(98)),
}


class UnreadableError(Exception):
    """A name has no meaning."""


class Model:
    """Made of declarations and definitions: a script's, and then those of `get-model`.

    A planted model chooses the results that SMT-LIB leaves open. A printed one does not show them.
    """

    def __init__(self, commands: Iterable[Expression], is_planted: bool) -> None:
        self.fields: dict[str, Expression] = {}
        self._is_planted = is_planted
        self._definitions: dict[str, tuple[Expression, Expression]] = {}
        self._constructors: dict[str, list[str]] = {}
        self._selectors: dict[str, tuple[str, int, Expression]] = {}
        self._declared_sorts: set[str] = set()
        self._constants: Bindings = {}
        self._domains: dict[Expression, Sequence[Value] | None] = {}
        self._steps = 0
        for command in commands:
            self._take(*command)

    def value(self, term: Expression) -> Value | None:
        """`None` if it is undetermined."""
        self._steps = _STEPS
        try:
            return self._value(term, {})
        except (UndeterminedError, RecursionError):
            return None

    def _take(self, command: str, name: str = "", *rest: Expression) -> None:
        if command in ("define-fun", "define-fun-rec"):
            self._definitions[name] = (rest[0], rest[2])
        elif command == "define-funs-rec":
            for signature, body in zip(name, rest[0]):
                self._take("define-fun", *signature, body)
        elif command == "declare-sort":
            self._declared_sorts.add(name)
        elif command == "declare-fun" and "!val!" in name:
            self._constructors.setdefault(rest[1], []).append(name)
            self.fields[name] = ()
        elif command == "declare-datatype":
            self._constructors[name] = [constructor for constructor, *_ in rest[0]]
            for constructor, *fields in rest[0]:
                self.fields[constructor] = fields
                for place, (selector, sort) in enumerate(fields):
                    self._selectors[selector] = (constructor, place, sort)

    def _value(self, term: Expression, bound: Bindings) -> Value:
        self._steps -= 1
        if self._steps < 0:
            raise UndeterminedError
        if isinstance(term, str):
            return bound[term] if term in bound else self._constant(term)
        head, *arguments = term
        if head in _FORMS:
            return _FORMS[head](self, bound, *arguments)
        return self._apply(head, [self._value(argument, bound) for argument in arguments])

    def _constant(self, name: str) -> Value:
        if name not in self._constants:
            is_own = name in self._definitions or name in self.fields
            self._constants[name] = self._apply(name, []) if is_own else _literal(name)
        return self._constants[name]

    def _apply(self, head: Expression, values: list[Value]) -> Value:
        if head in self._definitions:
            parameters, body = self._definitions[head]
            return self._lambda({}, parameters, body)(*values)
        if head in self.fields:
            return Data(head, tuple(values))
        if head[:2] == ("as", "const"):
            return Array(self._domain(head[2][1]), values[0])
        if head[:2] == ("_", "is"):
            return values[0].constructor == head[2]
        if head[0] == "as":
            return self._apply(head[1], values)
        if head[0] == "_" and not isinstance(head, str):
            return self._apply(head[1], [*map(int, head[2:]), *values])
        try:
            if head in self._selectors:
                return self._select(head, values[0])
            if head not in OPERATORS:
                raise UnreadableError(show(head))
            return OPERATORS[head](*values)
        except UnspecifiedError as choices:
            if not (self._is_planted and choices.args):
                raise
            numbers = [int(value) for value in values if isinstance(value, int | Fraction)]
            return choices.args[(crc32(head.encode()) + sum(numbers)) % len(choices.args)]

    def _select(self, selector: str, value: Data) -> Value:
        constructor, place, sort = self._selectors[selector]
        if value.constructor != constructor:
            raise UnspecifiedError(*self.samples(sort))
        return value.fields[place]

    def _some(self, wanted: bool, cases: Iterable[tuple[Expression, Bindings]]) -> bool:
        """Whether one of the formulas has the wanted value."""
        is_open = False
        for formula, bound in cases:
            try:
                if self._value(formula, bound) is wanted:
                    return True
            except UndeterminedError:
                is_open = True
        if is_open:
            raise UndeterminedError
        return False

    def _or(self, bound: Bindings, *formulas: Expression) -> bool:
        return self._some(True, [(formula, bound) for formula in formulas])

    def _and(self, bound: Bindings, *formulas: Expression) -> bool:
        return not self._some(False, [(formula, bound) for formula in formulas])

    def _implies(self, bound: Bindings, *formulas: Expression) -> bool:
        return self._or(bound, *[("not", premise) for premise in formulas[:-1]], formulas[-1])

    def _ite(self, bound: Bindings, condition: Expression, *branches: Expression) -> Value:
        return self._value(branches[0 if self._value(condition, bound) else 1], bound)

    def _let(self, bound: Bindings, pairs: Expression, body: Expression) -> Value:
        return self._value(body, bound | {name: self._value(term, bound) for name, term in pairs})

    def _lambda(self, bound: Bindings, parameters: Expression, body: Expression) -> Value:
        names = [name for name, _ in parameters]
        return lambda *values: self._value(body, bound | dict(zip(names, values, strict=True)))

    def _match(self, bound: Bindings, term: Expression, cases: Expression) -> Value:
        value = self._value(term, bound)
        for pattern, body in cases:
            if isinstance(pattern, str) and pattern not in self.fields:
                return self._value(body, bound | {pattern: value})
            if value.constructor == (pattern if isinstance(pattern, str) else pattern[0]):
                return self._value(body, bound | dict(zip(pattern[1:], value.fields)))
        raise UnreadableError("match")

    def _first(self, bound: Bindings, term: Expression, *_: Expression) -> Value:
        return self._value(term, bound)

    def _irrational(self, *_: Expression) -> Value:
        raise UndeterminedError

    def _indexed(self, bound: Bindings, *name: str) -> Value:
        return self._apply(("_", *name), [])

    def _forall(self, bound: Bindings, variables: Expression, body: Expression) -> bool:
        if not bound and self._restates_definition(variables, body):
            return True
        return not self._witness(False, bound, variables, body)

    def _exists(self, bound: Bindings, variables: Expression, body: Expression) -> bool:
        return self._witness(True, bound, variables, body)

    def _restates_definition(self, variables: Expression, body: Expression) -> bool:
        equation = body[-1] if body[0] == "=>" else body
        if equation[0] != "=" or equation[1][1:] != tuple(name for name, _ in variables):
            return False
        return self._definitions.get(equation[1][0]) == (variables, equation[2])

    def _witness(
        self, wanted: bool, bound: Bindings, variables: Expression, body: Expression
    ) -> bool:
        names = [name for name, _ in variables]
        domains = [self._domain(sort) for _, sort in variables]
        if len(names) == 1 and body[0] == ("and" if wanted else "=>"):
            domains[0] = domains[0] or self._guarded_range(names[0], body[1], bound)
        tried = [self.samples(v[1]) if d is None else d for v, d in zip(variables, domains)]
        rows = islice(product(*tried), _MOST_VALUES)
        if self._some(wanted, ((body, bound | dict(zip(names, row))) for row in rows)):
            return True
        if None in domains or prod(map(len, tried)) > _MOST_VALUES:
            raise UndeterminedError
        return False

    def _guarded_range(self, name: str, guard: Expression, bound: Bindings) -> range | None:
        match guard:
            case ("and", ("<=", "0", left), ("<", right, end)) if left == right == name:
                if name not in parts(end):
                    return range(min(self._value(end, bound), _MOST_VALUES + 1))
        return None

    def _domain(self, sort: Expression) -> Sequence[Value] | None:
        """All values of the sort, if they are few."""
        if sort not in self._domains:
            # A sort that holds itself is infinite.
            self._domains[sort] = None
            values = tuple(islice(self._all_values(sort), _MOST_VALUES + 1))
            self._domains[sort] = values if 0 < len(values) <= _MOST_VALUES else None
        return self._domains[sort]

    def _all_values(self, sort: Expression) -> Iterable[Value]:
        if sort == "Bool":
            yield from (False, True)
        elif sort == "RoundingMode":
            yield from map(Data, ROUNDING_MODES.values())
        elif sort[:2] == ("_", "BitVec"):
            yield from (Bits(int(sort[2]), n) for n in range(1 << int(sort[2])))
        elif sort[0] == "Array":
            indices, elements = self._domain(sort[1]), self._domain(sort[2]) or ()
            if len(elements) == 1:
                yield Array(indices, elements[0])
            elif indices:
                for row in product(elements, repeat=len(indices)):
                    exceptions = frozenset(pair for pair in zip(indices, row) if pair[1] != row[0])
                    yield Array(indices, row[0], exceptions)
        elif sort in self._constructors:
            names = self._constructors[sort]
            fields = [[self._domain(field[1]) for field in self.fields[name]] for name in names]
            if all(all(domains) for domains in fields):
                yield from (Data(n, row) for n, ds in zip(names, fields) for row in product(*ds))
        elif sort in self._declared_sorts:
            yield Data(f"{sort}!val!0")

    def samples(self, sort: Expression, depth: int = 3) -> Sequence[Value]:
        """Some values of the sort."""
        known = _SAMPLES.get(sort) or self._domain(sort)
        if known or depth == 0:
            return known or ()
        if sort[0] == "Seq":
            items = self.samples(sort[1], depth - 1)
            return [(), *[tuple(items[i : i + n]) for i, n in ((0, 1), (1, 1), (0, 2), (1, 3))]]
        if sort[0] == "Array":
            elements = self.samples(sort[2], depth - 1)[:3]
            plain = [Array(self._domain(sort[1]), element) for element in elements]
            indices = self.samples(sort[1], depth - 1)[:3]
            return plain + [a.store(i, elements[-1]) for a, i in zip(plain, indices)]
        values = []
        for name in self._constructors.get(sort, ()):
            fields = [self.samples(field[1], depth - 1)[-3:] for field in self.fields[name]]
            values += [Data(name, row) for row in islice(product(*fields), 0, 9, 2)]
        return values


@cache
def _literal(token: str) -> Value:
    if token[0] == '"':
        return unquote(token)
    if token[0] == "#":
        digit_bits = 1 if token[1] == "b" else 4
        return Bits(digit_bits * (len(token) - 2), int(token[2:], 1 << digit_bits))
    if token[0].isdigit():
        return Fraction(token) if "." in token else int(token)
    if token not in CONSTANTS:
        raise UnreadableError(token)
    return CONSTANTS[token]


_FORMS = {
    "or": Model._or,
    "and": Model._and,
    "=>": Model._implies,
    "ite": Model._ite,
    "let": Model._let,
    "lambda": Model._lambda,
    "match": Model._match,
    "!": Model._first,
    "as": Model._first,
    "_": Model._indexed,
    "forall": Model._forall,
    "exists": Model._exists,
    "root-obj": Model._irrational,
}
