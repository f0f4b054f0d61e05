"""Different words for all, by augmenting paths (Kuhn, "The Hungarian Method", 1955)."""

from __future__ import annotations

from strsolve.base.budget import ITEMS_PER_STEP, Budget


def match(choices: list[list[str]], budget: Budget) -> tuple[list[str], list[int]]:
    """A word from each list, or else the places of lists that together have too few (Hall)."""
    chosen: dict[int, str] = {}
    owners: dict[str, int] = {}
    for start in range(len(choices)):
        # For each word that was reached, the list through which it was.
        reached: dict[str, int] = {}
        queue = [start]
        free: str | None = None
        for place in queue:
            budget.spend(1 + len(choices[place]) // ITEMS_PER_STEP)
            for word in choices[place]:
                if word not in reached:
                    reached[word] = place
                    if word not in owners:
                        free = word
                        break
                    queue.append(owners[word])
            if free is not None:
                break
        if free is None:
            return [], queue
        while free is not None:
            taker = reached[free]
            given_up = chosen.get(taker)
            chosen[taker], owners[free] = free, taker
            free = given_up
    return [chosen[place] for place in range(len(choices))], []
