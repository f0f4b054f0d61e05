"""One model of the skeleton, laid out as strings: what constraints guess in and are checked on."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import MAX_CHAR
from strsolve.procedures.positions.linear import Sum, constant
from strsolve.procedures.positions.painting import Canvas, Edge, Painting
from strsolve.procedures.positions.routes import Anchor, Cell, Route, linked_cells
from strsolve.procedures.positions.skeleton import Fact
from strsolve.procedures.positions.texts import Link, Read, Text, Texts
from strsolve.procedures.positions.valuation import Valuation

_READABLE: Final = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
_FIRST_UNREADABLE: Final = 0x100

# The order in which constraints guess: the choosiest first.
NUMERALS: Final = 0
LANGUAGES: Final = 1
DIFFERENCES: Final = 2
FUNCTIONS: Final = 3


class Constraint(Fact):
    """A fact that links alone do not bring about."""

    def turn(self) -> int:
        return FUNCTIONS

    def guess(self, scene: Scene) -> None:
        """Paint blank cells in a way that helps."""

    def strengthen(self, scene: Scene) -> None:
        """Add lemmas although it is met: its guess may be why others keep failing."""

    def is_met(self, scene: Scene) -> bool:
        raise NotImplementedError

    def refine(self, scene: Scene) -> None:
        """Add lemmas against a scene in which it is not met, or which its guess has spoilt."""
        raise NotImplementedError


class Scene:
    def __init__(self, texts: Texts, valuation: Valuation, is_thorough: bool) -> None:
        self.texts = texts
        self.skeleton = texts.skeleton
        self.budget = texts.skeleton.budget
        self.valuation = valuation
        # Whether to use the lemmas that help proofs and hinder the search for a model.
        self.is_thorough = is_thorough
        self.painting = Painting(self.budget)
        self.canvases: dict[Text, Canvas] = {}
        self.constraints: list[Constraint] = []
        # Constraints whose guess broke a link, as one for x·x does unless its halves are equal.
        self.spoilers: set[Constraint] = set()
        self._reads: list[Read] = []
        self._marks: dict[tuple[Canvas, int], Sum] = {}
        self._read_chars: set[str] = set()
        self._letters_used = 0
        for fact in valuation.facts:
            self.budget.spend(3)
            if isinstance(fact, Link):
                self._lay(fact)
            elif isinstance(fact, Read):
                self._reads.append(fact)
            elif isinstance(fact, Constraint):
                self.constraints.append(fact)
        self.constraints.sort(key=_precedence)

    def number(self, value: Sum) -> int:
        return self.valuation.number(value)

    def canvas(self, text: Text) -> Canvas:
        canvas = self.canvases.get(text)
        if canvas is None:
            canvas = self.canvases[text] = Canvas(text, self.number(text.length))
        return canvas

    def paint_forced(self) -> None:
        for canvas in self.canvases.values():
            if canvas.is_literal:
                self.painting.paint_literal(canvas)
        for read in self._reads:
            canvas, position = self.canvas(read.text), self.number(read.index)
            if 0 <= position < canvas.length:
                char = chr(self.number(read.code))
                self._read_chars.add(char)
                canvas.reads.setdefault(position, []).append(read)
                self.painting.paint(canvas, position, char, is_forced=True)

    def value(self, text: Text) -> str:
        """The finished string. Each blank stretch gets a letter that nothing else has."""
        canvas = self.canvas(text)
        gap = canvas.gap_from(0)
        while gap is not None:
            self.painting.paint(canvas, gap[0], self._new_letter() * (gap[1] - gap[0]))
            gap = canvas.gap_from(gap[1])
        return canvas.chars()

    def suggest(self, author: Constraint, text: Text, start: int, chars: str) -> None:
        """Fill the blank cells of a stretch from a guess at all of it."""
        canvas, end = self.canvas(text), start + len(chars)
        gap = canvas.gap_from(start)
        while gap is not None and gap[0] < end:
            if not self.painting.paint(canvas, gap[0], chars[gap[0] - start : gap[1] - start]):
                self.spoilers.add(author)
            gap = canvas.gap_from(gap[1])

    def single_out(self, text: Text, position: int) -> None:
        """Make a blank cell differ from all that are not linked to it."""
        canvas = self.canvas(text)
        if 0 <= position < canvas.length and canvas.stroke_at(position) is None:
            self.painting.paint(canvas, position, self._new_letter())

    def mark(self, text: Text, index: Sum) -> None:
        """Offer a symbolic index to `locate`."""
        self._marks[self.canvas(text), self.number(index)] = index

    def cells(self, text: Text, position: int) -> list[Cell]:
        return linked_cells(self.canvas(text), position, self.budget)

    def locate(self, text: Text, position: int) -> Sum:
        """A symbolic index for a position, which follows whatever put a character there."""
        cells = self.cells(text, position)
        for cell in cells:
            reads = cell.canvas.reads.get(cell.position)
            index = self._marks.get((cell.canvas, cell.position))
            if index is None and cell.canvas.is_literal:
                index = constant(cell.position)
            elif index is None and reads:
                index = reads[0].index
            if index is not None:
                return index + Route(cell.hops_to(cells[0])).shift
        return constant(position)

    def code_of(self, anchor: Anchor) -> int:
        return self.number(anchor.code())

    def _lay(self, link: Link) -> None:
        size = self.number(link.size)
        if size > 0:
            left, right = self.canvas(link.left.text), self.canvas(link.right.text)
            i, j = self.number(link.left.start), self.number(link.right.start)
            left.edges.append(Edge(link, True, left, right, (i, i + size, j - i)))
            right.edges.append(Edge(link, False, right, left, (j, j + size, i - j)))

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
            if letter not in self.texts.mentioned and letter not in self._read_chars:
                return letter


def _precedence(constraint: Constraint) -> tuple[int, int]:
    """Within a turn, inner strings come before those that are built from them."""
    return constraint.turn(), constraint.terms[0].id
