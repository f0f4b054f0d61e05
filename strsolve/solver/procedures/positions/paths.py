"""Why two cells have the same character, said with symbolic indices.

A path is a chain of factor equalities, like the paths of Christ and Hoenicke, "Weakly Equivalent
Arrays" (2015). Its premises mention no concrete position, so a lemma made of them holds at every
length.
"""

from __future__ import annotations

from smtlib_frontend.terms import TRUE, Term
from strsolve.base.budget import COPIES_PER_STEP, STEPS_TO_VISIT, Budget
from strsolve.base.linear.forms import ZERO_FORM, LinearForm, constant_form
from strsolve.solver.procedures.positions.layout import Alignment, StringLayout
from strsolve.solver.procedures.positions.skeleton import Skeleton
from strsolve.solver.procedures.positions.strings import CharacterRead, FactorEquality, Window


class PathEdge:
    """A factor equality, crossed from `here` to `there`."""

    def __init__(self, equality: FactorEquality, here: Window, there: Window) -> None:
        self.equality = equality
        self.here = here
        self.there = there


class EqualityPath:
    """Under the guards, index i of the first string is index i + `shift` of the last one,
    for each i that is at least all `lows` and below all `highs`.
    """

    def __init__(self, edges: list[PathEdge]) -> None:
        self.edges = edges
        self.guards: list[Term] = []
        self.lows: list[LinearForm] = []
        self.highs: list[LinearForm] = []
        self.shift = ZERO_FORM
        known_in_range = False
        for number, edge in enumerate(edges):
            if edge.equality.guard is not TRUE:
                self.guards.append(edge.equality.guard)
            # A bound is implied by being in range on a side that is a whole string.
            if not (edge.here.whole and known_in_range):
                known_in_range = not edge.there.whole or number == len(edges) - 1
                if known_in_range:
                    self.lows.append(edge.here.start - self.shift)
                    self.highs.append(self.lows[-1] + edge.equality.size)
            self.shift = self.shift + edge.there.start - edge.here.start

    def premises(self, skeleton: Skeleton, start: LinearForm, end: LinearForm) -> list[Term]:
        """The premises for the indices from `start` up to `end`, which must be at least one."""
        above = [skeleton.at_most(low, start) for low in self.lows]
        return self.guards + above + [skeleton.at_most(end, high) for high in self.highs]

    def premises_at(self, skeleton: Skeleton, index: LinearForm) -> list[Term]:
        return self.premises(skeleton, index, index.shifted(1))


class Cell:
    """A position of a string, and how a search came to it."""

    def __init__(
        self, layout: StringLayout, position: int, parent: Cell | None, arrival: Alignment | None
    ) -> None:
        self.layout = layout
        self.position = position
        self.parent = parent
        self.arrival = arrival
        self.depth: int = 0 if parent is None else parent.depth + 1

    def edges_to(self, other: Cell) -> list[PathEdge]:
        """Precondition: one search found both."""
        up, down = self, other
        ascent: list[PathEdge] = []
        descent: list[PathEdge] = []
        while up is not down:
            if up.depth >= down.depth:
                assert up.arrival is not None and up.parent is not None
                ascent.append(PathEdge(up.arrival.equality, up.arrival.there, up.arrival.here))
                up = up.parent
            else:
                assert down.arrival is not None and down.parent is not None
                descent.append(
                    PathEdge(down.arrival.equality, down.arrival.here, down.arrival.there)
                )
                down = down.parent
        return ascent + descent[::-1]


class CharacterSource:
    """A cell whose character is given: by a read, or else by being in a literal."""

    def __init__(self, cell: Cell, read: CharacterRead | None) -> None:
        self.cell = cell
        self.read = read

    def index(self) -> LinearForm:
        return constant_form(self.cell.position) if self.read is None else self.read.index

    def code(self) -> LinearForm:
        if self.read is None:
            return constant_form(ord(self.cell.layout.chars()[self.cell.position]))
        return self.read.code


def equal_cells(layout: StringLayout, position: int, budget: Budget) -> list[Cell]:
    """The cells that alignments make equal to one, nearest first. The search ends at literals."""
    cells = [Cell(layout, position, None, None)]
    seen = {(layout, position)}
    for cell in cells:
        if cell.layout.is_literal and cell.parent is not None:
            continue
        budget.spend(STEPS_TO_VISIT + len(cell.layout.alignments) // COPIES_PER_STEP)
        for out in cell.layout.alignments:
            if out.start <= cell.position < out.end:
                place = (out.target, cell.position + out.delta)
                if cell.arrival is not None and out.here is cell.arrival.there:
                    continue
                if out.target.is_literal or place not in seen:
                    seen.add(place)
                    cells.append(Cell(out.target, place[1], cell, out))
    return cells


def sources_among(cells: list[Cell]) -> list[CharacterSource]:
    sources = []
    for cell in cells:
        if cell.layout.is_literal:
            sources.append(CharacterSource(cell, None))
        if not cell.layout.is_literal or cell.parent is None:
            for read in cell.layout.reads.get(cell.position, []):
                sources.append(CharacterSource(cell, read))
    return sources
