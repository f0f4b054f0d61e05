"""A short regex for the language of a given one.

A shortest one is PSPACE-hard to find, so this is a heuristic. Each part is the best of itself, with
what is redundant left out, and of the regexes of its minimal automata, forwards and backwards.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from strsolve.languages.automata.minimal import minimal_dfa
from strsolve.languages.automata.operations import reverse, trim
from strsolve.languages.automata.sfa import SFA, from_regex
from strsolve.languages.automata.to_regex import regex_of
from strsolve.languages.regex.builder import RegexBuilder
from strsolve.languages.regex.factoring import Factoring
from strsolve.languages.regex.node import (
    COMPLEMENT,
    CONCAT,
    INTERSECTION,
    LOOP,
    UNION,
    Node,
    factors,
)
from strsolve.languages.regex.python_printing import PatternPrinter
from strsolve.languages.regex.search import shortest_word

_STEPS_FOR_AN_AUTOMATON: Final = 30_000
_STEPS_FOR_A_COMPARISON: Final = 3_000


def short_regex(regexes: RegexBuilder, root: Node, steps: int) -> Node:
    """An equivalent regex in which nothing follows an intersection or a complement.

    At most about `steps` go into making it short. Only the budget bounds the rest of the work.
    """
    return _Shortening(regexes, steps).of(root, is_last=True)


class _Shortening:
    def __init__(self, regexes: RegexBuilder, steps: int) -> None:
        self._regexes = regexes
        self._budget = regexes.budget
        self._steps_left = steps
        self._printer = PatternPrinter(regexes.budget, dotall=True)
        self._factoring = Factoring(regexes, self._cost)
        self._known: dict[tuple[Node, bool], Node] = {}

    def of(self, node: Node, is_last: bool) -> Node:
        """`is_last` says that nothing follows the node."""
        if not node.parts:
            return node
        key = (node, is_last and not node.is_plain)
        if key not in self._known:
            self._known[key] = self._shorten(*key)
        return self._known[key]

    def _shorten(self, node: Node, is_last: bool) -> Node:
        candidates = []
        if is_last or node.kind not in (INTERSECTION, COMPLEMENT):
            candidates.append(self._by_parts(node, is_last))
        for method in (self._forwards, self._backwards):
            found = self._attempt(_STEPS_FOR_AN_AUTOMATON, method, node)
            if found is not None:
                candidates.append(found)
        if not candidates:
            candidates.append(self._regex(from_regex(self._regexes, node)))
        return self._without_redundancy(min(candidates, key=self._cost))

    def _by_parts(self, node: Node, is_last: bool) -> Node:
        parts = factors(node) if node.kind == CONCAT else list(node.parts)
        # Only the last factor of a concatenation is last, and no round of a loop is.
        first_last = {CONCAT: len(parts) - 1, LOOP: 1}.get(node.kind, 0)
        shortened = [self.of(p, is_last and i >= first_last) for i, p in enumerate(parts)]
        return self._factoring.of(self._regexes.rebuild(node, shortened))

    def _forwards(self, node: Node) -> Node:
        return self._regex(self._minimal(from_regex(self._regexes, node)))

    def _backwards(self, node: Node) -> Node:
        """Also forwards up to the letters that every word ends in, as `a.*b` is best found."""
        dfa = self._minimal(reverse(from_regex(self._regexes, node)))
        candidates = [self._regex(reverse(dfa))]
        ending = self._regexes.epsilon
        states = dfa.initial
        while states and states[0] not in dfa.final and len(dfa.edges[states[0]]) == 1:
            label, state = dfa.edges[states[0]][0]
            ending, states = self._regexes.concat(self._regexes.letter(label), ending), [state]
        if states != dfa.initial:
            start = self._regex(self._minimal(reverse(dfa.between(states, dfa.final))))
            candidates.append(self._factoring.of(self._regexes.concat(start, ending)))
        return min(candidates, key=self._cost)

    def _minimal(self, sfa: SFA) -> SFA:
        return trim(minimal_dfa(trim(sfa, self._budget), self._budget), self._budget)

    def _regex(self, sfa: SFA) -> Node:
        return self._factoring.of(regex_of(self._regexes, sfa))

    def _without_redundancy(self, node: Node) -> Node:
        if node.kind not in (CONCAT, UNION, INTERSECTION):
            return node
        kept = factors(node) if node.kind == CONCAT else list(node.parts)
        for index in reversed(range(len(kept))):
            if self._steps_left > 0 and (node.kind != CONCAT or kept[index].nullable):
                others = kept[:index] + kept[index + 1 :]
                smaller = self._regexes.rebuild(node, others)
                if self._attempt(_STEPS_FOR_A_COMPARISON, self._if_equivalent, node, smaller):
                    kept = others
        return self._factoring.of(self._regexes.rebuild(node, kept))

    def _if_equivalent(self, node: Node, other: Node) -> Node | None:
        difference = self._regexes.symmetric_difference(node, other)
        return other if shortest_word(self._regexes, difference) is None else None

    def _attempt(self, steps: int, work: Callable[..., Node | None], *args: object) -> Node | None:
        before, found = self._budget.spent, None
        if self._steps_left > 0:
            with self._budget.at_most(min(steps, self._steps_left)):
                result = work(*args)
                self._cost(result or self._regexes.empty)  # Its text, too, may be too long.
                found = result
        self._steps_left -= self._budget.spent - before
        return found

    def _cost(self, node: Node) -> int:
        """Lookaheads are harder to read than their length says."""
        return len(self._printer.text(node)) * (2 if node.is_plain else 3)
