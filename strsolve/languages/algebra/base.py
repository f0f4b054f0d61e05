"""What regexes and automata need of an alphabet."""

from __future__ import annotations

from smtlib_frontend.hints import Any, Iterable, TypeAlias, mypyc_attr

# A hashable predicate on letters. Only its algebra looks inside.
Label: TypeAlias = Any
Letter: TypeAlias = Any


@mypyc_attr(allow_interpreted_subclasses=True)
class Algebra:
    """An effective Boolean algebra. If it is extensional, labels that mean the same are equal."""

    def __init__(self, top: Label, bottom: Label, is_extensional: bool = False) -> None:
        self.top = top
        self.bottom = bottom
        self.is_extensional = is_extensional

    def meet(self, left: Label, right: Label) -> Label:
        raise NotImplementedError

    def join(self, left: Label, right: Label) -> Label:
        raise NotImplementedError

    def difference(self, left: Label, right: Label) -> Label:
        raise NotImplementedError

    def is_empty(self, label: Label) -> bool:
        raise NotImplementedError

    def contains(self, label: Label, letter: Letter) -> bool:
        raise NotImplementedError

    def pick(self, label: Label) -> Letter:
        """Some letter of a label that is not empty."""
        raise NotImplementedError

    def forget(self, label: Label, variable: int) -> Label:
        """Quantify a variable existentially, where letters assign variables."""
        raise NotImplementedError

    def minterms(self, labels: list[Label]) -> list[tuple[Label, int]]:
        """Partition the letters. Bit i of a block's mask says that it lies in labels[i]."""
        blocks: list[tuple[Label, int]] = [(self.top, 0)]
        for index, label in enumerate(labels):
            refined: list[tuple[Label, int]] = []
            for block, mask in blocks:
                inside = self.meet(block, label)
                if self.is_empty(inside):
                    refined.append((block, mask))
                    continue
                refined.append((inside, mask | 1 << index))
                outside = self.difference(block, label)
                if not self.is_empty(outside):
                    refined.append((outside, mask))
            blocks = refined
        return blocks

    def minterm_masks(self, labels: list[Label]) -> dict[Label, int]:
        """For each label, the mask of the minterms in it. Equal masks mean equal sets."""
        masks = [0] * len(labels)
        for position, (_, members) in enumerate(self.minterms(labels)):
            for index in set_bits(members):
                masks[index] |= 1 << position
        return dict(zip(labels, masks))


def mask_of(positions: Iterable[int]) -> int:
    """The mask with ones at these positions."""
    mask = 0
    for position in positions:
        mask |= 1 << position
    return mask


def set_bits(mask: int) -> list[int]:
    """The positions of the ones in a mask, in order."""
    positions = []
    while mask:
        lowest = mask & -mask
        positions.append(lowest.bit_length() - 1)
        mask ^= lowest
    return positions
