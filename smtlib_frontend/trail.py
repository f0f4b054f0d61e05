"""The one way to take back what a level of the assertion stack did."""

from __future__ import annotations

from smtlib_frontend.hints import Any, Callable


class Trail:
    """Actions that undo changes. The outermost level is never popped, so it records none."""

    def __init__(self) -> None:
        self.level = 0
        self._actions: list[tuple[int, Callable[[], object]]] = []

    def on_pop(self, undo: Callable[[], object]) -> None:
        if self.level:
            self._actions.append((self.level, undo))

    def append(self, items: list[Any], item: object) -> None:
        items.append(item)
        if self.level:
            self.on_pop(items.pop)

    def keep_sizes(self, collections: list[Any]) -> None:
        """These lists and dictionaries, which only grow, will lose what is added from now on."""
        sizes = [len(collection) for collection in collections]
        self.on_pop(lambda: _truncate(collections, sizes))

    def pop_to(self, level: int) -> None:
        actions = self._actions
        while actions and actions[-1][0] > level:
            actions.pop()[1]()
        self.level = level


def _truncate(collections: list[Any], sizes: list[int]) -> None:
    for collection, size in zip(collections, sizes):
        if isinstance(collection, list):
            del collection[size:]
        else:
            for _ in range(len(collection) - size):
                collection.popitem()
