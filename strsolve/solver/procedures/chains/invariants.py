"""A regular set of delays that is closed under the machine's edges, and in which no run ends.

Short delays are kept as they are. A long one is known by its first and its last letters, and by the
windows that delays have been seen to contain: the set is strictly locally testable, the abstraction
of regular model checking that keeps factors (Bouajjani, Habermehl, Vojnar, "Abstract Regular Model
Checking", 2004). Delays with a dead factor are left out, since no run ends from them.
"""

from __future__ import annotations

from strsolve.base.budget import STEPS_TO_BUILD, STEPS_TO_VISIT, Budget
from strsolve.solver.procedures.chains.dead_factors import DeadFactors, LeadEdges
from strsolve.solver.procedures.chains.multitrack import END, START, Multitrack
from strsolve.solver.procedures.chains.systems import TrackComparison

# A state; which track leads, 0 or 1; and the delay's first and last window. A delay that fits in
# one window has "" as its last.
_AbstractDelay = tuple[int, int, str, str]


class DelayInvariant:
    """Windows have `width` letters. Once `is_closed`, no run makes the equation's tracks equal."""

    def __init__(
        self, machine: Multitrack, equation: TrackComparison, width: int, budget: Budget
    ) -> None:
        budget.spend(STEPS_TO_BUILD * sum([len(row) for row in machine]))
        left, right = equation.left, equation.right
        self._edges = [_lead_edges(machine, left, right), _lead_edges(machine, right, left)]
        self._dead = [DeadFactors(edges, width, budget) for edges in self._edges]
        self._width = width
        self._budget = budget
        # By the leading track and a window: the letters that follow it, and who has asked.
        self._followers: dict[tuple[int, str], str] = {}
        self._readers: dict[tuple[int, str], dict[_AbstractDelay, None]] = {}
        self._reached = {(START, 0, "", "")}
        self._queue = [(START, 0, "", "")]
        self._next = 0
        self.lets_a_run_end = False

    def size(self) -> int:
        return len(self._queue) + self._dead[0].size() + self._dead[1].size()

    def is_closed(self) -> bool:
        return self._next == len(self._queue) and not self.lets_a_run_end

    def advance(self) -> None:
        """Add the successors of one abstract delay. It may be cut short and called again."""
        delay = self._queue[self._next]
        state, side, first, last = delay
        for lead, behind, target in self._edges[side][state]:
            self._budget.spend(STEPS_TO_VISIT)
            if not last:
                self._follow_exact(side, first + lead, behind, target)
            elif _are_compatible(first, behind):
                self._follow_long(delay, lead, behind, target)
        self._next += 1

    def _follow_exact(self, side: int, ahead: str, behind: str, target: int) -> None:
        if not _are_compatible(ahead, behind):
            return
        if len(behind) > len(ahead):
            side, ahead, behind = 1 - side, behind, ahead
        rest, width = ahead[len(behind) :], self._width
        if target == END:
            self.lets_a_run_end = self.lets_a_run_end or not rest
        elif not rest:
            self._reach((target, 0, "", ""))
        elif not self._dead[side].occur_in(rest):
            self._add_windows(side, rest)
            self._reach((target, side, rest[:width], rest[-width:] if len(rest) > width else ""))

    def _follow_long(self, delay: _AbstractDelay, lead: str, behind: str, target: int) -> None:
        """Spell the delay out as far as the edge consumes it, unless it ends before that."""
        _, side, first, last = delay
        width = self._width
        prefixes = [first]
        for _ in range(len(behind)):
            self._budget.spend(STEPS_TO_BUILD * len(prefixes))
            longer = []
            for prefix in prefixes:
                window = side, prefix[-width:]
                self._readers.setdefault(window, {})[delay] = None
                longer += [prefix + letter for letter in self._followers.get(window, "")]
            prefixes = [prefix for prefix in longer if _are_compatible(prefix, behind)]
            for prefix in prefixes:
                if prefix.endswith(last):
                    self._follow_exact(side, prefix + lead, behind, target)
        # What is left is longer than a window, so it ends with all of the last and of `lead`.
        if target == END or self._dead[side].occur_in(last + lead):
            return
        for prefix in prefixes:
            if not self._dead[side].occur_in(prefix):
                self._add_windows(side, last + lead)
                self._reach((target, side, prefix[-width:], (last + lead)[-width:]))

    def _add_windows(self, side: int, word: str) -> None:
        for start in range(len(word) - self._width):
            window, letter = (side, word[start : start + self._width]), word[start + self._width]
            followers = self._followers.get(window, "")
            if letter not in followers:
                self._followers[window] = followers + letter
                self._queue += self._readers.pop(window, {})

    def _reach(self, delay: _AbstractDelay) -> None:
        if delay not in self._reached:
            self._reached.add(delay)
            self._queue.append(delay)


def _lead_edges(machine: Multitrack, lead: int, behind: int) -> LeadEdges:
    return [list({(out[lead], out[behind], to): None for _, out, to in row}) for row in machine]


def _are_compatible(one: str, other: str) -> bool:
    return one.startswith(other) or other.startswith(one)
