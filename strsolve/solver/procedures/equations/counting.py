"""Letter counts and lengths of words, as linear forms whose unknowns are variables."""

from __future__ import annotations

from math import lcm

from strsolve.base.linear.echelon import EchelonForm
from strsolve.base.linear.forms import Indeterminate, LinearForm
from strsolve.solver.procedures.equations.words import Equation, is_variable


def count_difference(left: str, right: str) -> LinearForm:
    """How much more often each symbol, letter or variable, occurs on the left."""
    counts: dict[Indeterminate, int] = {}
    for symbol in sorted(set(left + right)):
        excess = left.count(symbol) - right.count(symbol)
        if excess:
            counts[symbol] = excess
    return LinearForm(counts)


def length_of_counts(counts: LinearForm) -> LinearForm:
    """The letters add up to the constant, and a variable stands for its length."""
    lengths: dict[Indeterminate, int] = {}
    letters = 0
    for symbol, count in counts.coefficients.items():
        if is_variable(symbol):
            lengths[symbol] = count
        else:
            letters += count
    return LinearForm(lengths, letters)


def length_difference(left: str, right: str) -> LinearForm:
    return length_of_counts(count_difference(left, right))


def length_of(word: str) -> LinearForm:
    return length_difference(word, "")


class SymbolWeights:
    """Integers for the symbols, such that words weigh the same only if they are equally long.

    A weight packs a linear form in the lengths that `lengths` leaves free, with a field of bits
    for each. That holds for words over `variables` of up to `longest` symbols.
    """

    def __init__(self, lengths: EchelonForm, variables: list[str], longest: int) -> None:
        unit = largest = 1
        for pivot, row in lengths.rows.items():
            unit = lcm(unit, row.coefficients[pivot])
            for number in [row.constant, *row.coefficients.values()]:
                largest = max(largest, abs(number))
        field = (4 * longest * largest * unit).bit_length()
        weights: dict[Indeterminate, int] = {}
        for variable in variables:
            if variable not in lengths.rows:
                weights[variable] = unit << (field * (len(weights) + 1))
        for pivot, row in lengths.rows.items():
            rest = row.value_at(weights) + row.constant * (unit - 1)
            weights[pivot] = -rest // row.coefficients[pivot]
        self._of_variable = weights
        self._of_letter = unit

    def of(self, word: str) -> int:
        return self.of_prefixes(word)[-1] if word else 0

    def of_prefixes(self, word: str) -> list[int]:
        """For the prefixes of 1, 2, ... symbols."""
        sums = []
        weight = 0
        for symbol in word:
            weight += self._of_variable.get(symbol, self._of_letter)
            sums.append(weight)
        return sums

    def split(self, equation: Equation) -> list[Equation]:
        """Cut both sides wherever their prefixes are equally long."""
        left, right = equation
        right_ends = dict(zip(self.of_prefixes(right), range(1, len(right) + 1)))
        parts = []
        left_start = right_start = 0
        for left_end, weight in enumerate(self.of_prefixes(left), 1):
            right_end = right_ends.get(weight, 0)
            if right_end > right_start:
                parts.append((left[left_start:left_end], right[right_start:right_end]))
                left_start, right_start = left_end, right_end
        if left_start < len(left) or right_start < len(right):
            parts.append((left[left_start:], right[right_start:]))
        return parts
