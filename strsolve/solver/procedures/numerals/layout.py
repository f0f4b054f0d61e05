"""Words as lists of cells, one for each character, once all lengths and offsets are chosen."""

from __future__ import annotations

from smtlib_frontend.build import all_of, equal
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term, integer
from strsolve.base.budget import ITEMS_PER_STEP, STEPS_TO_VISIT, Budget, Unsupported
from strsolve.bridge.solver import ArithSolver
from strsolve.solver.procedures.numerals.abstraction import ArithmeticAbstraction
from strsolve.solver.procedures.numerals.words import (
    CONCATENATION,
    LITERAL,
    SUBSTRING,
    VARIABLE,
    NumeralWord,
)

_MAX_CELLS: Final = 1_000_000
# A long word has cells for so many of its last characters.
TAIL: Final = 120


class CellLayout:
    """The lengths and offsets of the solver's model; `premise` says that they are so."""

    def __init__(
        self, abstraction: ArithmeticAbstraction, solver: ArithSolver, longest: int, budget: Budget
    ) -> None:
        words = abstraction.words.all
        shared = {part for word in words for part in word.parts}
        shared.update([side for sides in abstraction.equations.values() for side in sides])
        self.cells: dict[NumeralWord, list[int]] = {}
        # The lengths of the words that are longer than `longest` and share no character.
        self.long_words: dict[NumeralWord, int] = {}
        # For each cell, its character if it is part of a literal, or else "".
        self.chars: list[str] = []
        self.offsets: list[Term] = []
        lengths = []
        for word in words:
            first = len(self.chars)
            if word.kind == CONCATENATION:
                cells = self.cells[word.parts[0]] + self.cells[word.parts[1]]
            elif word.kind == LITERAL:
                self.chars += word.text
                cells = list(range(first, len(self.chars)))
            else:
                length = solver.int_value(word.length)
                lengths.append(equal(word.length, integer(length)))
                if length > longest and word.kind == VARIABLE and word not in shared:
                    self.long_words[word] = length
                    length = TAIL
                if first + length > _MAX_CELLS:
                    raise Unsupported(f"numerals need more than {_MAX_CELLS} characters")
                cells = []
                if word.kind == VARIABLE:
                    self.chars += [""] * length
                    cells = list(range(first, first + length))
                elif word.kind == SUBSTRING and length:
                    start = solver.int_value(word.start)
                    self.offsets.append(equal(word.start, integer(start)))
                    cells = self.cells[word.parts[0]][start : start + length]
            budget.spend(STEPS_TO_VISIT + len(cells) // ITEMS_PER_STEP)
            self.cells[word] = cells
        self.premise = all_of(lengths + self.offsets)
