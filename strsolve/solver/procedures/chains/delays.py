"""The search for a run on which compared tracks come out equal, or different.

The delay between two tracks is what one has written beyond the other. A configuration is a state
and a delay for each comparison. Only states that can reach the end are entered, so where two tracks
always agree each state has one delay, and the search for a difference ends (Béal, Carton, Prieur,
Sakarovitch, "Squaring Transducers", 2003). The search for an agreement is Post's correspondence
problem, and need not end.
"""

from __future__ import annotations

from heapq import heappop, heappush

from smtlib_frontend.hints import Final
from strsolve.base.budget import (
    CHARACTERS_PER_STEP,
    ITEMS_PER_STEP,
    STEPS_TO_BUILD,
    STEPS_TO_VISIT,
    Budget,
)
from strsolve.solver.procedures.chains.multitrack import (
    END,
    START,
    Multitrack,
    TrackEdge,
    predecessors,
)
from strsolve.solver.procedures.chains.systems import TrackComparison

# What the left and the right track have written that the other has not; one is empty.
Delay = tuple[str, str]
Configuration = tuple[int, tuple[Delay, ...]]

NO_DELAY: Final = ("", "")
# The tracks differ, whatever follows.
MISMATCH: Final = ("<", ">")

_UNLIMITED_GAIN: Final = 1 << 50
# A bound that has been raised this often is given up, since a cycle may raise it for ever.
_MAX_RAISES: Final = 8

# In the order of the search, a letter of input so far weighs 1.
_WEIGHT_OF_LETTER_TO_COME: Final = 2
_WEIGHT_OF_MISSING_MISMATCH: Final = 8

_MAX_MEMORY: Final = 200_000_000
_BYTES_PER_EDGE: Final = 300


class DelaySearch:
    """`graph` is the machine of the configurations so far. Its runs satisfy the comparisons.

    With `wants_all` false it keeps only enough configurations to find one such run.
    """

    def __init__(
        self,
        machine: Multitrack,
        comparisons: list[TrackComparison],
        wants_all: bool,
        budget: Budget,
    ) -> None:
        self._machine = machine
        self._comparisons = comparisons
        self._budget = budget
        entering = predecessors(machine, budget)
        self._distances = _distances_to_end(entering)
        self._gains = [
            (
                index,
                _greatest_gains(entering, comparison.right, comparison.left, budget),
                _greatest_gains(entering, comparison.left, comparison.right, budget),
            )
            for index, comparison in enumerate(comparisons)
            if comparison.is_equal
        ]
        # Of two delays in one state, each way to go on makes a difference out of at least one.
        self._two_delays_suffice = (
            not wants_all and len(comparisons) == 1 and not comparisons[0].is_equal
        )
        self._visits: dict[int, int] = {}
        level = tuple([NO_DELAY for _ in comparisons])
        self._configurations: list[Configuration] = [(START, level), (END, level)]
        self._numbers: dict[Configuration, int] = {}
        # For each configuration: the one before it, the letter between them, and the depth.
        self._parents = [(START, "", 0), (START, "", 0)]
        self._queue = [(0, START)]
        self._memory = 0
        self.graph: Multitrack = [[], []]
        self.has_run = False

    def is_finished(self) -> bool:
        return not self._queue or self._memory > _MAX_MEMORY

    def is_complete(self) -> bool:
        """Whether `graph` has every run that satisfies the comparisons, or one if that will do."""
        return not self._queue

    def advance(self) -> str | None:
        """Follow the most promising configuration. Returns the input if a run can end there."""
        number = self._queue[0][1]
        state, delays = self._configurations[number]
        edges = self._machine[state]
        size = sum([len(left) + len(right) for left, right in delays])
        steps_per_edge = 1 + len(delays) + size // CHARACTERS_PER_STEP
        self._budget.spend(STEPS_TO_VISIT + len(edges) * steps_per_edge)
        heappop(self._queue)
        word = None
        for edge in edges:
            after = self._after(delays, edge)
            if after is None:
                continue
            letter, outputs, target = edge
            if target == END:
                self.has_run = True
                word = self._input_of(number)
            else:
                target = self._number((target, after), number, letter)
            if target != START:
                self._memory += _BYTES_PER_EDGE + size
                self.graph[number].append((letter, outputs, target))
        return word

    def _after(self, delays: tuple[Delay, ...], edge: TrackEdge) -> tuple[Delay, ...] | None:
        """The delays after an edge, unless the comparisons can no longer all hold."""
        _, outputs, target = edge
        if target not in self._distances:
            return None
        after = []
        for comparison, delay in zip(self._comparisons, delays):
            if delay != MISMATCH:
                left = delay[0] + outputs[comparison.left]
                delay = delay_between(left, delay[1] + outputs[comparison.right])
            if comparison.is_equal and delay == MISMATCH:
                return None
            if target == END and comparison.is_equal != (delay == NO_DELAY):
                return None
            after.append(delay)
        for index, right_gains, left_gains in self._gains:
            lead = len(after[index][0]) - len(after[index][1])
            if lead > right_gains[target] or -lead > left_gains[target]:
                return None
        return tuple(after)

    def _number(self, configuration: Configuration, parent: int, letter: str) -> int:
        """The configuration's number, or START if it is not worth keeping."""
        if configuration in self._numbers:
            return self._numbers[configuration]
        state, delays = configuration
        if self._two_delays_suffice:
            self._visits[state] = self._visits.get(state, 0) + 1
            if self._visits[state] > 2:
                return START
        number = self._numbers[configuration] = len(self.graph)
        depth = self._parents[parent][2] + 1
        self._configurations.append(configuration)
        self._parents.append((parent, letter, depth))
        self.graph.append([])
        cost = depth + _WEIGHT_OF_LETTER_TO_COME * self._distances[state]
        for comparison, delay in zip(self._comparisons, delays):
            if comparison.is_equal:
                cost += _WEIGHT_OF_LETTER_TO_COME * (len(delay[0]) + len(delay[1]))
            elif delay != MISMATCH:
                cost += _WEIGHT_OF_MISSING_MISMATCH
        self._budget.spent += STEPS_TO_BUILD  # `spend` could stop the search half way
        heappush(self._queue, (cost, number))
        return number

    def _input_of(self, number: int) -> str:
        letters = []
        while number != START:
            number, letter, _ = self._parents[number]
            letters.append(letter)
        self._budget.spent += len(letters) // ITEMS_PER_STEP
        return "".join(letters[::-1])


def delay_between(left: str, right: str) -> Delay:
    if left.startswith(right):
        return left[len(right) :], ""
    return ("", right[len(left) :]) if right.startswith(left) else MISMATCH


def _distances_to_end(entering: list[list[tuple[int, tuple[str, ...]]]]) -> dict[int, int]:
    distances = {END: 0}
    queue = [END]
    for state in queue:
        for source, _ in entering[state]:
            if source not in distances:
                distances[source] = distances[state] + 1
                queue.append(source)
    return distances


def _greatest_gains(
    entering: list[list[tuple[int, tuple[str, ...]]]], track: int, other: int, budget: Budget
) -> dict[int, int]:
    """For each state, a bound on how much more one track writes than another until the end."""
    gains = {END: 0}
    raises: dict[int, int] = {}
    queue = [END]
    for state in queue:
        budget.spend(1 + len(entering[state]) // ITEMS_PER_STEP)
        for source, outputs in entering[state]:
            gain = min(_UNLIMITED_GAIN, gains[state] + len(outputs[track]) - len(outputs[other]))
            if source not in gains or gain > gains[source]:
                raises[source] = raises.get(source, 0) + 1
                is_endless = raises[source] > _MAX_RAISES or gains[state] == _UNLIMITED_GAIN
                gains[source] = _UNLIMITED_GAIN if is_endless else gain
                queue.append(source)
    return gains
