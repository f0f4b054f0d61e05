"""The sequences of one candidate, with the element of each read copied along the segments.

A *cell* is an index of a class of sequences. Segments link cells that must hold the same element.
Only cells that a read reaches are looked at, so a long sequence costs no more than a short one.
"""

from __future__ import annotations

from smtlib_frontend.sorts import kind
from smtlib_frontend.terms import Term, make
from strsolve.base.budget import STEPS_TO_BUILD, STEPS_TO_BUILD_TERM, Budget
from strsolve.solver.core.candidate import Candidate
from strsolve.solver.core.extension import Lemma
from strsolve.solver.theories.sequences.segments import CopiedSegment
from strsolve.solver.theories.sequences.vocabulary import SHORT_LIST, length

Cell = tuple[int, int]


class SegmentLink:
    """A segment with the candidate's numbers, from the whole to the source or the other way."""

    def __init__(
        self, segment: CopiedSegment, is_downward: bool, indices: range, target: int, shift: int
    ):
        self.segment = segment
        self.is_downward = is_downward
        self.indices = indices
        self.target = target
        self.shift = shift

    def follow(self, index: int) -> Cell:
        return self.target, self.shift - index if self.segment.is_mirrored else self.shift + index


class Arrival:
    """How a cell was reached: it is that of the read `origin`, or `link` led here from `before`."""

    def __init__(
        self, origin: Term, before: Arrival | None = None, link: SegmentLink | None = None
    ) -> None:
        self.origin = origin
        self.before = before
        self.link = link
        self._index = origin.args[1] if before is None else None

    def index(self) -> Term:
        """The cell's index, in terms of the index of the origin."""
        unknown, arrival = [], self
        while arrival._index is None and arrival.before is not None:
            unknown.append(arrival)
            arrival = arrival.before
        assert arrival._index is not None
        index = arrival._index
        for later in reversed(unknown):
            assert later.link is not None
            segment = later.link.segment
            index = segment.in_source(index) if later.link.is_downward else segment.in_whole(index)
            later._index = index
        return index


class Layout:
    """`clashes` are the cells that two reads give different elements."""

    def __init__(
        self, candidate: Candidate, segments: dict[Term, list[CopiedSegment]], budget: Budget
    ) -> None:
        self.candidate = candidate
        self.arrivals: dict[Cell, Arrival] = {}
        self.clashes: list[Arrival] = []
        self.reads_out_of_range: list[Term] = []
        # A term for each class of elements.
        self.elements: list[Term] = []
        self._budget = budget
        self._segments = segments
        self._links: dict[int, list[SegmentLink]] = {}
        self._numbers: dict[tuple[str, int], int] = {}
        self._classes: dict[tuple[str, int], int] = {}
        self._carried: set[Arrival] = set()
        reads = [term for term in candidate.terms if term.op == "seq.nth"]
        for term in candidate.terms:
            for segment in segments.get(term, ()):
                self._link(segment)
        # The oldest reads go first: their indices are the script's own, and the most general.
        for term in sorted(reads, key=lambda term: term.id):
            self._place(term)

    def class_of(self, sequence: Term) -> int:
        key = (sequence.sort, self.candidate.class_of(sequence))
        return self._classes.setdefault(key, len(self._classes))

    def length_of(self, sequence: Term) -> int:
        return self.candidate.integer(length(sequence))

    def number_of(self, element: Term) -> int:
        """The place in `elements` of the element's class."""
        key = (element.sort, self.candidate.class_of(element))
        if key not in self._numbers:
            self._numbers[key] = self._equal_array(element) if kind(element.sort) == "Array" else -1
            if self._numbers[key] < 0:
                self._numbers[key] = len(self.elements)
                self.elements.append(element)
        return self._numbers[key]

    def spread(self, origin: Term, cell: Cell, arrivals: dict[Cell, Arrival]) -> None:
        """Add all cells that are linked to that of a read, nearest first."""
        arrivals[cell] = Arrival(origin)
        queue = [cell]
        for here in queue:
            links = self._links.get(here[0], [])
            self._budget.spend(STEPS_TO_BUILD + len(links))
            for link in links:
                if here[1] in link.indices:
                    there = link.follow(here[1])
                    if there not in arrivals:
                        arrivals[there] = Arrival(origin, arrivals[here], link)
                        queue.append(there)

    def carry(self, arrival: Arrival) -> list[Lemma]:
        """The lemmas that take the origin's element to a cell, but for those given before."""
        lemmas = []
        while arrival.before is not None and arrival not in self._carried:
            assert arrival.link is not None
            self._carried.add(arrival)
            crossed = arrival.link.segment
            index = (arrival.before if arrival.link.is_downward else arrival).index()
            # At an unknown index, the next candidate would only try another segment.
            siblings = self._segments[crossed.whole]
            is_known = index.op == "int" and len(siblings) > SHORT_LIST
            for segment in [crossed] if is_known else siblings:
                self._budget.spend(10 * STEPS_TO_BUILD_TERM)
                lemmas.append(segment.instance(index))
            arrival = arrival.before
        return lemmas

    def _link(self, segment: CopiedSegment) -> None:
        number = self.candidate.integer
        low = max(number(segment.low), 0)
        high = min(number(segment.high), self.length_of(segment.whole))
        if low >= high:
            return
        whole, source = self.class_of(segment.whole), self.class_of(segment.source)
        shift = number(segment.shift)
        if segment.is_mirrored:
            up = SegmentLink(segment, False, range(shift - high + 1, shift - low + 1), whole, shift)
        else:
            up = SegmentLink(segment, False, range(low + shift, high + shift), whole, -shift)
        down = SegmentLink(segment, True, range(low, high), source, shift)
        self._links.setdefault(whole, []).append(down)
        self._links.setdefault(source, []).append(up)

    def _place(self, term: Term) -> None:
        sequence, index = term.args[0], self.candidate.integer(term.args[1])
        cell = (self.class_of(sequence), index)
        if not 0 <= index < self.length_of(sequence):
            self.reads_out_of_range.append(term)
        elif cell not in self.arrivals:
            self.spread(term, cell, self.arrivals)
        elif self.number_of(self.arrivals[cell].origin) != self.number_of(term):
            self.clashes.append(self.arrivals[cell])

    def _equal_array(self, array: Term) -> int:
        """z3 can write one array in two ways."""
        for number, other in enumerate(self.elements):
            if other.sort == array.sort and self.candidate.truth(make("=", array, other)):
                return number
        return -1
