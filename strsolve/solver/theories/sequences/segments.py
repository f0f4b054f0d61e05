"""Concatenation, extraction, update and reversal, as ranges copied from their arguments."""

from __future__ import annotations

from smtlib_frontend.build import ONE, ZERO, all_of, at_most, equal, implies, ite
from smtlib_frontend.terms import Term
from strsolve.solver.core.extension import Lemma
from strsolve.solver.theories.sequences.vocabulary import (
    SHORT_LIST,
    between,
    length,
    minus,
    plus,
    read,
)


class CopiedSegment:
    """At each index i of `whole` from `low` to before `high`, it has the element that `source` has
    at `shift + i`, or at `shift - i` if the segment is mirrored.
    """

    def __init__(self, whole: Term, low: Term, high: Term, source: Term, shift: Term) -> None:
        self.whole = whole
        self.low = low
        self.high = high
        self.source = source
        self.shift = shift
        self.is_mirrored = whole.op == "seq.rev"

    def in_source(self, index: Term) -> Term:
        return minus(self.shift, index) if self.is_mirrored else plus(self.shift, index)

    def in_whole(self, index: Term) -> Term:
        return minus(self.shift, index) if self.is_mirrored else minus(index, self.shift)

    def instance(self, index: Term) -> Lemma:
        """What the segment says of one index of the whole."""
        inside = [between(self.low, index, self.high)]
        if self.whole.op == "seq.update":
            inside.append(between(ZERO, index, length(self.whole)))
        is_unit = self.source.op == "seq.unit"
        element = self.source.args[0] if is_unit else read(self.source, self.in_source(index))
        copied = equal(read(self.whole, index), element)
        return Lemma("read-over-" + self.whole.op, implies(all_of(inside), copied))


def segments_of(term: Term) -> list[CopiedSegment]:
    """Together they cover the term, except for the units of a short concatenation."""
    if term.op == "seq.++":
        segments, low = [], ZERO
        for part in term.args:
            high = plus(low, length(part))
            if part.op != "seq.unit" or len(term.args) > SHORT_LIST:
                segments.append(CopiedSegment(term, low, high, part, minus(ZERO, low)))
            low = high
        return segments
    if term.op == "seq.extract":
        return [CopiedSegment(term, ZERO, length(term), term.args[0], term.args[1])]
    if term.op == "seq.rev":
        return [CopiedSegment(term, ZERO, length(term), term.args[0], minus(length(term), ONE))]
    if term.op == "seq.update":
        old, start, new = term.args
        end = plus(start, length(new))
        if length(new) is not ONE:
            end = ite(at_most(ZERO, start), end, start)  # A negative start changes nothing.
        return [
            CopiedSegment(term, ZERO, start, old, ZERO),
            CopiedSegment(term, start, end, new, minus(ZERO, start)),
            CopiedSegment(term, end, length(old), old, ZERO),
        ]
    return []
