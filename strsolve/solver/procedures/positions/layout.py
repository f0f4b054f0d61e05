"""A string in one candidate model: its length, its alignments, and its known characters."""

from __future__ import annotations

from bisect import bisect_right, insort

from smtlib_frontend.hints import Iterator
from strsolve.solver.procedures.positions.strings import (
    CharacterRead,
    FactorEquality,
    SymbolicString,
    Window,
)


class Segment:
    """Positions `start` up to `end` of a layout, where position i has `chars[i + offset]`."""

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

    def moved(self, start: int, end: int, delta: int) -> Segment:
        """Its part from `start` up to `end`, `delta` positions further right."""
        return Segment(start + delta, end + delta, self.chars, self.offset - delta, self.is_forced)


class Alignment:
    """A factor equality at the model's offsets, in one direction.

    Position i of `source`, from `start` up to `end`, is position i + `delta` of `target`.
    """

    def __init__(
        self,
        equality: FactorEquality,
        forward: bool,
        source: StringLayout,
        target: StringLayout,
        span: tuple[int, int, int],
    ) -> None:
        self.equality = equality
        self.here: Window = equality.left if forward else equality.right
        self.there: Window = equality.right if forward else equality.left
        self.source = source
        self.target = target
        self.start, self.end, self.delta = span


class StringLayout:
    """Its segments do not overlap. A run of positions that none covers is a gap."""

    def __init__(self, text: SymbolicString, length: int) -> None:
        self.text = text
        self.length = length
        self.is_literal = text.literal is not None
        self.alignments: list[Alignment] = []
        self.reads: dict[int, list[CharacterRead]] = {}
        self._segments: list[Segment] = []
        self._chars: str | None = None
        if text.literal:
            self.add(Segment(0, length, text.literal, 0, True))

    def add(self, segment: Segment) -> None:
        """Precondition: it lies in a gap."""
        insort(self._segments, segment, key=_end)

    def segments_from(self, position: int) -> Iterator[Segment]:
        """Those that end after the position, from left to right."""
        segments = self._segments
        first = bisect_right(segments, position, key=_end)
        return map(segments.__getitem__, range(first, len(segments)))

    def segment_at(self, position: int) -> Segment | None:
        for segment in self.segments_from(position):
            return segment if segment.start <= position else None
        return None

    def gap_from(self, position: int) -> tuple[int, int] | None:
        """The start and end of the first gap from a position on."""
        for segment in self.segments_from(position):
            if position < segment.start:
                return position, segment.start
            position = segment.end
        return (position, self.length) if position < self.length else None

    def chars(self) -> str:
        """Precondition: there is no gap."""
        if self._chars is None:
            self._chars = "".join([s.between(s.start, s.end) for s in self.segments_from(0)])
        return self._chars


def _end(segment: Segment) -> int:
    return segment.end
