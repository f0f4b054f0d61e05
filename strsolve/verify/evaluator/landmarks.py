"""The truth of a quantifier over all integers, by trying enough of them.

Enough can be tried where each bound integer is only compared with a constant, compared with
another plus a constant, or used plus a constant as the start of a substring. Call *landmarks*
those constants, the starts at which a substring is not empty, and the values of the outer
variables. An atom cannot tell a gap between landmarks from a wider one once it exceeds every
offset between two variables, and a quantifier can at best halve a gap. So only the integers
within a fixed distance of a landmark need trying.
"""

from __future__ import annotations

from smtlib_frontend.build import is_quantifier
from smtlib_frontend.hints import Final, Iterator
from smtlib_frontend.operators import BOOL, INT, Op
from smtlib_frontend.terms import Term, boolean, integer, make
from smtlib_frontend.walk import free_variables, postorder
from strsolve.verify.evaluator.errors import Undecided
from strsolve.verify.evaluator.model_reader import MAX_DEPTH, ModelReader
from strsolve.verify.evaluator.sums import Sum, combine

_COMPARISONS: Final = ("=", "distinct", "<", "<=", ">", ">=")


def _is_connective(term: Term) -> bool:
    if term.op in ("=", "distinct", "ite"):
        return term.args[-1].sort == BOOL
    return term.op in ("not", "and", "or", "=>", "xor")


class Landmarks:
    """The exact value of one closed quantifier. Raises `Undecided` outside the fragment."""

    def __init__(self, owner: ModelReader, root: Term) -> None:
        self._owner = owner
        self._root = root
        self._witness: dict[Term, int] = {}
        self._landmarks = [(0, 0)]
        self._widest_offset = 0
        self._sums: dict[Term, Sum] = {}
        self._nesting: dict[Term, int] = {}
        self._known: dict[tuple[Term, tuple[int, ...]], bool] = {}
        heights: dict[Term, int] = {}
        for term in postorder(
            [root], (), lambda t: t.args if t is root or free_variables(t) else ()
        ):
            is_open = term is root or len(free_variables(term)) > 0
            args = term.args if is_open else ()
            heights[term] = 1 + max([0, *[heights[arg] for arg in args]])
            self._nesting[term] = max([0, *[self._nesting[arg] for arg in args]])
            if is_open:
                self._survey(term)
        if heights[root] + self._nesting[root] > MAX_DEPTH:
            raise Undecided

    def witness(self) -> dict[Term, Term] | None:
        """Values that make an `exists` true or a `forall` false, if there are any."""
        if self.holds(self._root, {}) != (self._root.op == "exists"):
            return None
        return _as_terms(self._witness, self._root.args[:-1])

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
        key = (formula, tuple([values[variable] for variable in free_variables(formula)]))
        if key not in self._known:
            self._known[key] = self._uncached(formula, values)
        return self._known[key]

    def _uncached(self, formula: Term, values: dict[Term, int]) -> bool:
        owner, op, free = self._owner, formula.op, free_variables(formula)
        if is_quantifier(formula) and (free or not values):
            return self._search(formula, 0, {variable: values[variable] for variable in free})
        if free and _is_connective(formula):
            truths = [int(self.holds(arg, values)) for arg in formula.args]
            if op == "ite":
                return truths[1 if truths[0] else 2] == 1
            return _compare("distinct" if op == "xor" else op, truths)
        return owner.value(owner.instance(formula, _as_terms(values, free))) is True

    def _search(self, formula: Term, index: int, values: dict[Term, int]) -> bool:
        variables, body, decisive = formula.args[:-1], formula.args[-1], formula.op == "exists"
        if index == len(variables):
            truth = self.holds(body, values)
            self._witness = values
            return truth
        variable = variables[index]
        radius = (self._widest_offset + 1) << (self._nesting[body] + len(variables) - index - 1)
        is_free = variable.sort == INT and variable in free_variables(body)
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
        elif op == "bound":
            if term.sort not in (INT, BOOL):
                raise Undecided
            if term.sort == INT:
                self._sums[term] = Sum({term: 1}, 0)
        elif any(arg in self._sums and free_variables(arg) for arg in args):
            self._survey_integers(term)
        elif not _is_connective(term) and any(self._nesting[arg] for arg in args):
            raise Undecided

    def _survey_integers(self, term: Term) -> None:
        op, args = term.op, term.args
        if op == "str.at" or op == "str.substr":
            if any(free_variables(arg) for arg in (args[0], *args[2:])):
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
            self._sums[term] = combine(op, [self._sum(arg) for arg in args])
        else:
            raise Undecided

    def _survey_difference(self, difference: Sum) -> None:
        factors = sorted(difference.factors.values())
        if factors == [-1, 1]:
            self._widest_offset = max(self._widest_offset, abs(difference.constant))
        elif len(factors) == 1:
            root = -difference.constant // factors[0]
            self._landmarks.append((root, root + 1))
        elif factors:
            raise Undecided

    def _sum(self, term: Term) -> Sum:
        if term not in self._sums:
            if free_variables(term):
                raise Undecided
            number = self._owner.value(term)
            assert isinstance(number, int)
            self._sums[term] = Sum({}, number)
        return self._sums[term]

    def _is_linear_comparison(self, formula: Term) -> bool:
        return formula.op in _COMPARISONS and all(arg in self._sums for arg in formula.args)


def _as_terms(values: dict[Term, int], variables: tuple[Term, ...]) -> dict[Term, Term]:
    return {v: boolean(values[v] == 1) if v.sort == BOOL else integer(values[v]) for v in variables}


def _compare(op: Op, numbers: list[int]) -> bool:
    if op == "distinct":
        return len(set(numbers)) == len(numbers)
    left, right = numbers
    if op == "=":
        return left == right
    if op == "<" or op == ">=":
        return (left < right) == (op == "<")
    return (left > right) == (op == ">")
