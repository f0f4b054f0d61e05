"""Automata over a few classes of characters, with sets of states and of classes as bit masks."""

from __future__ import annotations

from intervals.charset import CharSet, single
from smtlib_frontend.hints import Final
from strsolve.base.budget import STEPS_TO_VISIT, Budget
from strsolve.languages.algebra.base import mask_of, set_bits
from strsolve.languages.algebra.characters import ALL_CHARS, DIGITS
from strsolve.languages.automata.lengths import LengthLasso
from strsolve.languages.automata.sfa import SFA

EACH_DIGIT: Final = [single(ord("0") + digit) for digit in range(10)]
# Class d has the characters that count as the digit d in the value of a word.
BY_VALUE: Final = [EACH_DIGIT[0] | (ALL_CHARS - DIGITS), *EACH_DIGIT[1:]]
ANY_CLASS: Final = -1
ALL_STATES: Final = -1

_MASK_BITS_PER_STEP: Final = 500


class BitParallelNFA:
    """An edge is kept for every class that its label meets."""

    def __init__(self, sfa: SFA, classes: list[CharSet], budget: Budget) -> None:
        self.initial = mask_of(sfa.initial)
        self.final = mask_of(sfa.final)
        self._budget = budget
        self._steps_per_state = 1 + sfa.size() // _MASK_BITS_PER_STEP
        self._out: list[list[tuple[int, int]]] = [[] for _ in sfa.edges]
        self._in: list[list[tuple[int, int]]] = [[] for _ in sfa.edges]
        met: dict[CharSet, int] = {}
        for source, edges in enumerate(sfa.edges):
            budget.spend(STEPS_TO_VISIT * (1 + len(edges)))
            for label, target in edges:
                if label not in met:
                    met[label] = mask_of([i for i, chars in enumerate(classes) if chars & label])
                self._out[source].append((met[label], target))
                self._in[target].append((met[label], source))
        self._after: dict[tuple[int, int], int] = {}
        self._before: dict[tuple[int, int], int] = {}
        self._between: dict[tuple[int, int], int] = {}
        # The states with a path of 0, 1, ... letters to a final one.
        self.finishing = LengthLasso(self.final, lambda states: self.before(states, ANY_CLASS))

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
        return [self.finishing.at(length - 1 - place) for place in range(places)]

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
