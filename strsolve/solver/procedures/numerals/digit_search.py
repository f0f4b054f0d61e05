"""A complete search for the characters of a layout, under the domains and linear constraints.

Cells are filled from the most significant one down, while each constraint keeps the interval in
which its sum can still end. Where numerals are aligned, few intervals can hold 0, so that with dead
ends remembered this is a walk through the constraints' automata, linear in the number of cells.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final
from strsolve.base.budget import (
    COPIES_PER_STEP,
    ITEMS_PER_STEP,
    STEPS_TO_VISIT,
    Budget,
    Unsupported,
)
from strsolve.base.linear.constraints import AT_MOST_ZERO, IS_ZERO, LinearConstraint
from strsolve.base.union_find import UnionFind
from strsolve.languages.algebra.base import set_bits
from strsolve.languages.algebra.characters import CHARS
from strsolve.solver.procedures.numerals.bit_parallel import BitParallelNFA
from strsolve.solver.procedures.numerals.cases import Case
from strsolve.solver.procedures.numerals.layout import CellLayout
from strsolve.solver.procedures.numerals.words import CONCATENATION, NumeralWord, ten_to

# The states of each run, then the least and the greatest sum of each constraint.
State = tuple[int, ...]

_NON_ZERO_DIGITS: Final = 0b1111111110
_CELLS_PER_STEP: Final = 2
_DIGITS_PER_STEP: Final = 300
_BITS_MULTIPLIED_PER_STEP: Final = 200
# Exact sums take memory that is quadratic in the length of a numeral.
_MAX_STORED_DIGITS: Final = 250_000_000


class _WordRun:
    """An automaton that reads the cells of one word, from the left, as far as they are filled."""

    def __init__(self, nfa: BitParallelNFA, initial: int, cells: list[int]) -> None:
        self.nfa = nfa
        self.initial = initial
        self.cells = cells
        # The states after so many cells from which the other cells can lead to a final one.
        self.useful = [0] * len(cells) + [nfa.final]

    def restrict(self, allowed: list[int]) -> bool:
        """Remove the classes that no accepted word has in a cell. False if none is accepted."""
        nfa, cells, useful = self.nfa, self.cells, self.useful
        for index in range(len(cells) - 1, -1, -1):
            useful[index] = nfa.before(useful[index + 1], allowed[cells[index]])
        states = self.initial & useful[0]
        for index, cell in enumerate(cells):
            allowed[cell] &= nfa.between(states, useful[index + 1])
            states = nfa.after(states, allowed[cell]) & useful[index + 1]
        return states != 0


class DigitSearch:
    """Precondition: the constraints are over values and powers.

    Of a long word it sees only the tail, which is read from the word's states in `starts`.
    """

    def __init__(
        self,
        layout: CellLayout,
        case: Case,
        constraints: list[LinearConstraint],
        starts: dict[NumeralWord, int],
        budget: Budget,
    ) -> None:
        self._layout = layout
        self._case = case
        self._constraints = constraints
        self._budget = budget
        self._representatives = _representatives(layout, case, budget)
        self._runs: list[_WordRun] = []
        for word in case.subjects:
            nfa = case.by_class(word)
            self._runs.append(_WordRun(nfa, starts.get(word, nfa.initial), self._cells_of(word)))
        # For each cell: the classes that it may have, then the one chosen, as a mask.
        self._allowed = [(1 << len(case.classes())) - 1] * len(layout.chars)
        self._chosen: list[int] = []
        # For each open cell, its terms (constraint, place, factor): factor * 10^place * digit.
        self._terms: dict[int, list[tuple[int, int, int]]] = {}
        self._powers: dict[int, int] = {}
        self._stored_digits = 0

    def solve(self) -> bool:
        """Whether there is a solution."""
        if not self._restrict():
            return False
        self._chosen = list(self._allowed)
        start = [run.initial for run in self._runs]
        for index, constraint in enumerate(self._constraints):
            low, high = self._range_of(index)
            if not _can_hold(constraint, low, high):
                return False
            start += [low, high]
        return self._search(self._order(), start)

    def text_of(self, word: NumeralWord) -> str:
        chars = {1 << i: chr(CHARS.pick(chars)) for i, chars in enumerate(self._case.classes())}
        return "".join([chars[self._chosen[cell]] for cell in self._cells_of(word)])

    def _cells_of(self, word: NumeralWord) -> list[int]:
        self._budget.spend(len(self._layout.cells[word]) // COPIES_PER_STEP)
        return [self._representatives[cell] for cell in self._layout.cells[word]]

    def _restrict(self) -> bool:
        allowed, classes = self._allowed, self._case.classes()
        for cell, char in enumerate(self._layout.chars):
            if char:
                self._budget.spend()
                own = next(i for i, chars in enumerate(classes) if ord(char) in chars)
                allowed[self._representatives[cell]] &= 1 << own
        for run in self._runs:
            self._budget.spend(STEPS_TO_VISIT + len(run.cells) // _CELLS_PER_STEP)
            if not run.restrict(allowed):
                return False
        return 0 not in allowed

    def _is_open(self, cell: int) -> bool:
        return self._allowed[cell] & (self._allowed[cell] - 1) != 0

    def _range_of(self, index: int) -> tuple[int, int]:
        """Bounds on a constraint's sum; for a congruence, the least's residue and a distance."""
        constraint = self._constraints[index]
        constant, columns = constraint.form.constant, 0
        factors: dict[tuple[int, int], int] = {}
        for term, factor in constraint.form.coefficients.items():
            word = self._case.words.base_of[term]
            cells = self._cells_of(word)
            if term is word.power:
                constant += factor * ten_to(len(cells))
                continue
            self._budget.spend(len(cells) // _CELLS_PER_STEP)
            columns = max(columns, len(cells))
            for place, cell in enumerate(cells[::-1]):
                factors[cell, place] = factors.get((cell, place), 0) + factor
        lows, highs = [0] * columns, [0] * columns
        distance = 0
        for (cell, place), factor in factors.items():
            least, greatest = _digit_range(self._allowed[cell])
            if factor and least < greatest:
                self._terms.setdefault(cell, []).append((index, place, factor))
                if constraint.modulus > 0:
                    distance += (greatest - least) * _stride(constraint, place, factor)
            if factor < 0:
                least, greatest = greatest, least
            lows[place] += factor * least
            highs[place] += factor * greatest
        low = constant + _from_columns(lows, self._budget)
        if constraint.modulus > 0:
            return low % constraint.modulus, distance
        return low, constant + _from_columns(highs, self._budget)

    def _order(self) -> list[int]:
        """The open cells, most significant first."""
        words = [word for word in self._case.subjects if word.kind != CONCATENATION]
        words += self._case.words.bases_in(self._constraints)
        rank: dict[int, int] = {}
        for word in dict.fromkeys(words):
            for place, cell in enumerate(self._cells_of(word)[::-1]):
                if self._is_open(cell) and rank.get(cell, -1) < place:
                    rank[cell] = place
        self._budget.spend(len(rank) // _CELLS_PER_STEP)
        return sorted(rank, key=lambda cell: -rank[cell])

    def _plan(self, order: list[int]) -> tuple[list[list[tuple[int, int]]], list[int]]:
        """The (run, index) read once so many cells are filled, and till when a cell matters."""
        filled_at = {cell: depth + 1 for depth, cell in enumerate(order)}
        reads: list[list[tuple[int, int]]] = [[] for _ in range(len(order) + 1)]
        last_read = [0] * (len(order) + 1)
        for number, run in enumerate(self._runs):
            self._budget.spend(len(run.cells) // ITEMS_PER_STEP)
            depth = 0
            for index, cell in enumerate(run.cells):
                filled = filled_at.get(cell, 0)
                depth = max(depth, filled)
                reads[depth].append((number, index))
                if filled:
                    last_read[filled] = max(last_read[filled], depth)
        for depth in range(1, len(last_read)):
            last_read[depth] = max(last_read[depth], last_read[depth - 1])
        return reads, last_read

    def _search(self, order: list[int], start: list[int]) -> bool:
        reads, last_read = self._plan(order)
        if not self._read(reads[0], start):
            return False
        states: list[State] = [tuple(start)]
        untried: list[list[int]] = []
        dead_ends: set[tuple[int, State]] = set()
        while 0 < len(states) <= len(order):
            self._budget.spend(STEPS_TO_VISIT)
            depth = len(states)
            cell = order[depth - 1]
            if len(untried) < depth:
                untried.append(self._classes_to_try(cell, states[-1]))
            if not untried[-1]:
                untried.pop()
                state = states.pop()
                # While a filled cell waits to be read, the state does not tell all.
                if last_read[depth - 1] < depth:
                    dead_ends.add((depth - 1, state))
                continue
            choice = untried[-1].pop()
            self._chosen[cell] = 1 << choice
            following = list(states[-1])
            if self._read(reads[depth], following) and self._add(cell, choice, following):
                state = tuple(following)
                if not dead_ends or (depth, state) not in dead_ends:
                    states.append(state)
        return bool(states)

    def _classes_to_try(self, cell: int, state: State) -> list[int]:
        """The last is best: it does most for the inequalities that may yet fail."""
        pull = 0
        for index, _, factor in self._terms.get(cell, []):
            is_inequality = self._constraints[index].modulus == AT_MOST_ZERO
            if is_inequality and state[self._slot(index) + 1] > 0:
                pull += 1 if factor > 0 else -1
        classes = set_bits(self._allowed[cell])
        return classes if pull < 0 else classes[::-1]

    def _slot(self, index: int) -> int:
        return len(self._runs) + 2 * index

    def _read(self, reads: list[tuple[int, int]], state: list[int]) -> bool:
        self._budget.spend(len(reads) // _CELLS_PER_STEP)
        for number, index in reads:
            run = self._runs[number]
            states = run.nfa.after(state[number], self._chosen[run.cells[index]])
            states &= run.useful[index + 1]
            if not states:
                return False
            state[number] = states if index + 1 < len(run.cells) else 0
        return True

    def _add(self, cell: int, choice: int, state: list[int]) -> bool:
        digit = choice if choice < 10 else 0
        least, greatest = _digit_range(self._allowed[cell])
        for index, place, factor in self._terms.get(cell, []):
            constraint, slot = self._constraints[index], self._slot(index)
            low, high = state[slot], state[slot + 1]
            rise = factor * (digit - (least if factor > 0 else greatest))
            if constraint.modulus > 0:
                low = (low + rise * pow(10, place, constraint.modulus)) % constraint.modulus
                high -= (greatest - least) * _stride(constraint, place, factor)
            elif low < high:
                power = self._power(place)
                low += rise * power
                high += (rise - abs(factor) * (greatest - least)) * power
            if not _can_hold(constraint, low, high):
                return False
            if constraint.modulus == AT_MOST_ZERO and high <= 0:
                low = high = 0
            state[slot], state[slot + 1] = low, high
        return True

    def _power(self, place: int) -> int:
        self._budget.spend(1 + place // _DIGITS_PER_STEP)
        powers = self._powers
        if place not in powers:
            self._stored_digits += place
            if self._stored_digits > _MAX_STORED_DIGITS:
                raise Unsupported("an equation has too many open digits")
            powers[place] = powers[place + 1] // 10 if place + 1 in powers else ten_to(place)
        return powers[place]


def _can_hold(constraint: LinearConstraint, low: int, high: int) -> bool:
    if constraint.modulus > 0:
        return -low % constraint.modulus <= high
    return low <= 0 and (constraint.modulus != IS_ZERO or high >= 0)


def _stride(congruence: LinearConstraint, place: int, factor: int) -> int:
    """How far a digit moves the sum. All distances beyond the modulus are alike."""
    return abs(factor) * ten_to(min(place, congruence.modulus.bit_length()))


def _digit_range(classes: int) -> tuple[int, int]:
    """The least and the greatest digit that some classes count as."""
    digits = classes & _NON_ZERO_DIGITS | (classes & ~_NON_ZERO_DIGITS != 0)
    return (digits & -digits).bit_length() - 1, digits.bit_length() - 1


def _from_columns(columns: list[int], budget: Budget) -> int:
    """The sum of columns[i] * 10^i, by halving."""
    base = 10
    while len(columns) > 1:
        budget.spend(
            len(columns) // ITEMS_PER_STEP
            + len(columns) * base.bit_length() // _BITS_MULTIPLIED_PER_STEP
        )
        padded = [*columns, 0]
        columns = [padded[i] + padded[i + 1] * base for i in range(0, len(columns), 2)]
        base *= base if len(columns) > 1 else 1
    return columns[0] if columns else 0


def _representatives(layout: CellLayout, case: Case, budget: Budget) -> list[int]:
    """For each cell, one that stands for all that the equations make equal to it."""
    classes = UnionFind()
    for left, right in case.equations:
        budget.spend(len(layout.cells[left]))
        for one, other in zip(layout.cells[left], layout.cells[right]):
            classes.union(one, other)
    cells = list(range(len(layout.chars)))
    return [classes.find(cell) for cell in cells] if case.equations else cells
