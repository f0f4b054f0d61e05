"""Characters for all strings at once, given their lengths and the links between them.

Characters flood along links a stretch at a time, so the work does not depend on lengths.
"""

from __future__ import annotations

from bisect import bisect_right

from strsolve.budget import Budget
from strsolve.procedures.positions.texts import Link, Read, Stretch, Text


class Stroke:
    """Positions `start` up to `end` of a canvas, where position i has `chars[i + offset]`."""

    __slots__ = ("chars", "end", "is_forced", "offset", "start")

    def __init__(self, start: int, end: int, chars: str, offset: int, is_forced: bool) -> None:
        self.start = start
        self.end = end
        self.chars = chars
        self.offset = offset
        # From a literal or a read, and not a guess.
        self.is_forced = is_forced

    def between(self, start: int, end: int) -> str:
        return self.chars[start + self.offset : end + self.offset]

    def moved(self, start: int, end: int, delta: int) -> Stroke:
        return Stroke(start + delta, end + delta, self.chars, self.offset - delta, self.is_forced)


class Edge:
    """A link in one direction: position i of `source`, from `start` up to `end`, is i + `delta`."""

    def __init__(
        self, link: Link, forward: bool, source: Canvas, target: Canvas, span: tuple[int, int, int]
    ) -> None:
        self.link = link
        self.here: Stretch = link.left if forward else link.right
        self.there: Stretch = link.right if forward else link.left
        self.source = source
        self.target = target
        self.start, self.end, self.delta = span


class Canvas:
    """A string in one model. Its strokes are in order and do not overlap."""

    def __init__(self, text: Text, length: int) -> None:
        self.text = text
        self.length = length
        self.is_literal = text.literal is not None
        self.edges: list[Edge] = []
        self.reads: dict[int, list[Read]] = {}
        self.strokes: list[Stroke] = []
        self.ends: list[int] = []
        self._chars: str | None = None
        if text.literal:
            self.strokes.append(Stroke(0, length, text.literal, 0, True))
            self.ends.append(length)

    def stroke_at(self, position: int) -> Stroke | None:
        index = bisect_right(self.ends, position)
        if index < len(self.strokes) and self.strokes[index].start <= position:
            return self.strokes[index]
        return None

    def gap_from(self, position: int) -> tuple[int, int] | None:
        """The first unpainted stretch from a position on."""
        for index in range(bisect_right(self.ends, position), len(self.strokes)):
            stroke = self.strokes[index]
            if position < stroke.start:
                return position, stroke.start
            position = stroke.end
        return (position, self.length) if position < self.length else None

    def chars(self) -> str:
        """Precondition: there is no gap."""
        if self._chars is None:
            self._chars = "".join([s.between(s.start, s.end) for s in self.strokes])
        return self._chars


class Painting:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        # Cells, outside literals where possible, that two different characters have reached.
        self.clashes: list[tuple[Canvas, int]] = []

    def paint_literal(self, literal: Canvas) -> None:
        for edge in literal.edges:
            self._flood(
                edge.target, literal.strokes[0].moved(edge.start, edge.end, edge.delta), edge
            )

    def paint(self, canvas: Canvas, start: int, chars: str, is_forced: bool = False) -> bool:
        """Paint what is blank of a stretch, and all that is linked to it. False after a clash."""
        before = len(self.clashes)
        self._flood(canvas, Stroke(start, start + len(chars), chars, -start, is_forced), None)
        agreed = len(self.clashes) == before
        if not is_forced:
            del self.clashes[before:]
        return agreed

    def _flood(self, first: Canvas, first_stroke: Stroke, first_edge: Edge | None) -> None:
        queue = [(first, first_stroke, first_edge)]
        for canvas, stroke, arrival in queue:
            for new in self._apply(canvas, stroke, arrival):
                self._budget.spend(2 + len(canvas.edges) // 16)
                for edge in canvas.edges:
                    if edge.start < new.end and new.start < edge.end:
                        if arrival is not None and edge.here is arrival.there:
                            continue
                        start, end = max(new.start, edge.start), min(new.end, edge.end)
                        queue.append((edge.target, new.moved(start, end, edge.delta), edge))

    def _apply(self, canvas: Canvas, stroke: Stroke, arrival: Edge | None) -> list[Stroke]:
        """Compare a stroke with those under it. Returns its parts that fell on blank cells."""
        added = []
        position = stroke.start
        index = bisect_right(canvas.ends, position)
        while position < stroke.end:
            self._budget.spent += 1
            old = canvas.strokes[index] if index < len(canvas.strokes) else None
            if old is not None and old.start <= position:
                end = min(old.end, stroke.end)
                if old.chars is not stroke.chars or old.offset != stroke.offset:
                    self._compare(
                        canvas,
                        position,
                        old.between(position, end),
                        stroke.between(position, end),
                        arrival,
                    )
            else:
                end = stroke.end if old is None else min(old.start, stroke.end)
                added.append(stroke.moved(position, end, 0))
                canvas.strokes.insert(index, added[-1])
                canvas.ends.insert(index, end)
            position = end
            index += 1
        return added

    def _compare(
        self, canvas: Canvas, start: int, old: str, new: str, arrival: Edge | None
    ) -> None:
        self._budget.spent += len(old) // 1000
        if old == new:
            return
        position = start + common_prefix_length(old, new)
        if canvas.is_literal and arrival is not None:
            self.clashes.append((arrival.source, position - arrival.delta))
        else:
            self.clashes.append((canvas, position))


def common_prefix_length(left: str, right: str) -> int:
    """By bisection, which leaves the comparing of long strings to `memcmp`."""
    low, high = 0, min(len(left), len(right))
    while low < high:
        middle = (low + high + 1) // 2
        if left[low:middle] == right[low:middle]:
            low = middle
        else:
            high = middle - 1
    return low
