"""Linear forms, and integer terms read as forms over the terms that are not sums."""

from __future__ import annotations

from smtlib_frontend.hints import Any, Callable, Final, Iterable, TypeAlias
from smtlib_frontend.terms import Term, integer, make, make_from
from smtlib_frontend.walk import postorder

# What has a coefficient: a term, or anything else that is hashable.
Indeterminate: TypeAlias = Any


class LinearForm:
    """`constant` plus each unknown times its coefficient, which is never 0. Never changed."""

    __slots__ = ("coefficients", "constant")

    def __init__(self, coefficients: dict[Indeterminate, int], constant: int = 0) -> None:
        self.coefficients = coefficients
        self.constant = constant

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, LinearForm)
            and self.constant == other.constant
            and self.coefficients == other.coefficients
        )

    def __hash__(self) -> int:
        return hash((self.constant, frozenset(self.coefficients.items())))

    def __add__(self, other: LinearForm) -> LinearForm:
        return self.plus(other, 1)

    def __sub__(self, other: LinearForm) -> LinearForm:
        return self.plus(other, -1)

    def __neg__(self) -> LinearForm:
        return self.times(-1)

    def is_constant(self) -> bool:
        return not self.coefficients

    def plus(self, other: LinearForm, factor: int) -> LinearForm:
        """self + factor * other"""
        coefficients = self.coefficients
        if other.coefficients:
            coefficients = coefficients.copy()
            for unknown, coefficient in other.coefficients.items():
                _add(coefficients, factor * coefficient, unknown)
        return LinearForm(coefficients, self.constant + factor * other.constant)

    def times(self, factor: int) -> LinearForm:
        return self if factor == 1 else ZERO_FORM.plus(self, factor)

    def shifted(self, offset: int) -> LinearForm:
        return LinearForm(self.coefficients, self.constant + offset) if offset else self

    def content(self) -> int:
        """The greatest common divisor of the coefficients; 0 if there are none."""
        for coefficient in self.coefficients.values():
            if coefficient == 1 or coefficient == -1:
                return 1
        from math import gcd  # Loading it would be a hundredth of an easy run.

        return gcd(*self.coefficients.values())

    def divided(self, divisor: int) -> LinearForm:
        """Rounds the constant down. Precondition: the divisor divides every coefficient."""
        if divisor == 1:
            return self
        quotients = {unknown: factor // divisor for unknown, factor in self.coefficients.items()}
        return LinearForm(quotients, self.constant // divisor)

    def without(self, unknown: Indeterminate) -> LinearForm:
        coefficients = self.coefficients.copy()
        del coefficients[unknown]
        return LinearForm(coefficients, self.constant)

    def substituted(self, unknown: Indeterminate, image: LinearForm) -> LinearForm:
        factor = self.coefficients.get(unknown, 0)
        return self.without(unknown).plus(image, factor) if factor else self

    def cancelled(self, unknown: Indeterminate, pivot: LinearForm) -> tuple[LinearForm, int]:
        """(k * self + l * pivot, k), for the least positive k that cancels the unknown."""
        from math import gcd

        own, other = self.coefficients[unknown], pivot.coefficients[unknown]
        common = gcd(own, other)
        scale = abs(other) // common
        return self.times(scale).plus(pivot, (-own if other > 0 else own) // common), scale

    def value(self, value_of: Callable[[Indeterminate], int]) -> int:
        result = self.constant
        for unknown, coefficient in self.coefficients.items():
            result += coefficient * value_of(unknown)
        return result

    def value_at(self, values: dict[Indeterminate, int]) -> int:
        """An unknown without a value counts as 0."""
        result = self.constant
        for unknown, coefficient in self.coefficients.items():
            result += coefficient * values.get(unknown, 0)
        return result

    def term(self) -> Term:
        """The normal form of a sum of terms: those by age, then the constant."""
        summands: list[Term] = []
        for unknown in sorted(self.coefficients, key=age):
            factor = self.coefficients[unknown]
            summands.append(unknown if factor == 1 else make("*", integer(factor), unknown))
        if self.constant or not summands:
            summands.append(integer(self.constant))
        return summands[0] if len(summands) == 1 else make_from("+", summands)


ZERO_FORM: Final = LinearForm({}, 0)
ONE_FORM: Final = LinearForm({}, 1)


def constant_form(value: int) -> LinearForm:
    return LinearForm({}, value)


def unit_form(unknown: Indeterminate) -> LinearForm:
    return LinearForm({unknown: 1}, 0)


def sum_of(forms: Iterable[LinearForm]) -> LinearForm:
    """The total, in time linear in the size of the summands."""
    coefficients: dict[Indeterminate, int] = {}
    constant = 0
    for form in forms:
        constant += form.constant
        for unknown, coefficient in form.coefficients.items():
            _add(coefficients, coefficient, unknown)
    return LinearForm(coefficients, constant)


def linear_form(term: Term) -> LinearForm:
    coefficients: dict[Indeterminate, int] = {}
    return LinearForm(coefficients, _add_multiple(coefficients, 1, term))


def difference(left: Term, right: Term) -> LinearForm:
    """The linear form of `left - right`."""
    coefficients: dict[Indeterminate, int] = {}
    constant = _add_multiple(coefficients, 1, left) + _add_multiple(coefficients, -1, right)
    return LinearForm(coefficients, constant)


def age(term: Term) -> int:
    """The key that orders operands."""
    return term.id


def _add_multiple(coefficients: dict[Indeterminate, int], factor: int, term: Term) -> int:
    """Add `factor * term` to the coefficients, and return its constant part."""
    constant = 0
    for summand in term.args if term.op == "+" else (term,):
        weight = factor
        if summand.op == "*" and len(summand.args) == 2 and summand.args[0].op == "int":
            weight, summand = factor * summand.args[0].number, summand.args[1]
        if summand.op == "int":
            constant += weight * summand.number
        elif _summands(summand):
            constant += _add_nest(coefficients, weight, summand)
        else:
            _add(coefficients, weight, summand)
    return constant


def _add_nest(coefficients: dict[Indeterminate, int], factor: int, root: Term) -> int:
    """Weights flow down the graph, so a shared sum is opened once."""
    constant = 0
    weights = {root: factor}
    for term in postorder([root], (), _summands)[::-1]:
        weight, parts = weights[term], _summands(term)
        if term.op == "int":
            constant += weight * term.number
        elif not parts:
            _add(coefficients, weight, term)
        elif term.op == "*":
            weight *= term.args[0 if term.args[0].op == "int" else 1].number
        for index, part in enumerate(parts):
            subtracted = term.op == "-" and (index > 0 or len(parts) == 1)
            weights[part] = weights.get(part, 0) + (-weight if subtracted else weight)
    return constant


def _add(coefficients: dict[Indeterminate, int], weight: int, unknown: Indeterminate) -> None:
    total = coefficients.get(unknown, 0) + weight
    if total:
        coefficients[unknown] = total
    else:
        coefficients.pop(unknown, None)


def _summands(term: Term) -> tuple[Term, ...]:
    """The operands of a sum or difference, or what a numeral multiplies."""
    if term.op == "+" or term.op == "-":
        return term.args
    if term.op != "*" or len(term.args) != 2:
        return ()
    if term.args[0].op == "int":
        return term.args[1:]
    return term.args[:1] if term.args[1].op == "int" else ()
