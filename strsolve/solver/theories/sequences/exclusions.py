"""Where a pattern must not occur: anywhere, before its first index, or after its last.

An occurrence that a candidate has all the same is ruled out at an offset that is as general as can
be found. That is what makes a proof hold for all lengths.
"""

from __future__ import annotations

from smtlib_frontend.build import ONE, ZERO, all_of, at_most, equal, implies, ite, less, negate
from smtlib_frontend.hints import Iterator
from smtlib_frontend.terms import TRUE, Term, integer
from strsolve.solver.core.extension import Lemma
from strsolve.solver.theories.sequences.contents import Contents
from strsolve.solver.theories.sequences.layout import Arrival, Cell
from strsolve.solver.theories.sequences.vocabulary import (
    between,
    length,
    minus,
    occurs_at,
    plus,
    read,
    written_elements,
)

SEARCHES = ("seq.contains", "seq.indexof", "seq.last_indexof")


class Exclusion:
    """If `condition` holds, the pattern occurs at no offset from `low` to before `high`."""

    def __init__(self, search: Term) -> None:
        self.subject, self.pattern = search.args[:2]
        self._name = "no-occurrence-" + search.op
        self._has_wished = False
        self._condition, self._low = TRUE, ZERO
        self._high = plus(length(self.subject), ONE)
        if search.op == "seq.contains":
            self._condition = negate(search)
        elif search.op == "seq.last_indexof":
            self._low = plus(search, ONE)
        else:
            self._low = search.args[2]
            self._condition = at_most(ZERO, self._low)
            self._high = ite(less(search, ZERO), self._high, search)

    def violations(self, contents: Contents) -> Iterator[int]:
        """The offsets at which the candidate has the pattern, and must not."""
        candidate = contents.layout.candidate
        if candidate.truth(self._condition):
            subject, pattern = contents.text(self.subject), contents.text(self.pattern)
            high = candidate.integer(self._high)
            offset = subject.find(pattern, min(candidate.integer(self._low), len(subject) + 1))
            while 0 <= offset < high:
                yield offset
                offset = subject.find(pattern, offset + 1)

    def instance(self, offset: Term) -> Lemma:
        applies = all_of([self._condition, between(self._low, offset, self._high)])
        occurs = occurs_at(self.subject, self.pattern, offset)
        return Lemma(self._name, implies(applies, negate(occurs)))

    def other_filler(self, contents: Contents) -> Term | None:
        """That the pattern does not start with the filler; None when that has been tried."""
        if self._has_wished:
            return None
        self._has_wished = True
        first = (written_elements(self.pattern) or [read(self.pattern, ZERO)])[0]
        wish = negate(equal(first, contents.fillers[self.pattern.sort]))
        return wish if not contents.layout.candidate.truth(wish) else None

    def general_offset(self, offset: int, contents: Contents) -> Term | None:
        """A term for the offset that follows from the segments or the reads that put it there."""
        layout = contents.layout
        subject, pattern = layout.class_of(self.subject), layout.class_of(self.pattern)
        is_written = written_elements(self.pattern) is not None
        if not is_written:
            copies: dict[Cell, Arrival] = {}
            layout.spread(read(self.pattern, ZERO), (pattern, 0), copies)
            if (subject, offset) in copies:
                return copies[subject, offset].index()
        found = []
        for index in range(layout.length_of(self.pattern)):
            in_subject = layout.arrivals.get((subject, offset + index))
            in_pattern = None if is_written else layout.arrivals.get((pattern, index))
            if in_subject is not None:
                inner = integer(index) if in_pattern is None else in_pattern.index()
                found.append((in_subject.origin.id, minus(in_subject.index(), inner)))
        return min(found, key=lambda pair: (pair[1].op == "int", pair[0]))[1] if found else None
