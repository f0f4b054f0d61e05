"""Linear sums over the integer unknowns of the skeleton: every length and every index is one."""

from __future__ import annotations

from smtlib_frontend.build import scaled, total
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term, integer


class Sum:
    """`constant` plus each unknown times its weight, which is never zero. Never changed."""

    __slots__ = ("constant", "weights")

    def __init__(self, weights: dict[Term, int], constant: int) -> None:
        self.weights = weights
        self.constant = constant

    def __add__(self, other: Sum) -> Sum:
        return self._plus(other, 1)

    def __sub__(self, other: Sum) -> Sum:
        return self._plus(other, -1)

    def shifted(self, offset: int) -> Sum:
        return Sum(self.weights, self.constant + offset) if offset else self

    def times(self, factor: int) -> Sum:
        return ZERO._plus(self, factor) if factor else ZERO

    def is_constant(self) -> bool:
        return not self.weights

    def equals(self, other: Sum) -> bool:
        return self.constant == other.constant and self.weights == other.weights

    def unknowns(self) -> list[Term]:
        return sorted(self.weights, key=_serial)

    def key(self) -> tuple[int, ...]:
        """Equal for equal sums."""
        parts = [self.constant]
        for unknown in self.unknowns():
            parts.append(unknown.id)
            parts.append(self.weights[unknown])
        return tuple(parts)

    def term(self) -> Term:
        summands = [scaled(self.weights[unknown], unknown) for unknown in self.unknowns()]
        if self.constant:
            summands.append(integer(self.constant))
        return total(summands)

    def _plus(self, other: Sum, factor: int) -> Sum:
        weights = self.weights
        if other.weights:
            weights = weights.copy()
            for unknown, weight in other.weights.items():
                combined = weights.get(unknown, 0) + factor * weight
                if combined:
                    weights[unknown] = combined
                else:
                    del weights[unknown]
        return Sum(weights, self.constant + factor * other.constant)


def constant(value: int) -> Sum:
    return Sum({}, value)


def just(unknown: Term) -> Sum:
    return Sum({unknown: 1}, 0)


def added(sums: list[Sum]) -> Sum:
    """The total, in time linear in the size of the summands."""
    weights: dict[Term, int] = {}
    offset = 0
    for summand in sums:
        offset += summand.constant
        for unknown, weight in summand.weights.items():
            weights[unknown] = weights.get(unknown, 0) + weight
    return Sum({unknown: weight for unknown, weight in weights.items() if weight}, offset)


def _serial(term: Term) -> int:
    return term.id


ZERO: Final = constant(0)
ONE: Final = constant(1)
MINUS_ONE: Final = constant(-1)
