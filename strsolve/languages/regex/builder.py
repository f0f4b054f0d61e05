"""Hash-consing constructors for extended regexes over any algebra.

Unions and intersections are sets of operands, which keeps the derivatives of a regex finite in
number (Brzozowski, "Derivatives of Regular Expressions", 1964). Loops stay counters.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final, Iterable, Sequence
from strsolve.base.budget import STEPS_TO_VISIT, Budget, Unsupported
from strsolve.languages.algebra.base import Algebra, Label
from strsolve.languages.regex.node import (
    ANY_LETTER_ID,
    COMPLEMENT,
    CONCAT,
    EMPTY,
    EPSILON,
    INTERSECTION,
    LETTER,
    LOOP,
    PROJECTION,
    UNBOUNDED,
    UNION,
    Node,
    alternatives,
    bound_product,
    bound_sum,
    exceeds,
    factors,
)

# Algorithms recurse on the depth of a node, and compiled code must not overflow its stack.
MAX_DEPTH: Final = 5000
# A loop with a bound above this is worth reasoning about instead of unrolling.
LARGE_COUNT: Final = 32
# Nodes that a loop over operands or moves goes through in a step.
NODES_PER_STEP: Final = 2


class RegexBuilder:
    """Owns its nodes and their derivatives. Nodes of two builders do not mix."""

    def __init__(self, algebra: Algebra, budget: Budget | None = None) -> None:
        self.algebra = algebra
        self.budget = Budget() if budget is None else budget
        self.known_moves: dict[Node, list[tuple[Label, Node]]] = {}
        self.known_derivatives: dict[Node, list[tuple[Label, Node]]] = {}
        self._nodes: dict[object, Node] = {}
        self.empty = Node(0, EMPTY, (), None, 0, 0)
        self.epsilon = Node(1, EPSILON, (), None, 0, 0)
        self.any_letter = Node(ANY_LETTER_ID, LETTER, (), algebra.top, 0, 0)
        self.everything = Node(3, LOOP, (self.any_letter,), None, 0, UNBOUNDED)

    def size(self) -> int:
        return len(self._nodes) + 4

    def letter(self, label: Label) -> Node:
        if label == self.algebra.top:
            return self.any_letter
        if self.algebra.is_empty(label):
            return self.empty
        return self._intern(LETTER, (), label)

    def concat(self, left: Node, right: Node) -> Node:
        if left.kind == EMPTY or right.kind == EPSILON:
            return left
        if right.kind == EMPTY or left.kind == EPSILON:
            return right
        if left.kind == CONCAT:
            for factor in reversed(factors(left)):
                right = self.concat(factor, right)
            return right
        head = _head(right)
        if head is self.everything and left.nullable:
            return right
        if left is head and left.kind == LOOP and left.low == 0 and left.high == UNBOUNDED:
            return right
        if left is self.everything and right.nullable:
            return left
        if is_large_loop(left) or is_large_loop(head):
            merged = self._add_counts(left, right)
            if merged is not None:
                return merged
        return self._intern(CONCAT, (left, right))

    def sequence(self, nodes: Sequence[Node]) -> Node:
        result = self.epsilon
        for node in nodes[::-1]:
            result = self.concat(node, result)
        return result

    def group(self, node: Node) -> Node:
        """The same language as one factor, which `concat` does not copy."""
        return self._intern(LOOP, (node,), None, 0 if node.nullable else 1, 1)

    def union(self, nodes: Iterable[Node]) -> Node:
        operands: dict[int, Node] = {}
        letters: Node | None = None
        large_loops = 0
        for node in nodes:
            for operand in alternatives(node):
                if operand is self.everything:
                    return operand
                if operand.kind != LETTER:
                    operands[operand.id] = operand
                    large_loops += is_large_loop(_head(operand))
                elif letters is None or letters is operand:
                    letters = operand
                else:
                    letters = self.letter(self.algebra.join(letters.label, operand.label))
        if letters is not None:
            operands[letters.id] = letters
        if large_loops > 1:
            joined = self._join_counts(list(operands.values()))
            if len(joined) < len(operands):
                return self.union(joined)
        if _has_complementary_pair(operands):
            return self.everything
        if self.epsilon.id in operands and sum([n.nullable for n in operands.values()]) > 1:
            del operands[self.epsilon.id]
        return self._combine(UNION, operands, self.empty)

    def intersection(self, nodes: Iterable[Node]) -> Node:
        operands: dict[int, Node] = {}
        for node in nodes:
            if node.kind == EMPTY:
                return node
            for operand in node.parts if node.kind == INTERSECTION else (node,):
                if operand is not self.everything:
                    operands[operand.id] = operand
        if _has_complementary_pair(operands) or _excludes_an_operand(operands):
            return self.empty
        if len(operands) > 1 and all(node.kind == LETTER for node in operands.values()):
            label = self.algebra.top
            for node in operands.values():
                label = self.algebra.meet(label, node.label)
            return self.letter(label)
        result = self._combine(INTERSECTION, operands, self.everything)
        if exceeds(result.min_length, result.max_length):
            return self.empty
        return self.epsilon if result.max_length == 0 else result

    def complement(self, node: Node) -> Node:
        if node.kind == COMPLEMENT:
            return node.parts[0]
        if node.kind == EMPTY:
            return self.everything
        if node.kind == EPSILON:
            return self.loop(self.any_letter, 1, UNBOUNDED)
        if node.kind == LOOP and node.parts[0] is self.any_letter:
            shorter = self.loop(self.any_letter, 0, node.low - 1) if node.low else self.empty
            if node.high == UNBOUNDED:
                return shorter
            return self.union([shorter, self.loop(self.any_letter, node.high + 1, UNBOUNDED)])
        return self._intern(COMPLEMENT, (node,))

    def difference(self, left: Node, right: Node) -> Node:
        return self.intersection([left, self.complement(right)])

    def symmetric_difference(self, left: Node, right: Node) -> Node:
        return self.union([self.difference(left, right), self.difference(right, left)])

    def loop(self, body: Node, low: int, high: int) -> Node:
        """From `low` to `high` repetitions; `high` may be `UNBOUNDED`."""
        if exceeds(low, high):
            return self.empty
        if high == 0 or body.kind == EPSILON:
            return self.epsilon
        if body.kind == EMPTY:
            return self.epsilon if low == 0 else body
        if body.nullable:
            low = 0
        if high == 1 and (low == 1 or body.nullable):
            return body
        if body.kind == LOOP and _counts_are_contiguous(body, low, high):
            return self.loop(body.parts[0], low * body.low, bound_product(high, body.high))
        if body.kind == UNION and low == 0 and high == UNBOUNDED:
            # (r | s+)* is (r | s)*.
            rounds = [p.parts[0] if p.kind == LOOP and p.low <= 1 else p for p in body.parts]
            if tuple(rounds) != body.parts:
                return self.star(self.union(rounds))
        if body is self.any_letter and low == 0 and high == UNBOUNDED:
            return self.everything
        return self._intern(LOOP, (body,), None, low, high)

    def star(self, body: Node) -> Node:
        return self.loop(body, 0, UNBOUNDED)

    def containing(self, node: Node) -> Node:
        return self.sequence([self.everything, node, self.everything])

    def projection(self, body: Node, variable: int) -> Node:
        """The words that are in `body` for some values of a variable of their letters."""
        if body.kind in (EMPTY, EPSILON) or body is self.everything:
            return body
        return self._intern(PROJECTION, (body,), None, variable)

    def reverse(self, node: Node, known: dict[Node, Node] | None = None) -> Node:
        known = {} if known is None else known
        if not node.parts:
            return node
        if node not in known:
            parts = factors(node)[::-1] if node.kind == CONCAT else list(node.parts)
            known[node] = self.rebuild(node, [self.reverse(part, known) for part in parts])
        return known[node]

    def rebuild(self, node: Node, parts: list[Node]) -> Node:
        """The operator of `node`, which is no leaf, applied to other parts."""
        if node.kind == CONCAT:
            return self.sequence(parts)
        if node.kind == UNION:
            return self.union(parts)
        if node.kind == INTERSECTION:
            return self.intersection(parts)
        if node.kind == COMPLEMENT:
            return self.complement(parts[0])
        if node.kind == LOOP:
            return self.loop(parts[0], node.low, node.high)
        return self.projection(parts[0], node.low)

    def _add_counts(self, left: Node, right: Node) -> Node | None:
        """`r{a,b} r{c,d}` is `r{a+c,b+d}`, and `r` is `r{1,1}`."""
        head = _head(right)
        rest: Node | None
        if head.kind == LOOP and head.parts[0] is left:
            body, low, high, rest = left, head.low + 1, bound_sum(head.high, 1), self._tail(right)
        elif left.kind != LOOP:
            return None
        elif head.kind == LOOP and head.parts[0] is left.parts[0]:
            body, low, high = left.parts[0], left.low + head.low, bound_sum(left.high, head.high)
            rest = self._tail(right)
        else:
            body, low, high = left.parts[0], left.low + 1, bound_sum(left.high, 1)
            rest = self._after_prefix(body, right)
        return None if rest is None else self.concat(self.loop(body, low, high), rest)

    def _after_prefix(self, prefix: Node, node: Node) -> Node | None:
        while prefix.kind != EPSILON:
            if _head(prefix) is not _head(node):
                return None
            prefix, node = self._tail(prefix), self._tail(node)
        return node

    def _join_counts(self, operands: list[Node]) -> list[Node]:
        """`r{a,b} s | r{c,d} s` is one loop if the ranges touch and are not both single counts.

        Single counts stay apart, so that the derivatives of `.*a.{n}` are sets of just n nodes.
        """
        joined = []
        by_body_and_tail: dict[tuple[Node, Node], list[Node]] = {}
        for operand in operands:
            head = _head(operand)
            if is_large_loop(head):
                by_body_and_tail.setdefault((head.parts[0], self._tail(operand)), []).append(head)
            else:
                joined.append(operand)
        for (body, tail), loops in by_body_and_tail.items():
            ranges: list[tuple[int, int]] = []
            for low, high in sorted([(loop.low, loop.high) for loop in loops]):
                if ranges and not exceeds(low, bound_sum(ranges[-1][1], 1)):
                    first, last = ranges[-1]
                    if first != last or low != high:
                        ranges[-1] = (first, high if exceeds(high, last) else last)
                        continue
                ranges.append((low, high))
            joined += [self.concat(self.loop(body, low, high), tail) for low, high in ranges]
        return joined

    def _tail(self, node: Node) -> Node:
        return node.parts[1] if node.kind == CONCAT else self.epsilon

    def _combine(self, kind: int, operands: dict[int, Node], unit: Node) -> Node:
        self.budget.spend(len(operands) // NODES_PER_STEP)
        parts = tuple([operands[serial] for serial in sorted(operands)])
        if len(parts) > 1:
            return self._intern(kind, parts)
        return parts[0] if parts else unit

    def _intern(
        self, kind: int, parts: tuple[Node, ...], label: Label = None, low: int = 0, high: int = 0
    ) -> Node:
        key = (kind, parts, label, low, high)
        node = self._nodes.get(key)
        if node is None:
            self.budget.spend(STEPS_TO_VISIT)
            node = Node(self.size(), kind, parts, label, low, high)
            if node.depth > MAX_DEPTH:
                raise Unsupported(f"a regex alternates operators more than {MAX_DEPTH} deep")
            self._nodes[key] = node
        return node


def is_large_loop(node: Node) -> bool:
    return node.kind == LOOP and (node.high > LARGE_COUNT or node.low > LARGE_COUNT)


def _head(node: Node) -> Node:
    return node.parts[0] if node.kind == CONCAT else node


def _has_complementary_pair(operands: dict[int, Node]) -> bool:
    return any(n.kind == COMPLEMENT and n.parts[0].id in operands for n in operands.values())


def _excludes_an_operand(operands: dict[int, Node]) -> bool:
    """Whether an intersection has the form `r & ~(r | ...) & ...`."""
    for node in operands.values():
        if node.kind == COMPLEMENT:
            for excluded in alternatives(node.parts[0]):
                if excluded.id in operands:
                    return True
    return False


def _counts_are_contiguous(inner: Node, low: int, high: int) -> bool:
    """Whether `low` to `high` rounds of the loop `inner` leave no gap in the count of its body."""
    if low == high or inner.low <= 1:
        return True
    return low > 0 and not exceeds((low + 1) * inner.low - 1, bound_product(low, inner.high))
