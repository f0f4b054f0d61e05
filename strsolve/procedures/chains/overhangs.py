"""The search for a run on which compared tracks come out equal, or different.

A configuration is a state and, for each comparison, what one track has written beyond the other.
Only states from which the end can be reached are entered. So where two tracks always agree, each
state has one overhang, and the search for a difference ends (Béal, Carton, Prieur, Sakarovitch,
"Squaring Transducers", 2003). The search for an agreement is Post's problem, and need not end.
"""

from __future__ import annotations

from heapq import heappop, heappush

from smtlib_frontend.hints import Final
from strsolve.budget import Budget
from strsolve.procedures.chains.machine import END, START, Edge, Machine, predecessors
from strsolve.procedures.chains.reading import Comparison

# What the left and the right track have written that the other has not; one is empty.
Overhang = tuple[str, str]
Configuration = tuple[int, tuple[Overhang, ...]]

LEVEL: Final = ("", "")
DIFFERENT: Final = ("<", ">")

_UNLIMITED_GAIN: Final = 1 << 50
# A bound that has been raised this often is given up, since a cycle may raise it for ever.
_MAX_RAISES: Final = 8

_MAX_MEMORY: Final = 200_000_000
_BYTES_PER_EDGE: Final = 300


class OverhangSearch:
    """`graph` is the machine of the configurations so far. Its runs satisfy the comparisons.

    With `wants_all` false it keeps only enough configurations to find one such run.
    """

    def __init__(
        self, machine: Machine, comparisons: list[Comparison], wants_all: bool, budget: Budget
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
        # Of two overhangs in one state, each way to go on makes a difference out of at least one.
        self._keeps_two = not wants_all and len(comparisons) == 1 and not comparisons[0].is_equal
        self._visits: dict[int, int] = {}
        level = tuple([LEVEL for _ in comparisons])
        self._configurations: list[Configuration] = [(START, level), (END, level)]
        self._numbers: dict[Configuration, int] = {}
        # For each configuration: the one before it, the letter between them, and the depth.
        self._routes = [(START, "", 0), (START, "", 0)]
        self._queue = [(0, START)]
        self._memory = 0
        self.graph: Machine = [[], []]
        self.has_run = False

    def is_finished(self) -> bool:
        return not self._queue or self._memory > _MAX_MEMORY

    def is_complete(self) -> bool:
        """Whether `graph` has every run that satisfies the comparisons, or one if that will do."""
        return not self._queue

    def advance(self) -> str | None:
        """Follow the most promising configuration. Returns the input if a run can end there."""
        number = self._queue[0][1]
        state, overhangs = self._configurations[number]
        edges = self._machine[state]
        size = sum([len(left) + len(right) for left, right in overhangs])
        self._budget.spend(3 + len(edges) * (1 + len(overhangs) + size // 256))
        heappop(self._queue)
        word = None
        for edge in edges:
            after = self._after(overhangs, edge)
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

    def _after(self, overhangs: tuple[Overhang, ...], edge: Edge) -> tuple[Overhang, ...] | None:
        """The overhangs after an edge, unless the comparisons can no longer all hold."""
        _, outputs, target = edge
        if target not in self._distances:
            return None
        after = []
        for comparison, overhang in zip(self._comparisons, overhangs):
            if overhang != DIFFERENT:
                left = overhang[0] + outputs[comparison.left]
                overhang = cancelled(left, overhang[1] + outputs[comparison.right])
            if comparison.is_equal and overhang == DIFFERENT:
                return None
            if target == END and comparison.is_equal != (overhang == LEVEL):
                return None
            after.append(overhang)
        for index, right_gains, left_gains in self._gains:
            lead = len(after[index][0]) - len(after[index][1])
            if lead > right_gains[target] or -lead > left_gains[target]:
                return None
        return tuple(after)

    def _number(self, configuration: Configuration, parent: int, letter: str) -> int:
        """The configuration's number, or START if it is not worth keeping."""
        if configuration in self._numbers:
            return self._numbers[configuration]
        state, overhangs = configuration
        if self._keeps_two:
            self._visits[state] = self._visits.get(state, 0) + 1
            if self._visits[state] > 2:
                return START
        number = self._numbers[configuration] = len(self.graph)
        depth = self._routes[parent][2] + 1
        self._configurations.append(configuration)
        self._routes.append((parent, letter, depth))
        self.graph.append([])
        cost = depth + 2 * self._distances[state]
        for comparison, overhang in zip(self._comparisons, overhangs):
            if comparison.is_equal:
                cost += 2 * (len(overhang[0]) + len(overhang[1]))
            elif overhang != DIFFERENT:
                cost += 8
        self._budget.spent += 3
        heappush(self._queue, (cost, number))
        return number

    def _input_of(self, number: int) -> str:
        letters = []
        while number != START:
            number, letter, _ = self._routes[number]
            letters.append(letter)
        self._budget.spent += len(letters) // 4
        return "".join(letters[::-1])


def cancelled(left: str, right: str) -> Overhang:
    if left.startswith(right):
        return left[len(right) :], ""
    return ("", right[len(left) :]) if right.startswith(left) else DIFFERENT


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
    entering: list[list[tuple[int, tuple[str, ...]]]], chaser: int, leader: int, budget: Budget
) -> dict[int, int]:
    """For each state, a bound on how much more one track writes than another until the end."""
    gains = {END: 0}
    raises: dict[int, int] = {}
    queue = [END]
    for state in queue:
        budget.spend(1 + len(entering[state]) // 2)
        for source, outputs in entering[state]:
            gain = min(_UNLIMITED_GAIN, gains[state] + len(outputs[chaser]) - len(outputs[leader]))
            if source not in gains or gain > gains[source]:
                raises[source] = raises.get(source, 0) + 1
                is_endless = raises[source] > _MAX_RAISES or gains[state] == _UNLIMITED_GAIN
                gains[source] = _UNLIMITED_GAIN if is_endless else gain
                queue.append(source)
    return gains
