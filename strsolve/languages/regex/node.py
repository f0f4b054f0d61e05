"""A node of an extended regular expression. `RegexBuilder` makes them."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from strsolve.languages.algebra.base import Label

EMPTY: Final = 0
EPSILON: Final = 1
LETTER: Final = 2  # one letter of `label`
CONCAT: Final = 3  # parts[0] then parts[1]; parts[0] is no concatenation
UNION: Final = 4
INTERSECTION: Final = 5
COMPLEMENT: Final = 6
LOOP: Final = 7  # parts[0], from `low` to `high` times
PROJECTION: Final = 8  # parts[0] with variable number `low` of its letters forgotten

# As `high` or `max_length`: no bound.
UNBOUNDED: Final = -1
# In every builder, the `id` of the letter that has the whole alphabet.
ANY_LETTER_ID: Final = 2


class Node:
    """Hash-consed within its builder, so compared by identity."""

    __slots__ = (
        "depth",
        "distance",
        "high",
        "id",
        "is_plain",
        "kind",
        "label",
        "low",
        "max_length",
        "min_length",
        "nullable",
        "parts",
        "width",
    )

    def __init__(
        self, serial: int, kind: int, parts: tuple[Node, ...], label: Label, low: int, high: int
    ) -> None:
        self.id = serial
        self.kind = kind
        self.parts = parts
        self.label = label
        self.low = low
        self.high = high
        self.nullable = kind == EPSILON
        # Bounds on the length of a word, exact where the node is plain.
        self.min_length = 0 if kind == EPSILON else 1
        self.max_length = 1 if kind == LETTER else 0
        # A guess at the letters still needed, which adds up over an intersection.
        self.distance = self.min_length
        # Free of intersection, complement and projection.
        self.is_plain = kind not in (INTERSECTION, COMPLEMENT, PROJECTION)
        # How deep a recursion goes that follows the tail of a concatenation in a loop.
        self.depth = 0
        # The number of factors.
        self.width: int = 1 + parts[1].width if kind == CONCAT else 1
        if parts:
            self._summarise_parts()

    def _summarise_parts(self) -> None:
        kind, parts, first = self.kind, self.parts, self.parts[0]
        for part in parts:
            self.is_plain = self.is_plain and part.is_plain
            self.depth = max(self.depth, part.depth + 1)
        self.min_length, self.max_length = first.min_length, first.max_length
        self.distance = first.distance
        if kind == CONCAT:
            tail = parts[1]
            self.depth = max(first.depth + 1, tail.depth)
            self.min_length += tail.min_length
            self.distance += tail.distance
            self.max_length = bound_sum(first.max_length, tail.max_length)
        elif kind == UNION:
            for part in parts[1:]:
                self.min_length = min(self.min_length, part.min_length)
                self.distance = min(self.distance, part.distance)
                if exceeds(part.max_length, self.max_length):
                    self.max_length = part.max_length
        elif kind == INTERSECTION:
            for part in parts[1:]:
                self.min_length = max(self.min_length, part.min_length)
                self.distance += part.distance
                if exceeds(self.max_length, part.max_length):
                    self.max_length = part.max_length
        elif kind == COMPLEMENT:
            self.min_length = self.distance = 1 if first.nullable else 0
            self.max_length = UNBOUNDED
        elif kind == LOOP:
            self.min_length *= self.low
            self.distance *= self.low
            self.max_length = bound_product(first.max_length, self.high)
        self.nullable = self.min_length == 0


def exceeds(left: int, right: int) -> bool:
    """`left > right`, for bounds that may be `UNBOUNDED`."""
    return right != UNBOUNDED and (left == UNBOUNDED or left > right)


def bound_sum(left: int, right: int) -> int:
    return UNBOUNDED if left == UNBOUNDED or right == UNBOUNDED else left + right


def bound_product(left: int, right: int) -> int:
    return UNBOUNDED if left == UNBOUNDED or right == UNBOUNDED else left * right


def factors(node: Node) -> list[Node]:
    """What a node is the concatenation of."""
    found = []
    while node.kind == CONCAT:
        found.append(node.parts[0])
        node = node.parts[1]
    return found if node.kind == EPSILON else [*found, node]


def alternatives(node: Node) -> tuple[Node, ...]:
    """What a node is the union of."""
    if node.kind == UNION:
        return node.parts
    return () if node.kind == EMPTY else (node,)
