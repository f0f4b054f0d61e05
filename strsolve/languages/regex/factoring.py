"""Identities that shorten a regex: common factors of alternatives, and runs of one factor."""

from __future__ import annotations

from collections.abc import Callable

from strsolve.base.budget import STEPS_TO_VISIT
from strsolve.languages.regex.builder import RegexBuilder
from strsolve.languages.regex.node import CONCAT, LOOP, UNION, Node, bound_sum, factors


class Factoring:
    """An identity is used only where it does not raise the `cost`."""

    def __init__(self, regexes: RegexBuilder, cost: Callable[[Node], int]) -> None:
        self._regexes = regexes
        self._cost = cost
        self._known: dict[Node, Node] = {}

    def of(self, node: Node) -> Node:
        if not node.parts:
            return node
        if node not in self._known:
            parts = factors(node) if node.kind == CONCAT else node.parts
            result = self._regexes.rebuild(node, [self.of(part) for part in parts])
            if result.kind == UNION:
                result = self._union(list(result.parts))
            elif result.kind == CONCAT:
                result = self._sequence(factors(result))
            self._known[node] = self._known[result] = result
        return self._known[node]

    def _union(self, options: list[Node]) -> Node:
        regexes = self._regexes
        whole = regexes.union(options)
        if whole.kind != UNION:
            return whole
        if regexes.epsilon in whole.parts:
            others = self._union([part for part in whole.parts if part is not regexes.epsilon])
            return regexes.loop(others, 0, 1) if others.is_plain else whole
        best = min([self._share(whole, 0), self._share(whole, -1)], key=self._cost)
        is_shorter = self._cost(best) < self._cost(whole)
        return self._union([best]) if is_shorter else whole

    def _share(self, union: Node, end: int) -> Node:
        """`r s | r t` is `r (s | t)`, or the mirror image if `end` is -1."""
        regexes = self._regexes
        groups: dict[Node, list[Node]] = {}
        for option in union.parts:
            regexes.budget.spend(option.width)
            shared = factors(option)[end] if option.is_plain else option
            groups.setdefault(shared, []).append(option)
        options = []
        for group in groups.values():
            apart = regexes.union(group)
            together = self._shared(group, end) if len(group) > 1 else None
            options.append(apart if together is None else min(together, apart, key=self._cost))
        return regexes.union(options)

    def _shared(self, options: list[Node], end: int) -> Node:
        step = 1 if end == 0 else -1
        rows = [factors(option)[::step] for option in options]
        count = 0
        while all(count < len(row) and row[count] is rows[0][count] for row in rows):
            count += 1
        rest = self._union([self._regexes.sequence(row[count:][::step]) for row in rows])
        return self._sequence([*rows[0][:count], *factors(rest)[::step]][::step])

    def _sequence(self, items: list[Node]) -> Node:
        """`r{a,b} r{c,d}` is `r{a+c,b+d}`, where `r` alone is `r{1,1}`."""
        runs: list[tuple[Node, int, int]] = []
        for item in items:
            self._regexes.budget.spend(STEPS_TO_VISIT)
            is_loop = item.kind == LOOP
            runs.append((item.parts[0], item.low, item.high) if is_loop else (item, 1, 1))
            while self._merge_last(runs):
                pass
        return self._spell(runs)

    def _merge_last(self, runs: list[tuple[Node, int, int]]) -> bool:
        """Join the last run to a loop before it, or the last loop to its body before it."""
        body, low, high = runs[-1]
        if len(runs) > 1 and runs[-2][0] is body:
            _, other_low, other_high = runs[-2]
            runs[-2:] = [(body, low + other_low, bound_sum(high, other_high))]
            return True
        width = body.width
        if 1 < width < len(runs) and self._spell(runs[-1 - width : -1]) is body:
            runs[-1 - width : -1] = [(body, 1, 1)]
            return True
        return False

    def _spell(self, runs: list[tuple[Node, int, int]]) -> Node:
        return self._regexes.sequence([self._regexes.loop(*run) for run in runs])
