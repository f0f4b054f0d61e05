"""Automata over a few classes of characters, with sets of states and of classes as bit masks."""

from __future__ import annotations

from intervals.charset import CharSet, single
from smtlib_frontend.hints import Final, Iterable
from strsolve.algebra.base import set_bits
from strsolve.algebra.characters import ALL_CHARS, DIGITS
from strsolve.automata.sfa import SFA
from strsolve.budget import Budget

EACH_DIGIT: Final = [single(ord("0") + digit) for digit in range(10)]
# Class d has the characters that count as the digit d in the value of a word.
BY_VALUE: Final = [EACH_DIGIT[0] | (ALL_CHARS - DIGITS), *EACH_DIGIT[1:]]
ANY_CLASS: Final = -1
ALL_STATES: Final = -1


class Table:
    """An edge is kept for every class that its label meets."""

    def __init__(self, sfa: SFA, classes: list[CharSet], budget: Budget) -> None:
        self.initial = _mask(sfa.initial)
        self.final = _mask(sfa.final)
        self._budget = budget
        self._steps_per_state = 1 + sfa.size() // 500
        self._out: list[list[tuple[int, int]]] = [[] for _ in sfa.edges]
        self._in: list[list[tuple[int, int]]] = [[] for _ in sfa.edges]
        met: dict[CharSet, int] = {}
        for source, row in enumerate(sfa.edges):
            budget.spend(2 + 2 * len(row))
            for label, target in row:
                if label not in met:
                    met[label] = _mask([i for i, chars in enumerate(classes) if chars & label])
                self._out[source].append((met[label], target))
                self._in[target].append((met[label], source))
        self._after: dict[tuple[int, int], int] = {}
        self._before: dict[tuple[int, int], int] = {}
        self._between: dict[tuple[int, int], int] = {}
        # The states with a path of 0, 1, ... letters to a final one, until they repeat.
        self._finishing = [self.final]
        self._first_seen = {self.final: 0}
        self.cycle_start = 0
        self.period = 0

    def after(self, states: int, classes: int) -> int:
        return self._step(self._out, self._after, states, classes)

    def before(self, states: int, classes: int) -> int:
        return self._step(self._in, self._before, states, classes)

    def between(self, sources: int, targets: int) -> int:
        """The classes on the edges from some sources to some targets."""
        found = self._between.get((sources, targets))
        if found is None:
            found = 0
            for source in set_bits(sources):
                self._budget.spend(self._steps_per_state)
                for classes, target in self._out[source]:
                    if targets >> target & 1:
                        found |= classes
            self._between[sources, targets] = found
        return found

    def useful(self, length: int, places: int) -> list[int]:
        """Where a word of some length can be after each of its first letters."""
        return [self._finishing_in(length - 1 - place) for place in range(places)]

    def _finishing_in(self, letters: int) -> int:
        """The states with a path of so many letters to a final one.

        Once `period` is not 0, these repeat with that period from `cycle_start` letters on.
        """
        layers = self._finishing
        while not self.period and len(layers) <= letters:
            layer = self.before(layers[-1], ANY_CLASS)
            if layer in self._first_seen:
                self.cycle_start = self._first_seen[layer]
                self.period = len(layers) - self.cycle_start
            else:
                self._first_seen[layer] = len(layers)
                layers.append(layer)
        if letters < len(layers):
            return layers[letters]
        return layers[self.cycle_start + (letters - self.cycle_start) % self.period]

    def _step(
        self,
        edges: list[list[tuple[int, int]]],
        known: dict[tuple[int, int], int],
        states: int,
        classes: int,
    ) -> int:
        found = known.get((states, classes))
        if found is None:
            found = 0
            for state in set_bits(states):
                self._budget.spend(self._steps_per_state)
                for on_edge, neighbour in edges[state]:
                    if on_edge & classes:
                        found |= 1 << neighbour
            known[states, classes] = found
        return found


def _mask(members: Iterable[int]) -> int:
    mask = 0
    for member in members:
        mask |= 1 << member
    return mask
