"""Quick, incomplete reasoning about linear constraints on natural numbers, without z3.

A row maps variables to coefficients, none of them 0. In a row about lengths the constant is under
`CONSTANT`; in a row about letter counts there is a constant under each letter.
"""

from __future__ import annotations

from math import gcd, lcm

from smtlib_frontend.hints import Final
from strsolve.budget import Budget
from strsolve.procedures.equations.words import is_variable

Row = dict[str, int]

CONSTANT: Final = ""

# Bounds can creep upwards for ever, so propagation stops early.
_PROPAGATION_PASSES: Final = 4


def count_row(left: str, right: str) -> Row:
    """How much more often each symbol occurs on the left."""
    row: Row = {}
    for symbol in sorted(set(left + right)):
        excess = left.count(symbol) - right.count(symbol)
        if excess:
            row[symbol] = excess
    return row


def length_row(counts: Row) -> Row:
    row: Row = {}
    for symbol, count in counts.items():
        _add(row, symbol if is_variable(symbol) else CONSTANT, count)
    return row


def substituted(row: Row, variable: str, image: Row) -> Row:
    factor = row.get(variable, 0)
    if not factor:
        return row
    result = dict(row)
    del result[variable]
    for symbol, coefficient in image.items():
        _add(result, symbol, factor * coefficient)
    return result


def negated(row: Row) -> Row:
    return {symbol: -coefficient for symbol, coefficient in row.items()}


def value_at(row: Row, values: dict[str, int]) -> int:
    """A variable without a value counts as 0."""
    value = 0
    for symbol, coefficient in row.items():
        value += coefficient * values.get(symbol, 0) if symbol else coefficient
    return value


def tightened(row: Row) -> Row:
    """`row >= 0` with coprime coefficients."""
    divisor = 0
    for symbol, coefficient in row.items():
        if symbol:
            divisor = gcd(divisor, coefficient)
    if divisor <= 1:
        return row
    return {symbol: value // divisor for symbol, value in row.items() if value // divisor}


def can_vanish(coefficients: list[int], constant: int) -> bool:
    """False if signs or divisibility keep a sum over natural numbers from being 0."""
    divisor = 0
    opposed = False
    for coefficient in coefficients:
        divisor = gcd(divisor, coefficient)
        opposed = opposed or (coefficient < 0) != (constant < 0)
    return constant == 0 or (opposed and constant % divisor == 0)


class Echelon:
    """Rows that equal 0, each with a positive pivot variable that no other row has."""

    def __init__(self, budget: Budget) -> None:
        self.rows: dict[str, Row] = {}
        self._budget = budget

    def reduced(self, row: Row) -> Row:
        """A positive multiple of the row's value, without pivots."""
        for symbol in list(row):
            if symbol in self.rows:
                row = self._without(row, symbol, self.rows[symbol])
        return row

    def add(self, row: Row) -> bool:
        """False if the row contradicts the others."""
        row = self.reduced(row)
        if not row:
            return True
        pivot = max(row)
        if not is_variable(pivot):
            return False
        if row[pivot] < 0:
            row = negated(row)
        self._budget.spend(1 + len(self.rows) // 8)
        for other_pivot, other in list(self.rows.items()):
            if pivot in other:
                self.rows[other_pivot] = self._without(other, pivot, row)
        self.rows[pivot] = row
        return True

    def weights(self, variables: list[str], longest: int) -> tuple[dict[str, int], int]:
        """Weights for variables and for a letter, where the rows are about lengths.

        Two words of up to `longest` symbols weigh the same only if the rows make them equally
        long: a weight is a linear form in the free variables, with a field of bits for each.
        """
        unit = largest = 1
        for pivot, row in self.rows.items():
            unit = lcm(unit, row[pivot])
            for coefficient in row.values():
                largest = max(largest, abs(coefficient))
        field = (4 * longest * largest * unit).bit_length()
        weights = {CONSTANT: unit}
        for variable in variables:
            if variable not in self.rows:
                weights[variable] = unit << (field * len(weights))
        for pivot, row in self.rows.items():
            rest = sum(
                [factor * weights[symbol] for symbol, factor in row.items() if symbol != pivot]
            )
            weights[pivot] = -rest // row[pivot]
        return weights, unit

    def _without(self, target: Row, pivot: str, row: Row) -> Row:
        self._budget.spend(1 + (len(target) + len(row)) // 4)
        scale, factor = row[pivot], target[pivot]
        result = {symbol: scale * coefficient for symbol, coefficient in target.items()}
        for symbol, coefficient in row.items():
            _add(result, symbol, -factor * coefficient)
        divisor = 0
        for coefficient in result.values():
            divisor = gcd(divisor, coefficient)
        if divisor <= 1:
            return result
        return {symbol: coefficient // divisor for symbol, coefficient in result.items()}


class Bounds:
    """Bounds on variables. One that is not listed is 0 in `low` and infinite in `high`."""

    def __init__(self) -> None:
        self.low: dict[str, int] = {}
        self.high: dict[str, int] = {}
        self._changed = False

    def propagate(self, rows: list[Row], budget: Budget) -> bool:
        """Narrow the bounds by each `row >= 0`. False if the rows cannot all hold."""
        for _ in range(_PROPAGATION_PASSES):
            self._changed = False
            for row in rows:
                budget.spend(1 + len(row) // 4)
                if not self._narrow(row):
                    return False
            if not self._changed:
                break
        return True

    def _narrow(self, row: Row) -> bool:
        low, high = self.low, self.high
        greatest = 0
        unbounded = ""
        for symbol, coefficient in row.items():
            if not symbol:
                greatest += coefficient
            elif coefficient < 0:
                greatest += coefficient * low.get(symbol, 0)
            elif symbol in high:
                greatest += coefficient * high[symbol]
            elif unbounded:
                return True
            else:
                unbounded = symbol
        if unbounded:
            self._raise_low(unbounded, -(greatest // row[unbounded]))
            return True
        if greatest < 0:
            return False
        for symbol, coefficient in row.items():
            if symbol and coefficient > 0:
                self._raise_low(symbol, high[symbol] - greatest // coefficient)
            elif symbol:
                limit = low.get(symbol, 0) + greatest // -coefficient
                if symbol not in high or limit < high[symbol]:
                    high[symbol] = limit
                    self._changed = True
        return True

    def _raise_low(self, variable: str, limit: int) -> None:
        if limit > self.low.get(variable, 0):
            self.low[variable] = limit
            self._changed = True


def _add(row: Row, symbol: str, amount: int) -> None:
    amount += row.get(symbol, 0)
    if amount:
        row[symbol] = amount
    else:
        row.pop(symbol, 0)
