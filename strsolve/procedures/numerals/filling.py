"""A complete search for the characters of a shape, under the domains and some rows.

Cells are filled from the most significant one down, while each row keeps the interval in which its
sum can still end. Where numerals are aligned, few intervals can hold 0, so that with dead ends
remembered this is a walk through the rows' automata, linear in the number of cells.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term
from strsolve.algebra.base import set_bits
from strsolve.algebra.characters import CHARS, text_of
from strsolve.automata.lengths import word_of_length
from strsolve.budget import Budget, Unsupported
from strsolve.procedures.numerals.case import Case
from strsolve.procedures.numerals.rows import AT_MOST_ZERO, IS_ZERO, Row
from strsolve.procedures.numerals.shape import Shape
from strsolve.procedures.numerals.tables import Table
from strsolve.procedures.numerals.words import PAIR, Word, ten_to

# The states of each reader, then the least and the greatest sum of each row.
State = tuple[int, ...]

_NON_ZERO_DIGITS: Final = 0b1111111110
_DIGITS_PER_STEP: Final = 300
# Exact sums take memory that is quadratic in the length of a numeral.
_MAX_STORED_DIGITS: Final = 250_000_000


class _Reader:
    """An automaton that reads the cells of one word, from the left, as far as they are filled."""

    def __init__(self, table: Table, cells: list[int]) -> None:
        self.table = table
        self.cells = cells
        # The states after so many cells from which the other cells can lead to a final one.
        self.useful = [0] * len(cells) + [table.final]

    def restrict(self, allowed: list[int]) -> bool:
        """Remove the classes that no accepted word has in a cell. False if none is accepted."""
        table, cells, useful = self.table, self.cells, self.useful
        for index in range(len(cells) - 1, -1, -1):
            useful[index] = table.before(useful[index + 1], allowed[cells[index]])
        states = table.initial & useful[0]
        for index, cell in enumerate(cells):
            allowed[cell] &= table.between(states, useful[index + 1])
            states = table.after(states, allowed[cell]) & useful[index + 1]
        return states != 0


class Filling:
    """Precondition: the rows are over the values and powers of words with cells only."""

    def __init__(
        self, shape: Shape, case: Case, rows: list[Row], core_of: dict[Term, Word], budget: Budget
    ) -> None:
        self._shape = shape
        self._case = case
        self._rows = rows
        self._core_of = core_of
        self._budget = budget
        self._leader = _merge_equal_cells(shape, case, budget)
        self._subjects = [word for word in case.subjects if word not in shape.pumped]
        self._readers = [_Reader(case.by_class(w), self._cells_of(w)) for w in self._subjects]
        # For each cell: the classes that it may have, then the one chosen, as a mask.
        self._allowed = [(1 << len(case.classes())) - 1] * len(shape.chars)
        self._chosen: list[int] = []
        # For each open cell, its terms (row, place, factor): factor * 10^place * digit.
        self._terms: dict[int, list[tuple[int, int, int]]] = {}
        self._powers: dict[int, int] = {}
        self._stored_digits = 0

    def solve(self, piece_by_piece: bool) -> bool:
        """Whether there is a filling. The pieces of a word are filled in turn, or side by side."""
        if not self._restrict():
            return False
        self._chosen = list(self._allowed)
        start = [reader.table.initial for reader in self._readers]
        for index, row in enumerate(self._rows):
            low, high = self._range_of(index)
            if not _can_hold(row, low, high):
                return False
            start += [low, high]
        return self._search(self._order(piece_by_piece), start)

    def text_of(self, word: Word) -> str:
        if word in self._shape.pumped:
            codes = word_of_length(self._case.domains[word], self._shape.pumped[word], self._budget)
            assert codes is not None, "the lemma of a case allows only the lengths of its domains"
            return text_of(codes)
        chars = {1 << i: chr(CHARS.pick(chars)) for i, chars in enumerate(self._case.classes())}
        return "".join([chars[self._chosen[cell]] for cell in self._cells_of(word)])

    def _cells_of(self, word: Word) -> list[int]:
        self._budget.spend(len(self._shape.cells[word]) // 20)
        return [self._leader[cell] for cell in self._shape.cells[word]]

    def _restrict(self) -> bool:
        allowed, classes = self._allowed, self._case.classes()
        for cell, char in enumerate(self._shape.chars):
            if char:
                self._budget.spend()
                own = next(i for i, chars in enumerate(classes) if ord(char) in chars)
                allowed[self._leader[cell]] &= 1 << own
        for reader in self._readers:
            self._budget.spend(2 + len(reader.cells) // 2)
            if not reader.restrict(allowed):
                return False
        return 0 not in allowed

    def _is_open(self, cell: int) -> bool:
        return self._allowed[cell] & (self._allowed[cell] - 1) != 0

    def _range_of(self, index: int) -> tuple[int, int]:
        """Bounds on the sum of a row; for a congruence, the lower one's residue and a distance."""
        row = self._rows[index]
        constant, columns = row.constant, 0
        factors: dict[tuple[int, int], int] = {}
        for term, factor in row.factors.items():
            word = self._core_of[term]
            cells = self._cells_of(word)
            if term is word.power:
                constant += factor * ten_to(len(cells))
                continue
            self._budget.spend(len(cells) // 2)
            columns = max(columns, len(cells))
            for place, cell in enumerate(cells[::-1]):
                factors[cell, place] = factors.get((cell, place), 0) + factor
        lows, highs = [0] * columns, [0] * columns
        distance = 0
        for (cell, place), factor in factors.items():
            least, greatest = _digit_range(self._allowed[cell])
            if factor and least < greatest:
                self._terms.setdefault(cell, []).append((index, place, factor))
                if row.modulus > 0:
                    distance += (greatest - least) * _stride(row, place, factor)
            if factor < 0:
                least, greatest = greatest, least
            lows[place] += factor * least
            highs[place] += factor * greatest
        low = constant + _from_columns(lows, self._budget)
        if row.modulus > 0:
            return low % row.modulus, distance
        return low, constant + _from_columns(highs, self._budget)

    def _order(self, piece_by_piece: bool) -> list[int]:
        words = [word for word in self._subjects if piece_by_piece or word.kind != PAIR]
        words += [self._core_of[term] for row in self._rows for term in row.factors]
        rank: dict[int, int] = {}
        for word in dict.fromkeys(words):
            for place, cell in enumerate(self._cells_of(word)[::-1]):
                if self._is_open(cell) and rank.get(cell, -1) < place:
                    rank[cell] = place
        self._budget.spend(len(rank) // 2)
        return sorted(rank, key=lambda cell: -rank[cell])

    def _plan(self, order: list[int]) -> tuple[list[list[tuple[int, int]]], list[int]]:
        """The (reader, index) read once so many cells are filled, and till when a cell matters."""
        filled_at = {cell: depth + 1 for depth, cell in enumerate(order)}
        reads: list[list[tuple[int, int]]] = [[] for _ in range(len(order) + 1)]
        last_read = [0] * (len(order) + 1)
        for number, reader in enumerate(self._readers):
            self._budget.spend(len(reader.cells) // 3)
            depth = 0
            for index, cell in enumerate(reader.cells):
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
            self._budget.spend(2)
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
            if self._rows[index].modulus == AT_MOST_ZERO and state[self._slot(index) + 1] > 0:
                pull += 1 if factor > 0 else -1
        classes = set_bits(self._allowed[cell])
        return classes if pull < 0 else classes[::-1]

    def _slot(self, row_index: int) -> int:
        return len(self._readers) + 2 * row_index

    def _read(self, reads: list[tuple[int, int]], state: list[int]) -> bool:
        self._budget.spend(len(reads) // 2)
        for number, index in reads:
            reader = self._readers[number]
            states = reader.table.after(state[number], self._chosen[reader.cells[index]])
            states &= reader.useful[index + 1]
            if not states:
                return False
            state[number] = states if index + 1 < len(reader.cells) else 0
        return True

    def _add(self, cell: int, choice: int, state: list[int]) -> bool:
        digit = choice if choice < 10 else 0
        least, greatest = _digit_range(self._allowed[cell])
        for index, place, factor in self._terms.get(cell, []):
            row, slot = self._rows[index], self._slot(index)
            low, high = state[slot], state[slot + 1]
            rise = factor * (digit - (least if factor > 0 else greatest))
            if row.modulus > 0:
                low = (low + rise * pow(10, place, row.modulus)) % row.modulus
                high -= (greatest - least) * _stride(row, place, factor)
            elif low < high:
                power = self._power(place)
                low += rise * power
                high += (rise - abs(factor) * (greatest - least)) * power
            if not _can_hold(row, low, high):
                return False
            if row.modulus == AT_MOST_ZERO and high <= 0:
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


def _can_hold(row: Row, low: int, high: int) -> bool:
    if row.modulus > 0:
        return -low % row.modulus <= high
    return low <= 0 and (row.modulus != IS_ZERO or high >= 0)


def _stride(congruence: Row, place: int, factor: int) -> int:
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
        budget.spend(len(columns) // 8 + len(columns) * base.bit_length() // 200)
        padded = [*columns, 0]
        columns = [padded[i] + padded[i + 1] * base for i in range(0, len(columns), 2)]
        base *= base if len(columns) > 1 else 1
    return columns[0] if columns else 0


def _merge_equal_cells(shape: Shape, case: Case, budget: Budget) -> list[int]:
    """For each cell, the least one that the equations make equal to it."""
    leader = list(range(len(shape.chars)))
    for left, right in case.equations:
        budget.spend(len(shape.cells[left]) // 2)
        for one, other in zip(shape.cells[left], shape.cells[right]):
            one, other = _root(leader, one), _root(leader, other)
            leader[max(one, other)] = min(one, other)
    for cell in range(len(leader)):
        leader[cell] = leader[leader[cell]]
    return leader


def _root(parents: list[int], cell: int) -> int:
    while parents[cell] != cell:
        parents[cell] = parents[parents[cell]]
        cell = parents[cell]
    return cell
