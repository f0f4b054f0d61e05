"""The truth of a quantified formula in a model: by a witness, or by trying enough integers.

Enough can be tried where each bound integer is only compared with a constant, compared with
another plus a constant, or used plus a constant as the start of a substring. Call *landmarks*
those constants, the starts at which a substring is not empty, and the values of the outer
variables. An atom cannot tell a gap between landmarks from a wider one once it exceeds every
offset between two variables, and a quantifier can at best halve a gap. So only the integers
within a fixed distance of a landmark need trying.
"""

from __future__ import annotations

from itertools import islice, product

from smtlib_frontend.build import is_quantifier
from smtlib_frontend.hints import Callable, Final, Iterator
from smtlib_frontend.operators import BOOL, INT, Op
from smtlib_frontend.terms import Term, make, with_args
from smtlib_frontend.walk import postorder
from strsolve.budget import Budget, Unsupported
from strsolve.model import Model, Value, as_term, default_value

# The evaluation recurses on the nesting of connectives.
_MAX_DEPTH: Final = 300
_MAX_WITNESSES: Final = 100_000

_COMPARISONS: Final = ("=", "distinct", "<", "<=", ">", ">=")


class Undecided(Unsupported):
    """A quantifier has no witness in the model, and ranges over too much to try."""


def _is_connective(term: Term) -> bool:
    if term.op in ("=", "distinct", "ite"):
        return term.args[-1].sort == BOOL
    return term.op in ("not", "and", "or", "=>", "xor")


class Quantifiers:
    """`value` evaluates a term without bound variables, and may call back for its quantifiers."""

    def __init__(self, model: Model, value: Callable[[Term], Value], budget: Budget) -> None:
        self.value = value
        self.budget = budget
        self._free: dict[Term, tuple[Term, ...]] = {}
        self._truths: dict[Term, bool | None] = {}
        self._depth = 0
        # A Skolem constant is named after its variable. Trying a wrong one does no harm.
        self._witnesses: dict[tuple[str, str], dict[Value, None]] = {}
        for variable, assigned in model.values.items():
            if variable.number:
                self._witnesses.setdefault((variable.text, variable.sort), {})[assigned] = None

    def holds(self, formula: Term) -> bool:
        truth = self._truth(formula)
        if truth is None:
            raise Undecided("a quantifier cannot be evaluated in the model")
        return truth

    def free(self, root: Term) -> tuple[Term, ...]:
        """The fresh variables, as all bound ones are, that the term does not bind itself."""
        known = self._free
        if root not in known:
            for term in postorder([root], known):
                self.budget.spend()
                bound = term.args[:-1] if is_quantifier(term) else ()
                found = {v: None for arg in term.args for v in known[arg] if v not in bound}
                known[term] = (term,) if term.op == "var" and term.number else tuple(found)
        return known[root]

    def instance(self, root: Term, values: dict[Term, Value]) -> Term:
        for variable, value in values.items():
            root = self._replace(root, variable, as_term(value))
        return root

    def _replace(self, root: Term, variable: Term, value: Term) -> Term:
        images = {variable: value}
        for term in postorder([root], images, lambda t: t.args if variable in self.free(t) else ()):
            self.budget.spend(2)
            changes = variable in self.free(term)
            images[term] = with_args(term, [images[arg] for arg in term.args]) if changes else term
        return images[root]

    def _truth(self, formula: Term) -> bool | None:
        """Kleene's three values, so that a disjunction needs a witness on one side only."""
        if formula not in self._truths:
            if self._depth > _MAX_DEPTH:
                raise Unsupported("a quantified formula is nested too deeply")
            self._depth += 1
            try:
                self._truths[formula] = self._evaluate(formula)
            finally:
                self._depth -= 1
        return self._truths[formula]

    def _evaluate(self, formula: Term) -> bool | None:
        op = formula.op
        if is_quantifier(formula):
            return self._quantified(formula)
        if op == "not":
            truth = self._truth(formula.args[0])
            return None if truth is None else not truth
        if op == "=>":
            return self._truth(make("or", make("not", formula.args[0]), formula.args[1]))
        if op == "and" or op == "or":
            result: bool | None = op == "and"
            for arg in formula.args:
                truth = self._truth(arg)
                if truth == (op == "or"):
                    return truth
                result = None if truth is None else result
            return result
        try:
            return self.value(formula) is True
        except Undecided:
            return None

    def _quantified(self, formula: Term) -> bool | None:
        formula = self.instance(formula, {v: self.value(v) for v in self.free(formula)})
        variables, decisive = formula.args[:-1], formula.op == "exists"
        choices = [
            [*self._witnesses.get((v.text, v.sort), {}), default_value(v.sort)] for v in variables
        ]
        for values in islice(product(*choices), _MAX_WITNESSES):
            if (
                self._truth(self.instance(formula.args[-1], dict(zip(variables, values))))
                == decisive
            ):
                return decisive
        try:
            return _Enumeration(self, formula).holds(formula, {})
        except Undecided:
            return None


class _Sum:
    def __init__(self, factors: dict[Term, int], constant: int) -> None:
        self.factors = factors
        self.constant = constant

    def plus(self, factor: int, other: _Sum) -> _Sum:
        factors = dict(self.factors)
        for variable, own in other.factors.items():
            factors[variable] = factors.get(variable, 0) + factor * own
        nonzero = {variable: total for variable, total in factors.items() if total}
        return _Sum(nonzero, self.constant + factor * other.constant)

    def at(self, values: dict[Term, int]) -> int:
        total = self.constant
        for variable, factor in self.factors.items():
            total += factor * values[variable]
        return total


class _Enumeration:
    """The exact value of one closed quantifier. Raises `Undecided` outside the fragment."""

    def __init__(self, owner: Quantifiers, root: Term) -> None:
        self._owner = owner
        self._landmarks = [(0, 0)]
        self._widest_offset = 0
        self._sums: dict[Term, _Sum] = {}
        self._nesting: dict[Term, int] = {}
        self._known: dict[tuple[Term, tuple[int, ...]], bool] = {}
        heights: dict[Term, int] = {}
        for term in postorder([root], (), lambda t: t.args if t is root or owner.free(t) else ()):
            is_open = term is root or len(owner.free(term)) > 0
            args = term.args if is_open else ()
            heights[term] = 1 + max([0, *[heights[arg] for arg in args]])
            self._nesting[term] = max([0, *[self._nesting[arg] for arg in args]])
            if is_open:
                self._survey(term)
        if heights[root] + self._nesting[root] > _MAX_DEPTH:
            raise Undecided

    def holds(self, formula: Term, values: dict[Term, int]) -> bool:
        """A truth value of a bound variable is held as 0 or 1."""
        self._owner.budget.spend()
        op, args = formula.op, formula.args
        if op == "not":
            return not self.holds(args[0], values)
        if op == "and" or op == "or":
            for arg in args:
                if self.holds(arg, values) == (op == "or"):
                    return op == "or"
            return op == "and"
        if op == "=>":
            return not self.holds(args[0], values) or self.holds(args[1], values)
        if self._is_linear_comparison(formula):
            return _compare(op, [self._sums[arg].at(values) for arg in args])
        key = (formula, tuple([values[variable] for variable in self._owner.free(formula)]))
        if key not in self._known:
            self._known[key] = self._uncached(formula, values)
        return self._known[key]

    def _uncached(self, formula: Term, values: dict[Term, int]) -> bool:
        owner, op, free = self._owner, formula.op, self._owner.free(formula)
        if is_quantifier(formula) and (free or not values):
            return self._search(formula, 0, {variable: values[variable] for variable in free})
        if free and _is_connective(formula):
            truths = [int(self.holds(arg, values)) for arg in formula.args]
            if op == "ite":
                return truths[1 if truths[0] else 2] == 1
            return _compare("distinct" if op == "xor" else op, truths)
        # Compiled, one conditional expression for both sorts would turn the Booleans into integers.
        typed: dict[Term, Value] = {v: values[v] for v in free}
        for variable in free:
            if variable.sort == BOOL:
                typed[variable] = values[variable] == 1
        return owner.value(owner.instance(formula, typed)) is True

    def _search(self, formula: Term, index: int, values: dict[Term, int]) -> bool:
        variables, body, decisive = formula.args[:-1], formula.args[-1], formula.op == "exists"
        if index == len(variables):
            return self.holds(body, values)
        variable = variables[index]
        radius = (self._widest_offset + 1) << (self._nesting[body] + len(variables) - index - 1)
        is_free = variable.sort == INT and variable in self._owner.free(body)
        for value in self._near_landmarks(values, radius) if is_free else iter([0, 1]):
            if self._search(formula, index + 1, {**values, variable: value}) == decisive:
                return decisive
        return not decisive

    def _near_landmarks(self, values: dict[Term, int], radius: int) -> Iterator[int]:
        stretches = sorted(self._landmarks + [(value, value) for value in values.values()])
        value = stretches[0][0] - radius
        for low, high in stretches:
            value = max(value, low - radius)
            while value <= high + radius:
                yield value
                value += 1

    def _survey(self, term: Term) -> None:
        """Notes what a term with bound variables adds. Its arguments have had their turn."""
        op, args = term.op, term.args
        if is_quantifier(term):
            self._nesting[term] += len(args) - 1
        elif op == "var":
            if term.sort not in (INT, BOOL):
                raise Undecided
            if term.sort == INT:
                self._sums[term] = _Sum({term: 1}, 0)
        elif any(arg in self._sums and self._owner.free(arg) for arg in args):
            self._survey_integers(term)
        elif not _is_connective(term) and any(self._nesting[arg] for arg in args):
            raise Undecided

    def _survey_integers(self, term: Term) -> None:
        op, args, owner = term.op, term.args, self._owner
        if op == "str.at" or op == "str.substr":
            if any(owner.free(arg) for arg in (args[0], *args[2:])):
                raise Undecided
            start = self._sum(args[1])
            if list(start.factors.values()) not in ([], [1]):
                raise Undecided
            length = self._sum(make("str.len", args[0])).constant
            self._landmarks.append((-start.constant, length - start.constant))
        elif op in _COMPARISONS:
            sides = [self._sum(arg) for arg in args]
            for index, side in enumerate(sides):
                for other in sides[:index]:
                    self._survey_difference(side.plus(-1, other))
        elif op == "+" or op == "-" or op == "*":
            self._sums[term] = _combine(op, [self._sum(arg) for arg in args])
        else:
            raise Undecided

    def _survey_difference(self, difference: _Sum) -> None:
        factors = sorted(difference.factors.values())
        if factors == [-1, 1]:
            self._widest_offset = max(self._widest_offset, abs(difference.constant))
        elif len(factors) == 1:
            root = -difference.constant // factors[0]
            self._landmarks.append((root, root + 1))
        elif factors:
            raise Undecided

    def _sum(self, term: Term) -> _Sum:
        if term not in self._sums:
            if self._owner.free(term):
                raise Undecided
            number = self._owner.value(term)
            assert isinstance(number, int)
            self._sums[term] = _Sum({}, number)
        return self._sums[term]

    def _is_linear_comparison(self, formula: Term) -> bool:
        return formula.op in _COMPARISONS and all(arg in self._sums for arg in formula.args)


def _combine(op: Op, parts: list[_Sum]) -> _Sum:
    zero, result = _Sum({}, 0), parts[0]
    if op == "-" and len(parts) == 1:
        return zero.plus(-1, result)
    for part in parts[1:]:
        if op != "*":
            result = result.plus(1 if op == "+" else -1, part)
        elif result.factors and part.factors:
            raise Undecided
        else:
            numeral, other = (part, result) if result.factors else (result, part)
            result = zero.plus(numeral.constant, other)
    return result


def _compare(op: Op, numbers: list[int]) -> bool:
    if op == "distinct":
        return len(set(numbers)) == len(numbers)
    left, right = numbers
    if op == "=":
        return left == right
    if op == "<" or op == ">=":
        return (left < right) == (op == "<")
    return (left > right) == (op == ">")
