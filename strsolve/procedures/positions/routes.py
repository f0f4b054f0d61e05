"""Why two cells have the same character, said with symbolic indices.

A route is a chain of links, as in Christ and Hoenicke, "Weakly Equivalent Arrays" (2015). Its
conditions mention no concrete position, so a lemma made of them holds at every length.
"""

from __future__ import annotations

from smtlib_frontend.terms import TRUE, Term
from strsolve.budget import Budget
from strsolve.procedures.positions.linear import ZERO, Sum, constant
from strsolve.procedures.positions.painting import Canvas, Edge
from strsolve.procedures.positions.skeleton import Skeleton
from strsolve.procedures.positions.texts import Link, Read, Stretch


class Hop:
    """A link, crossed from `here` to `there`."""

    def __init__(self, link: Link, here: Stretch, there: Stretch) -> None:
        self.link = link
        self.here = here
        self.there = there


class Route:
    """Under the guards, index i of the first string is index i + `shift` of the last one,
    for each i that is at least all `lows` and below all `highs`.
    """

    def __init__(self, hops: list[Hop]) -> None:
        self.hops = hops
        self.guards: list[Term] = []
        self.lows: list[Sum] = []
        self.highs: list[Sum] = []
        self.shift = ZERO
        known_in_range = False
        for number, hop in enumerate(hops):
            if hop.link.guard is not TRUE:
                self.guards.append(hop.link.guard)
            # A bound is implied by being in range on a side where the link is the whole string.
            if not (hop.here.whole and known_in_range):
                known_in_range = not hop.there.whole or number == len(hops) - 1
                if known_in_range:
                    self.lows.append(hop.here.start - self.shift)
                    self.highs.append(self.lows[-1] + hop.link.size)
            self.shift = self.shift + hop.there.start - hop.here.start

    def carries(self, skeleton: Skeleton, start: Sum, end: Sum) -> list[Term]:
        """The conditions for the indices from `start` up to `end`, which must be at least one."""
        above = [skeleton.at_most(low, start) for low in self.lows]
        return self.guards + above + [skeleton.at_most(end, high) for high in self.highs]

    def carries_cell(self, skeleton: Skeleton, index: Sum) -> list[Term]:
        return self.carries(skeleton, index, index.shifted(1))


class Cell:
    """A position of a string, and how a search came to it."""

    def __init__(
        self, canvas: Canvas, position: int, parent: Cell | None, edge: Edge | None
    ) -> None:
        self.canvas = canvas
        self.position = position
        self.parent = parent
        self.edge = edge
        self.depth: int = 0 if parent is None else parent.depth + 1

    def hops_to(self, other: Cell) -> list[Hop]:
        """Precondition: one search found both."""
        up, down = self, other
        ascent: list[Hop] = []
        descent: list[Hop] = []
        while up is not down:
            if up.depth >= down.depth:
                assert up.edge is not None and up.parent is not None
                ascent.append(Hop(up.edge.link, up.edge.there, up.edge.here))
                up = up.parent
            else:
                assert down.edge is not None and down.parent is not None
                descent.append(Hop(down.edge.link, down.edge.here, down.edge.there))
                down = down.parent
        return ascent + descent[::-1]


class Anchor:
    """A cell whose character is given: by a read, or else by being in a literal."""

    def __init__(self, cell: Cell, read: Read | None) -> None:
        self.cell = cell
        self.read = read

    def index(self) -> Sum:
        return constant(self.cell.position) if self.read is None else self.read.index

    def code(self) -> Sum:
        if self.read is None:
            return constant(ord(self.cell.canvas.chars()[self.cell.position]))
        return self.read.code


def linked_cells(canvas: Canvas, position: int, budget: Budget) -> list[Cell]:
    """The cells that links tie to one, nearest first. The search ends at literals."""
    cells = [Cell(canvas, position, None, None)]
    seen = {(canvas, position)}
    for cell in cells:
        if cell.canvas.is_literal and cell.parent is not None:
            continue
        budget.spend(2 + len(cell.canvas.edges) // 16)
        for edge in cell.canvas.edges:
            if edge.start <= cell.position < edge.end:
                place = (edge.target, cell.position + edge.delta)
                if cell.edge is not None and edge.here is cell.edge.there:
                    continue
                if edge.target.is_literal or place not in seen:
                    seen.add(place)
                    cells.append(Cell(edge.target, place[1], cell, edge))
    return cells


def anchors_among(cells: list[Cell]) -> list[Anchor]:
    anchors = []
    for cell in cells:
        if cell.canvas.is_literal:
            anchors.append(Anchor(cell, None))
        if not cell.canvas.is_literal or cell.parent is None:
            for read in cell.canvas.reads.get(cell.position, []):
                anchors.append(Anchor(cell, read))
    return anchors
