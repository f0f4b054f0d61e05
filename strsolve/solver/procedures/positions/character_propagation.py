"""Characters for all strings at once, given their lengths and the alignments between them.

Characters are propagated a segment at a time, so the work does not depend on lengths.
"""

from __future__ import annotations

from strsolve.base.budget import CHARACTERS_PER_STEP, COPIES_PER_STEP, STEPS_TO_VISIT, Budget
from strsolve.base.prefixes import common_prefix_length
from strsolve.solver.procedures.positions.layout import Alignment, Segment, StringLayout


class CharacterPropagation:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        # Cells, outside literals where possible, that two different characters have reached.
        self.conflicts: list[tuple[StringLayout, int]] = []

    def propagate_literal(self, literal: StringLayout) -> None:
        chars = Segment(0, literal.length, literal.chars(), 0, True)
        for out in literal.alignments:
            self._propagate(out.target, chars.moved(out.start, out.end, out.delta), out)

    def assign(self, layout: StringLayout, start: int, chars: str, is_forced: bool = False) -> bool:
        """Put characters in the gaps from `start` on, and propagate them. False on a conflict.

        The conflicts of a guess refute nothing, and are not recorded.
        """
        before = len(self.conflicts)
        self._propagate(layout, Segment(start, start + len(chars), chars, -start, is_forced), None)
        agreed = len(self.conflicts) == before
        if not is_forced:
            del self.conflicts[before:]
        return agreed

    def _propagate(self, first: StringLayout, chars: Segment, way_in: Alignment | None) -> None:
        queue = [(first, chars, way_in)]
        for layout, segment, arrival in queue:
            for new in self._merge(layout, segment, arrival):
                self._budget.spend(STEPS_TO_VISIT + len(layout.alignments) // COPIES_PER_STEP)
                for out in layout.alignments:
                    if out.start < new.end and new.start < out.end:
                        if arrival is not None and out.here is arrival.there:
                            continue
                        start, end = max(new.start, out.start), min(new.end, out.end)
                        queue.append((out.target, new.moved(start, end, out.delta), out))

    def _merge(
        self, layout: StringLayout, segment: Segment, arrival: Alignment | None
    ) -> list[Segment]:
        """Compare a segment with those that it overlaps. Adds and returns its parts in gaps."""
        added = []
        position = segment.start
        for old in layout.segments_from(position):
            if old.start >= segment.end:
                break
            if position < old.start:
                added.append(segment.moved(position, old.start, 0))
            start, position = max(position, old.start), min(old.end, segment.end)
            self._budget.spent += 1
            if old.chars is not segment.chars or old.offset != segment.offset:
                known, new = old.between(start, position), segment.between(start, position)
                self._compare(layout, start, known, new, arrival)
        if position < segment.end:
            added.append(segment.moved(position, segment.end, 0))
        self._budget.spent += len(added)
        for part in added:
            layout.add(part)
        return added

    def _compare(
        self, layout: StringLayout, start: int, old: str, new: str, arrival: Alignment | None
    ) -> None:
        self._budget.spent += len(old) // CHARACTERS_PER_STEP
        if old == new:
            return
        position = start + common_prefix_length(old, new)
        if layout.is_literal and arrival is not None:
            self.conflicts.append((arrival.source, position - arrival.delta))
        else:
            self.conflicts.append((layout, position))
