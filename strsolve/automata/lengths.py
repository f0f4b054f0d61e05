"""The lengths of an automaton's words, and a word of a given length.

The sets of states reached after 0, 1, 2, ... letters run into a cycle, so the lengths are a
finite union of arithmetic progressions.
"""

from __future__ import annotations

from smtlib_frontend.build import all_of, any_of, at_most, equal
from smtlib_frontend.terms import Term, integer, make
from strsolve.algebra.base import Letter
from strsolve.automata.operations import reverse
from strsolve.automata.sfa import SFA
from strsolve.budget import MAX_WITNESS_LENGTH, WITNESS_TOO_LONG, Budget, Unsupported
from strsolve.regex.node import UNBOUNDED, exceeds


class LengthSet:
    """A union of progressions (first, last, step), where `last` may be `UNBOUNDED`."""

    def __init__(self, progressions: list[tuple[int, int, int]]) -> None:
        self.progressions = progressions

    def __contains__(self, length: int) -> bool:
        return any(
            first <= length and not exceeds(length, last) and (length - first) % step == 0
            for first, last, step in self.progressions
        )

    def constraint(self, length: Term) -> Term:
        """The formula that says that the integer term `length` is in the set."""
        cases = []
        for first, last, step in self.progressions:
            if first == last:
                cases.append(equal(length, integer(first)))
                continue
            bounds = [at_most(integer(first), length)]
            if last != UNBOUNDED:
                bounds.append(at_most(length, integer(last)))
            if step > 1:
                bounds.append(equal(make("mod", length, integer(step)), integer(first % step)))
            cases.append(all_of(bounds))
        return any_of(cases)


class _Layers:
    """The states reached after each number of letters: `layers`, then from `cycle_start` again."""

    def __init__(self, sfa: SFA, budget: Budget) -> None:
        seen: dict[frozenset[int], int] = {}
        layer = frozenset(sfa.initial)
        while layer not in seen:
            seen[layer] = len(seen)
            budget.spend(2 + len(layer))
            layer = frozenset([target for state in layer for _, target in sfa.edges[state]])
        self.layers = list(seen)
        self.cycle_start = seen[layer]
        self.period = len(seen) - self.cycle_start

    def index(self, length: int) -> int:
        if length < self.cycle_start:
            return length
        return self.cycle_start + (length - self.cycle_start) % self.period


def length_set(sfa: SFA, budget: Budget) -> LengthSet:
    lasso = _Layers(sfa, budget)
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
    if length > MAX_WITNESS_LENGTH:
        raise Unsupported(WITNESS_TOO_LONG)
    can_finish = _Layers(reverse(sfa), budget)
    starts = [s for s in sfa.initial if s in can_finish.layers[can_finish.index(length)]]
    if not starts:
        return None
    state = starts[0]
    word: list[Letter] = []
    visited: dict[tuple[int, int], int] = {}
    while len(word) < length:
        budget.spend(3)
        left = length - len(word)
        since = visited.setdefault((state, can_finish.index(left)), len(word))
        if since < len(word) <= since + left - can_finish.cycle_start:
            word += word[since:] * ((left - can_finish.cycle_start) // (len(word) - since))
            visited.clear()
            continue
        useful = can_finish.layers[can_finish.index(left - 1)]
        label, state = next(edge for edge in sfa.edges[state] if edge[1] in useful)
        word.append(sfa.algebra.pick(label))
    return word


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
