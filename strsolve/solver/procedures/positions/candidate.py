"""A model of the skeleton laid out as strings, and the constraints that are checked on it."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import MAX_CHAR
from strsolve.base.budget import STEPS_TO_BUILD
from strsolve.base.linear.forms import LinearForm, constant_form
from strsolve.solver.procedures.positions.character_propagation import CharacterPropagation
from strsolve.solver.procedures.positions.layout import Alignment, StringLayout
from strsolve.solver.procedures.positions.paths import (
    Cell,
    CharacterSource,
    EqualityPath,
    equal_cells,
)
from strsolve.solver.procedures.positions.skeleton import CharacterConstraint
from strsolve.solver.procedures.positions.skeleton_model import SkeletonModel
from strsolve.solver.procedures.positions.strings import (
    CharacterRead,
    FactorEquality,
    SymbolicString,
    SymbolicStrings,
)

_READABLE: Final = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
_FIRST_UNREADABLE: Final = 0x100

# The order in which constraints guess: those that fewest words meet go first.
NUMERALS: Final = 0
LANGUAGES: Final = 1
DIFFERENCES: Final = 2
FUNCTIONS: Final = 3


class LazyConstraint(CharacterConstraint):
    """One that factor equalities do not express: it is checked, and refined where it fails."""

    priority = FUNCTIONS

    def guess(self, candidate: CandidateModel) -> None:
        """Fill gaps in a way that helps to meet it."""

    def is_met(self, candidate: CandidateModel) -> bool:
        raise NotImplementedError

    def refine(self, candidate: CandidateModel) -> None:
        """Add lemmas against a candidate that does not meet it, or its guess conflicts."""
        raise NotImplementedError


class CandidateModel:
    """Lengths and offsets are fixed. Characters are propagated, then guessed, then made up."""

    def __init__(self, strings: SymbolicStrings, skeleton_model: SkeletonModel) -> None:
        self.strings = strings
        self.skeleton = strings.skeleton
        self.budget = strings.skeleton.budget
        self.skeleton_model = skeleton_model
        self.propagation = CharacterPropagation(self.budget)
        self.layouts: dict[SymbolicString, StringLayout] = {}
        self._constraints: list[LazyConstraint] = []
        # Constraints whose guess conflicts, as one for x·x does unless its halves are equal.
        self._bad_guessers: set[LazyConstraint] = set()
        self._reads: list[CharacterRead] = []
        self._named_positions: dict[tuple[StringLayout, int], LinearForm] = {}
        self._read_chars: set[str] = set()
        self._letters_used = 0
        for constraint in skeleton_model.constraints:
            self.budget.spend(STEPS_TO_BUILD)
            if isinstance(constraint, FactorEquality):
                self._align(constraint)
            elif isinstance(constraint, CharacterRead):
                self._reads.append(constraint)
            elif isinstance(constraint, LazyConstraint):
                self._constraints.append(constraint)
        self._constraints.sort(key=_precedence)

    def number(self, value: LinearForm) -> int:
        return self.skeleton_model.number(value)

    def layout(self, text: SymbolicString) -> StringLayout:
        layout = self.layouts.get(text)
        if layout is None:
            layout = self.layouts[text] = StringLayout(text, self.number(text.length))
        return layout

    def propagate_forced(self) -> None:
        for layout in self.layouts.values():
            if layout.is_literal:
                self.propagation.propagate_literal(layout)
        for read in self._reads:
            layout, position = self.layout(read.text), self.number(read.index)
            if 0 <= position < layout.length:
                char = chr(self.number(read.code))
                self._read_chars.add(char)
                layout.reads.setdefault(position, []).append(read)
                self.propagation.assign(layout, position, char, is_forced=True)

    def unmet_constraints(self) -> list[LazyConstraint]:
        """Lets all of them guess before any is checked."""
        for constraint in self._constraints:
            constraint.guess(self)
        return [c for c in self._constraints if c in self._bad_guessers or not c.is_met(self)]

    def value(self, text: SymbolicString) -> str:
        """The finished string. Each gap gets a letter that nothing else has."""
        layout = self.layout(text)
        gap = layout.gap_from(0)
        while gap is not None:
            self.propagation.assign(layout, gap[0], self._new_letter() * (gap[1] - gap[0]))
            gap = layout.gap_from(gap[1])
        return layout.chars()

    def suggest(self, author: LazyConstraint, text: SymbolicString, start: int, chars: str) -> None:
        """Fill the gaps from `start` on with their parts of a guess."""
        layout, end = self.layout(text), start + len(chars)
        gap = layout.gap_from(start)
        while gap is not None and gap[0] < end:
            if not self.propagation.assign(layout, gap[0], chars[gap[0] - start : gap[1] - start]):
                self._bad_guessers.add(author)
            gap = layout.gap_from(gap[1])

    def make_unique(self, text: SymbolicString, position: int) -> None:
        """Make a cell in a gap differ from all that need not equal it."""
        layout = self.layout(text)
        if 0 <= position < layout.length and layout.segment_at(position) is None:
            self.propagation.assign(layout, position, self._new_letter())

    def name_position(self, text: SymbolicString, index: LinearForm) -> None:
        """Offer a form to `symbolic_index`."""
        self._named_positions[self.layout(text), self.number(index)] = index

    def cells(self, text: SymbolicString, position: int) -> list[Cell]:
        return equal_cells(self.layout(text), position, self.budget)

    def symbolic_index(self, text: SymbolicString, position: int) -> LinearForm:
        """A symbolic index for a position, which follows whatever put a character there."""
        cells = self.cells(text, position)
        for cell in cells:
            reads = cell.layout.reads.get(cell.position)
            index = self._named_positions.get((cell.layout, cell.position))
            if index is None and cell.layout.is_literal:
                index = constant_form(cell.position)
            elif index is None and reads:
                index = reads[0].index
            if index is not None:
                return index + EqualityPath(cell.edges_to(cells[0])).shift
        return constant_form(position)

    def code_of(self, source: CharacterSource) -> int:
        return self.number(source.code())

    def _align(self, equality: FactorEquality) -> None:
        size = self.number(equality.size)
        if size > 0:
            left, right = self.layout(equality.left.text), self.layout(equality.right.text)
            i, j = self.number(equality.left.start), self.number(equality.right.start)
            left.alignments.append(Alignment(equality, True, left, right, (i, i + size, j - i)))
            right.alignments.append(Alignment(equality, False, right, left, (j, j + size, i - j)))

    def _new_letter(self) -> str:
        while True:
            serial = self._letters_used
            self._letters_used += 1
            if serial < len(_READABLE):
                letter = _READABLE[serial]
            elif serial + _FIRST_UNREADABLE <= MAX_CHAR:
                letter = chr(serial + _FIRST_UNREADABLE)
            else:
                return chr(MAX_CHAR)
            if letter not in self.strings.mentioned and letter not in self._read_chars:
                return letter


def _precedence(constraint: LazyConstraint) -> tuple[int, int]:
    """At one priority, inner strings come before those that are built from them."""
    return constraint.priority, constraint.terms[0].id
