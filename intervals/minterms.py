"""The coarsest partition of the characters that respects some given sets."""

from __future__ import annotations

from intervals.charset import CharSet


def minterms(sets: list[CharSet], universe: CharSet) -> list[tuple[CharSet, int]]:
    """Partition `universe`. Each block comes with a mask whose bit i says that it lies in sets[i].

    One sweep over the boundaries. Blocks are in the order of their least members.
    """
    flips: dict[int, int] = {}
    for index, members in enumerate([*sets, universe]):
        bit = 1 << index
        for point in members.bounds:
            flips[point] = flips.get(point, 0) ^ bit
    in_universe = 1 << len(sets)
    blocks: dict[int, list[int]] = {}
    mask = 0
    for point in sorted(flips):
        if mask & in_universe:
            blocks[mask].append(point)
        mask ^= flips[point]
        if mask & in_universe:
            blocks.setdefault(mask, []).append(point)
    return [(CharSet(tuple(bounds)), mask ^ in_universe) for mask, bounds in blocks.items()]
