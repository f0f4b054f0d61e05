"""The lengths of an automaton's words, and a word of a given length.

The sets of states reached after 0, 1, 2, ... letters run into a cycle, so the lengths are a
finite union of arithmetic progressions.
"""

from __future__ import annotations

from smtlib_frontend.build import all_of, any_of, at_most, equal, in_ranges
from smtlib_frontend.hints import Any, Callable
from smtlib_frontend.terms import Term, integer, make
from strsolve.base.budget import STEPS_TO_BUILD, STEPS_TO_VISIT, Budget, check_witness_length
from strsolve.languages.algebra.base import Letter
from strsolve.languages.automata.operations import reverse
from strsolve.languages.automata.sfa import SFA
from strsolve.languages.regex.node import EMPTY, UNBOUNDED, Node, exceeds


class LengthSet:
    """A union of progressions (first, last, step), where `last` may be `UNBOUNDED`."""

    def __init__(self, progressions: list[tuple[int, int, int]]) -> None:
        self.progressions = progressions

    def __contains__(self, length: int) -> bool:
        return any(
            first <= length and not exceeds(length, last) and (length - first) % step == 0
            for first, last, step in self.progressions
        )

    def least(self) -> int:
        """Precondition, as for `greatest`: the set is not empty."""
        return min([first for first, _, _ in self.progressions])

    def greatest(self) -> int:
        """May be `UNBOUNDED`."""
        lasts = [last for _, last, _ in self.progressions]
        return UNBOUNDED if UNBOUNDED in lasts else max(lasts)

    def formula(
        self, is_between: Callable[[int, int], Term], has_residue: Callable[[int, int], Term]
    ) -> Term:
        """That a number is in the set, given how to say its (first, last) and (residue, step)."""
        cases = []
        for first, last, step in self.progressions:
            conditions = [is_between(first, last)]
            if step > 1 and first != last:
                conditions.append(has_residue(first % step, step))
            cases.append(all_of(conditions))
        return any_of(cases)

    def constraint(self, length: Term) -> Term:
        """That the integer term `length` is in the set."""
        return self.formula(
            lambda first, last: _is_between(length, first, last),
            lambda residue, step: equal(make("mod", length, integer(step)), integer(residue)),
        )


class LengthLasso:
    """The sets of states after 0, 1, 2, ... letters, worked out as far as they are asked for.

    Once `period` is not 0, they repeat with that period from `cycle_start` letters on.
    """

    def __init__(self, start: Any, successor: Callable[[Any], Any]) -> None:
        self.layers = [start]
        self.cycle_start = 0
        self.period = 0
        self._successor = successor
        self._first_seen = {start: 0}

    def at(self, length: int) -> Any:
        return self.layers[self.index(length)]

    def index(self, length: int) -> int:
        """Where in `layers` the set for that length is."""
        while not self.period and len(self.layers) <= length:
            self._extend()
        if length < len(self.layers):
            return length
        return self.cycle_start + (length - self.cycle_start) % self.period

    def close(self) -> None:
        """Go on until the sets repeat."""
        while not self.period:
            self._extend()

    def _extend(self) -> None:
        layer = self._successor(self.layers[-1])
        if layer in self._first_seen:
            self.cycle_start = self._first_seen[layer]
            self.period = len(self.layers) - self.cycle_start
        else:
            self._first_seen[layer] = len(self.layers)
            self.layers.append(layer)


def length_bounds(node: Node) -> LengthSet:
    """An interval with the lengths of all words of a regex, which takes no automaton."""
    return LengthSet([] if node.kind == EMPTY else [(node.min_length, node.max_length, 1)])


def length_set(sfa: SFA, budget: Budget) -> LengthSet:
    lasso = _closed_lasso(sfa, budget)
    accepted = [not sfa.final.isdisjoint(layer) for layer in lasso.layers]
    start = lasso.cycle_start
    cycle = accepted[start:]
    period = next(
        p
        for p in range(1, len(cycle) + 1)
        if len(cycle) % p == 0 and cycle[p:] == cycle[: len(cycle) - p]
    )
    endless = []
    for first in range(start, start + period):
        if accepted[first]:
            while first >= period and accepted[first - period]:
                first -= period
                accepted[first] = False
            endless.append((first, UNBOUNDED, period))
    return LengthSet(_progressions([n for n in range(start) if accepted[n]]) + endless)


def word_of_length(sfa: SFA, length: int, budget: Budget) -> list[Letter] | None:
    """Some word of exactly that length. A long one is made by repeating a cycle."""
    check_witness_length(length)
    can_finish = _closed_lasso(reverse(sfa), budget)
    starts = [s for s in sfa.initial if s in can_finish.at(length)]
    if not starts:
        return None
    state = starts[0]
    word: list[Letter] = []
    visited: dict[tuple[int, int], int] = {}
    while len(word) < length:
        budget.spend(STEPS_TO_BUILD)
        left = length - len(word)
        since = visited.setdefault((state, can_finish.index(left)), len(word))
        if since < len(word) <= since + left - can_finish.cycle_start:
            word += word[since:] * ((left - can_finish.cycle_start) // (len(word) - since))
            visited.clear()
            continue
        useful = can_finish.at(left - 1)
        label, state = next(edge for edge in sfa.edges[state] if edge[1] in useful)
        word.append(sfa.algebra.pick(label))
    return word


def _closed_lasso(sfa: SFA, budget: Budget) -> LengthLasso:
    def successor(layer: frozenset[int]) -> frozenset[int]:
        budget.spend(STEPS_TO_VISIT + len(layer))
        return frozenset([target for state in layer for _, target in sfa.edges[state]])

    lasso = LengthLasso(frozenset(sfa.initial), successor)
    lasso.close()
    return lasso


def _is_between(length: Term, first: int, last: int) -> Term:
    if first == last:
        return equal(length, integer(first))
    if last == UNBOUNDED:
        return at_most(integer(first), length)
    return in_ranges(length, [(first, last)])


def _progressions(lengths: list[int]) -> list[tuple[int, int, int]]:
    found: list[tuple[int, int, int]] = []
    i = 0
    while i < len(lengths):
        j = i + 1
        step = lengths[j] - lengths[i] if j < len(lengths) else 1
        while j < len(lengths) and lengths[j] - lengths[j - 1] == step:
            j += 1
        if j - i == 2 and step > 1:  # two equations are simpler than a remainder
            j, step = i + 1, 1
        found.append((lengths[i], lengths[j - 1], step))
        i = j
    return found
