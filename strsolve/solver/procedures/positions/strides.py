"""A congruence that the lengths of a regex's words satisfy, which takes no automaton.

This is the domain of Granger, "Static Analysis of Arithmetical Congruences" (1989).
"""

from __future__ import annotations

from math import gcd

from strsolve.base.budget import STEPS_TO_VISIT, Budget
from strsolve.languages.regex.node import CONCAT, INTERSECTION, LOOP, UNION, Node


def length_stride(root: Node, budget: Budget) -> tuple[int, int]:
    """(base, step): each length is the base plus a multiple of the step, which may be 0."""
    strides: dict[Node, tuple[int, int]] = {}
    stack = [root]
    while stack:
        budget.spend(STEPS_TO_VISIT)
        node = stack[-1]
        missing = [part for part in node.parts if part not in strides]
        if missing:
            stack += missing
        else:
            strides[stack.pop()] = _stride(node, [strides[part] for part in node.parts])
    return strides[root]


def _stride(node: Node, parts: list[tuple[int, int]]) -> tuple[int, int]:
    if node.min_length == node.max_length:
        return node.min_length, 0
    if node.kind == CONCAT:
        return parts[0][0] + parts[1][0], gcd(parts[0][1], parts[1][1])
    if node.kind == UNION:
        first = parts[0][0]
        return first, gcd(*[gcd(base - first, step) for base, step in parts])
    if node.kind == LOOP:
        base, step = parts[0]
        return base * node.low, step if node.low == node.high else gcd(base, step)
    if node.kind == INTERSECTION:
        return max(parts, key=lambda part: (part[1] == 0, part[1]))
    return 0, 1
