"""A regex over characters as a pattern of Python's `re`."""

from __future__ import annotations

from typing import Final

from intervals.charset import CharSet, single
from smtlib_frontend.dialects.unicode import UNICODE
from strsolve.base.budget import COPIES_PER_STEP, Budget
from strsolve.languages.regex.node import (
    COMPLEMENT,
    CONCAT,
    EMPTY,
    EPSILON,
    INTERSECTION,
    LETTER,
    LOOP,
    UNBOUNDED,
    UNION,
    Node,
    factors,
)
from strsolve.languages.regex.python_syntax_classes import class_pattern

_ALL_BUT_NEWLINE: Final = UNICODE - single(ord("\n"))
_QUANTIFIERS: Final = {(0, UNBOUNDED): "*", (1, UNBOUNDED): "+", (0, 1): "?", (1, 1): ""}


def pattern_text(node: Node, budget: Budget) -> str:
    """Precondition: that of `PatternPrinter.text`."""
    plain, dotall = PatternPrinter(budget, False), PatternPrinter(budget, True)
    return min(plain.text(node), "(?s)" + dotall.text(node), key=len)


class PatternPrinter:
    """With `dotall`, the text is to be read with `re.DOTALL`."""

    def __init__(self, budget: Budget, dotall: bool) -> None:
        self._budget = budget
        self._dotall = dotall
        self._texts: dict[Node, str] = {}

    def text(self, node: Node) -> str:
        """Intersections and complements become lookaheads, so nothing may follow them."""
        if node not in self._texts:
            text = self._spell(node)
            self._budget.spend(1 + len(text) // COPIES_PER_STEP)
            self._texts[node] = text
        return self._texts[node]

    def _spell(self, node: Node) -> str:
        if node.kind in (EMPTY, EPSILON):
            return "(?!)" if node.kind == EMPTY else ""
        if node.kind == LETTER:
            return self._letter(node.label)
        if node.kind == CONCAT:
            return "".join([self._factor(factor) for factor in factors(node)])
        if node.kind == UNION:
            return "|".join([self.text(part) for part in node.parts])
        if node.kind == LOOP:
            return self._loop(node.parts[0], node.low, node.high)
        return self._lookaheads(node.parts if node.kind == INTERSECTION else (node,))

    def _letter(self, members: CharSet) -> str:
        if members == (UNICODE if self._dotall else _ALL_BUT_NEWLINE):
            return "."
        return class_pattern(members)

    def _factor(self, node: Node) -> str:
        return f"({self.text(node)})" if node.kind == UNION else self.text(node)

    def _loop(self, body: Node, low: int, high: int) -> str:
        quantifier = _QUANTIFIERS.get((low, high))
        if quantifier is None:
            most = "" if high == UNBOUNDED else high
            quantifier = f"{{{low}}}" if low == high else f"{{{low},{most}}}"
        text = self.text(body)
        counted = (text if body.kind == LETTER else f"({text})") + quantifier
        if low == high and low * len(text) <= len(counted) and len(self._factor(body)) <= 2:
            return self._factor(body) * low
        return counted

    def _lookaheads(self, conjuncts: tuple[Node, ...]) -> str:
        required = [part for part in conjuncts if part.kind != COMPLEMENT]
        tests = [f"(?={self._to_the_end(part)})" for part in required[:-1]]
        tests += [f"(?!{self._to_the_end(p.parts[0])})" for p in conjuncts if p.kind == COMPLEMENT]
        read = self._factor(required[-1]) if required else self._letter(UNICODE) + "*"
        return "".join(tests) + read

    def _to_the_end(self, node: Node) -> str:
        *first, last = factors(node) or [node]
        is_star = last.kind == LOOP and (last.low, last.high) == (0, UNBOUNDED)
        if node.is_plain and is_star and last.parts[0].label == UNICODE:
            return "".join([self._factor(factor) for factor in first])
        return self._factor(node) + r"\Z"
