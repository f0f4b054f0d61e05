"""The emptiness of an extended regex, restated as inclusions between its operands."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from strsolve.languages.regex.builder import RegexBuilder
from strsolve.languages.regex.node import COMPLEMENT, EMPTY, INTERSECTION, UNION, Node, alternatives

# Distributing an intersection over unions stops at this many cases.
_MAX_CASES: Final = 16


def inclusions(regexes: RegexBuilder, root: Node) -> list[tuple[Node, Node]]:
    """Pairs (smaller, larger) whose differences make up `root`, however it spells its negations."""
    found: dict[tuple[Node, Node], None] = {}
    for case in _DisjunctiveForm(regexes).of(root, True):
        required = [part for part in _conjuncts(case) if part.kind != COMPLEMENT]
        excluded = [
            # r & ~(r & s) is r & ~s.
            regexes.intersection([part for part in _conjuncts(option) if part not in required])
            for negated in _conjuncts(case)
            if negated.kind == COMPLEMENT
            for option in alternatives(negated.parts[0])
        ]
        smaller, larger = regexes.intersection(required), regexes.union(excluded)
        if smaller.kind != EMPTY and larger is not regexes.everything:
            found[smaller, larger] = None
    return list(found)


class _DisjunctiveForm:
    """A disjunctive normal form that leaves whole the operands in which nothing is negated."""

    def __init__(self, regexes: RegexBuilder) -> None:
        self._regexes = regexes
        self._cases: dict[tuple[Node, bool], list[Node]] = {}
        self._negating: dict[Node, bool] = {}

    def of(self, node: Node, positive: bool) -> list[Node]:
        if (node, positive) not in self._cases:
            cases = self._split(node, positive) if self._negates(node) else None
            whole = node if positive else self._regexes.complement(node)
            self._cases[node, positive] = [whole] if cases is None else cases
        return self._cases[node, positive]

    def _split(self, node: Node, positive: bool) -> list[Node] | None:
        if node.kind == COMPLEMENT:
            return self.of(node.parts[0], not positive)
        choices = [self.of(part, positive) for part in node.parts]
        if (node.kind == UNION) == positive:
            return list({case: None for choice in choices for case in choice})
        combinations: list[list[Node]] = [[]]
        for choice in choices:
            if len(combinations) * len(choice) > _MAX_CASES:
                return None
            combinations = [[*earlier, case] for earlier in combinations for case in choice]
        cases = [self._regexes.intersection(combination) for combination in combinations]
        return [case for case in cases if case.kind != EMPTY]

    def _negates(self, node: Node) -> bool:
        if node.kind != UNION and node.kind != INTERSECTION:
            return node.kind == COMPLEMENT
        if node not in self._negating:
            self._negating[node] = any(self._negates(part) for part in node.parts)
        return self._negating[node]


def _conjuncts(node: Node) -> tuple[Node, ...]:
    return node.parts if node.kind == INTERSECTION else (node,)
