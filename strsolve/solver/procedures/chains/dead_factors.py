"""Words that no delay can contain on a run that ends with equal tracks.

The track that is behind must still write each factor of the delay. While it does, the leading track
writes a word that is then part of the delay in its turn. A factor is dead if every way of writing
it leaves another dead factor, so that the delay is never used up. These are the `.*r.*` patterns of
Omori and Minamide, "Methods for Solving the Post Correspondence Problem and Certificate
Generation", 2024. The dead factors are a greatest fixed point, which is solved on demand.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final
from strsolve.base.budget import ITEMS_PER_STEP, STEPS_TO_VISIT, Budget

# For each state, its edges: what the leading track gets, what the other gets, and the target.
LeadEdges = list[list[tuple[str, str, int]]]

# A factor can be written in endlessly many ways. Past this many, the rest are cut short.
_MOST_PATHS: Final = 400


class DeadFactors:
    """Factors have at most `width` letters. One is presumed dead until it is shown to be live."""

    def __init__(self, edges: LeadEdges, width: int, budget: Budget) -> None:
        self._edges = edges
        self._width = width
        self._budget = budget
        self._longest_output = max([len(edge[1]) for row in edges for edge in row], default=0)
        # Every way to be part of the way through an edge's output.
        self._entries = {
            (lead, behind[offset:], target): None
            for row in edges
            for lead, behind, target in row
            for offset in range(len(behind))
        }
        self._live = {""}
        self._presumed_dead: set[str] = set()
        # An obligation (factor, word) says that the factor is dead only if the word contains one.
        self._unmet: list[tuple[str, str]] = []
        self._met_by: dict[str, list[tuple[str, str]]] = {}

    def size(self) -> int:
        return len(self._presumed_dead)

    def occur_in(self, word: str) -> bool:
        while True:
            self._meet_obligations()
            factor = self._candidate(word)
            if factor is None or factor in self._presumed_dead:
                return factor is not None
            self._presume(factor)

    def _meet_obligations(self) -> None:
        while self._unmet:
            owner, word = self._unmet[-1]
            factor = None if owner in self._live else self._candidate(word)
            if factor is not None and factor not in self._presumed_dead:
                self._presume(factor)
                continue
            self._unmet.pop()
            if factor is not None:
                self._met_by.setdefault(factor, []).append((owner, word))
            elif owner not in self._live:
                self._live.add(owner)
                self._unmet += self._met_by.pop(owner, [])

    def _candidate(self, word: str) -> str | None:
        """A factor that is not known to be live, and if possible one that is presumed dead."""
        self._budget.spend(1 + len(word) // ITEMS_PER_STEP)
        new = None
        for start in range(max(1, len(word) - self._width + 1)):
            factor = word[start : start + self._width]
            if factor not in self._live:
                if factor in self._presumed_dead:
                    return factor
                new = new or factor
        return new

    def _presume(self, factor: str) -> None:
        self._unmet += [(factor, word) for word in self._words_left_by(factor)]
        self._presumed_dead.add(factor)

    def _words_left_by(self, factor: str) -> dict[str, None]:
        """For each way to write the factor, a word that the delay contains afterwards."""
        left: dict[str, None] = {}
        # How much of the factor is written, what the leading track has written, and the state.
        paths = [
            (len(behind), lead, target)
            for lead, behind, target in self._entries
            if factor.startswith(behind) or behind.startswith(factor)
        ]
        self._budget.spend(1 + len(self._entries) // ITEMS_PER_STEP)
        seen = set(paths)
        while paths:
            done, written, state = paths.pop()
            self._budget.spend(STEPS_TO_VISIT + len(self._edges[state]) // ITEMS_PER_STEP)
            if done >= len(factor):
                # The last edge may write past the factor, into what the leading track has added.
                left[written[done - len(factor) :]] = None
            elif len(seen) > _MOST_PATHS:
                left[written[self._longest_output :]] = None
            else:
                rest = factor[done:]
                for lead, behind, target in self._edges[state]:
                    if rest.startswith(behind) or behind.startswith(rest):
                        path = done + len(behind), written + lead, target
                        if path not in seen:
                            seen.add(path)
                            paths.append(path)
        return left
