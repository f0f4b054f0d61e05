"""Words that are too long to search: all but their last characters are chosen outright.

The head is the least or the greatest start of a word of that length, whichever the constraints
favour. This is a guess, so a search that fails behind it refutes nothing.
"""

from __future__ import annotations

from math import lcm

from smtlib_frontend.decimal import from_decimal
from smtlib_frontend.hints import Final
from strsolve.base.budget import CHARACTERS_PER_STEP, STEPS_TO_BUILD, Budget, check_witness_length
from strsolve.base.linear.constraints import IS_ZERO, LinearConstraint
from strsolve.base.long_arithmetic import calculate, numeral_value
from strsolve.languages.algebra.characters import CHARS
from strsolve.solver.procedures.numerals.cases import Case
from strsolve.solver.procedures.numerals.layout import TAIL, CellLayout
from strsolve.solver.procedures.numerals.words import NumeralWord, ten_to

_DIGITS: Final = 10


class Head:
    """`states` are those of the word's automaton after it."""

    def __init__(
        self, word: NumeralWord, length: int, is_greatest: bool, case: Case, budget: Budget
    ) -> None:
        self._length = length
        self._budget = budget
        # Runs of classes, each with the number of times that it is repeated.
        self._runs: list[tuple[list[int], int]] = []
        self._chars = [chr(CHARS.pick(chars)) for chars in case.classes()]
        nfa = case.by_class(word)
        nfa.finishing.close()
        order = [0, *range(_DIGITS, len(self._chars)), *range(1, _DIGITS)]
        if is_greatest:
            order.reverse()
        self.states, left = nfa.initial, length
        run: list[int] = []
        visited: dict[tuple[int, int], int] = {}
        while left > TAIL:
            budget.spend(STEPS_TO_BUILD + len(order))
            since = visited.setdefault((self.states, nfa.finishing.index(left)), len(run))
            cycle, room = len(run) - since, left - max(TAIL, nfa.finishing.cycle_start)
            if 0 < cycle <= room:
                self._runs += [(run, 1), (run[since:], room // cycle)]
                left -= room - room % cycle
                run, visited = [], {}
                continue
            left -= 1
            useful = nfa.finishing.at(left)
            run.append(next(c for c in order if nfa.after(self.states, 1 << c) & useful))
            self.states = nfa.after(self.states, 1 << run[-1]) & useful
        self._runs.append((run, 1))

    def text(self) -> str:
        return self._spelled(self._chars)

    def digits(self) -> str:
        """Its value, without leading zeros."""
        return self._spelled(self._chars[:_DIGITS] + ["0"] * len(self._chars)).lstrip("0")

    def _spelled(self, chars: list[str]) -> str:
        check_witness_length(self._length)
        self._budget.spend(self._length // CHARACTERS_PER_STEP)
        return "".join(["".join([chars[c] for c in run]) * times for run, times in self._runs])


def choose_heads(
    layout: CellLayout, case: Case, constraints: list[LinearConstraint], budget: Budget
) -> dict[NumeralWord, Head]:
    heads = {}
    for word, length in layout.long_words.items():
        bounds = [c for c in constraints if c.modulus <= 0 and word.value in c.form.coefficients]
        is_greatest = all(
            bound.modulus != IS_ZERO and bound.form.coefficients[word.value] < 0 for bound in bounds
        )
        heads[word] = Head(word, length, is_greatest, case, budget)
    return heads


def on_tails(
    constraints: list[LinearConstraint],
    heads: dict[NumeralWord, Head],
    layout: CellLayout,
    budget: Budget,
) -> list[LinearConstraint]:
    """The constraints with the value of a long word standing for that of its tail.

    A head counts as a number of few digits that has its residues and its first digits, and that
    dwarfs all that the head does.
    """
    terms = {term for constraint in constraints for term in constraint.form.coefficients}
    numerals = {word: head.digits() for word, head in heads.items() if word.value in terms}
    modulus = lcm(*[c.modulus for c in constraints if c.modulus > 0])
    numbers = [n for c in constraints for n in (c.form.constant, *c.form.coefficients.values())]
    margin = max([number.bit_length() for number in [modulus, *numbers]])
    margin += max([len(cells) for cells in layout.cells.values()])
    size = kept = 0
    for word in sorted(numerals, key=lambda word: len(numerals[word])):
        digits = numerals[word]
        size, kept = len(digits), kept + min(len(digits) - size, margin)
        value = from_decimal(digits[:kept] or "0")
        if modulus > 1:
            residue = calculate("mod", [numeral_value(digits, budget), modulus], budget)
            value += ((residue if isinstance(residue, int) else residue.to_int()) - value) % modulus
        constraints = [_shifted(c, word, value * ten_to(TAIL)) for c in constraints]
    return constraints


def _shifted(constraint: LinearConstraint, word: NumeralWord, amount: int) -> LinearConstraint:
    form = constraint.form.shifted(constraint.form.coefficients.get(word.value, 0) * amount)
    return LinearConstraint(form, constraint.modulus, constraint.reasons)
