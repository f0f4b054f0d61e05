"""Disjoint sets of hashable items."""

from __future__ import annotations

from smtlib_frontend.hints import Any


class UnionFind:
    """A forest with path halving, so an operation takes amortised logarithmic time.

    An item that was never joined is a class of its own.
    """

    def __init__(self) -> None:
        self._parents: dict[Any, Any] = {}

    def __contains__(self, item: Any) -> bool:
        """Whether the item was ever joined, if only with itself."""
        return item in self._parents

    def find(self, item: Any) -> Any:
        """The representative of the item's class."""
        parents = self._parents
        parent = parents.get(item, item)
        while parent != item:
            grandparent = parents[item] = parents[parent]
            item, parent = grandparent, parents[grandparent]
        return parent

    def union(self, kept: Any, other: Any) -> None:
        """Join two classes under the representative of the first."""
        root = self.find(kept)
        self._parents[root] = root
        self._parents[self.find(other)] = root

    def same(self, left: Any, right: Any) -> bool:
        return bool(self.find(left) == self.find(right))
