"""An algebra that remembers the results of another."""

from __future__ import annotations

from strsolve.languages.algebra.base import Algebra, Label, Letter


class CachedAlgebra(Algebra):
    """For searches that combine a few large labels, such as Unicode's `\\w`, over and over."""

    def __init__(self, inner: Algebra) -> None:
        super().__init__(inner.top, inner.bottom)
        self._inner = inner
        self._meets: dict[tuple[Label, Label], Label] = {}
        self._joins: dict[tuple[Label, Label], Label] = {}
        self._differences: dict[tuple[Label, Label], Label] = {}
        self._letters: dict[Label, Letter] = {}
        self._minterms: dict[tuple[Label, ...], list[tuple[Label, int]]] = {}

    def meet(self, left: Label, right: Label) -> Label:
        if left is right or left is self.top:
            return right
        known = self._meets.get((left, right))
        if known is None:
            known = self._meets[left, right] = self._inner.meet(left, right)
        return known

    def join(self, left: Label, right: Label) -> Label:
        known = self._joins.get((left, right))
        if known is None:
            known = self._joins[left, right] = self._inner.join(left, right)
        return known

    def difference(self, left: Label, right: Label) -> Label:
        known = self._differences.get((left, right))
        if known is None:
            known = self._differences[left, right] = self._inner.difference(left, right)
        return known

    def is_empty(self, label: Label) -> bool:
        return self._inner.is_empty(label)

    def contains(self, label: Label, letter: Letter) -> bool:
        return self._inner.contains(label, letter)

    def pick(self, label: Label) -> Letter:
        known = self._letters.get(label)
        if known is None:
            known = self._letters[label] = self._inner.pick(label)
        return known

    def minterms(self, labels: list[Label]) -> list[tuple[Label, int]]:
        key = tuple(labels)
        known = self._minterms.get(key)
        if known is None:
            known = self._minterms[key] = self._inner.minterms(labels)
        return known
