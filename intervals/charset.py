"""An immutable set of characters, stored as the boundaries of its intervals."""

from __future__ import annotations

from _bisect import bisect_left, bisect_right

TYPE_CHECKING = False  # `typing` is slow to import, and this package depends on no other.
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Final

# Truth tables, indexed by (in the left set) + 2 * (in the right set).
_AND: Final = 0b1000
_OR: Final = 0b1110
_MINUS: Final = 0b0010

# Unicode's classes have over a thousand boundaries, and automata combine the same few many times.
_MANY_BOUNDS: Final = 64
_MAX_LARGE_RESULTS: Final = 2048


class CharSet:
    """The code points in `[bounds[0], bounds[1])`, `[bounds[2], bounds[3])`, and so on.

    The boundaries strictly increase, so equal sets have equal boundaries.
    """

    __slots__ = ("_hash", "bounds")

    def __init__(self, bounds: tuple[int, ...] = ()) -> None:
        self.bounds = bounds
        self._hash = hash(bounds)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, CharSet) and self.bounds == other.bounds)

    def __bool__(self) -> bool:
        return len(self.bounds) > 0

    def __len__(self) -> int:
        return sum(self.bounds[1::2]) - sum(self.bounds[::2])

    def __contains__(self, code: int) -> bool:
        bounds = self.bounds
        if len(bounds) == 2:
            return bounds[0] <= code < bounds[1]
        return bisect_right(bounds, code) % 2 == 1

    def __and__(self, other: CharSet) -> CharSet:
        left, right = self.bounds, other.bounds
        if self is other:
            return self
        if not left or not right or left[-1] <= right[0] or right[-1] <= left[0]:
            return EMPTY
        if len(left) == 2 and left[0] <= right[0] and right[-1] <= left[1]:
            return other
        if len(right) == 2 and right[0] <= left[0] and left[-1] <= right[1]:
            return self
        return _combine(self, other, _AND)

    def __or__(self, other: CharSet) -> CharSet:
        if self is other or not other.bounds:
            return self
        return _combine(self, other, _OR) if self.bounds else other

    def __sub__(self, other: CharSet) -> CharSet:
        return _combine(self, other, _MINUS)

    def __repr__(self) -> str:
        return f"from_ranges({self.ranges()})"

    def ranges(self) -> list[tuple[int, int]]:
        """The intervals in order, with both ends included."""
        bounds = self.bounds
        return [(bounds[i], bounds[i + 1] - 1) for i in range(0, len(bounds), 2)]

    def first(self) -> int:
        return self.bounds[0]

    def nth(self, index: int) -> int:
        """The member with `index` smaller members."""
        for low, high in self.ranges():
            if 0 <= index <= high - low:
                return low + index
            index -= high - low + 1
        raise IndexError("no such member")

    def shifted(self, offset: int) -> CharSet:
        return CharSet(tuple([bound + offset for bound in self.bounds])) if offset else self


EMPTY: Final = CharSet()

_large_results: Final[dict[tuple[CharSet, CharSet, int], CharSet]] = {}


def single(code: int) -> CharSet:
    return CharSet((code, code + 1))


def span(low: int, high: int) -> CharSet:
    """The code points from `low` to `high`, both included."""
    return CharSet((low, high + 1)) if low <= high else EMPTY


def from_ranges(ranges: Iterable[tuple[int, int]]) -> CharSet:
    """The union of inclusive ranges, which may overlap and come in any order."""
    bounds: list[int] = []
    for low, high in sorted(ranges):
        if low > high:
            continue
        if bounds and low <= bounds[-1]:
            bounds[-1] = max(bounds[-1], high + 1)
        else:
            bounds += (low, high + 1)
    return CharSet(tuple(bounds))


def _combine(left: CharSet, right: CharSet, table: int) -> CharSet:
    if len(left.bounds) + len(right.bounds) < _MANY_BOUNDS:
        return _merge(left.bounds, right.bounds, table)
    key = (left, right, table)
    result = _large_results.get(key)
    if result is None:
        if len(_large_results) >= _MAX_LARGE_RESULTS:
            _large_results.clear()
        result = _large_results[key] = _merge_by_stretches(left.bounds, right.bounds, table)
    return result


def _merge_by_stretches(left: tuple[int, ...], right: tuple[int, ...], table: int) -> CharSet:
    """Between two boundaries of the smaller set, the larger keeps all of its own or none."""
    if len(left) > len(right):
        left, right, table = right, left, table & 0b1001 | table << 1 & 0b0100 | table >> 1 & 0b0010
    bounds: list[int] = []
    j = 0
    for i in range(len(left) + 1):
        end = bisect_left(right, left[i], j) if i < len(left) else len(right)
        if (table >> (i & 1) ^ table >> ((i & 1) + 2)) & 1:
            bounds.extend(right[j:end])
        if i < len(left):
            j = end + 1 if end < len(right) and right[end] == left[i] else end
            if (table >> (((i + 1) & 1) + 2 * (j & 1))) & 1 != len(bounds) & 1:
                bounds.append(left[i])
    return CharSet(tuple(bounds)) if bounds else EMPTY


def _merge(left: tuple[int, ...], right: tuple[int, ...], table: int) -> CharSet:
    bounds: list[int] = []
    i = j = inside = 0
    while i < len(left) or j < len(right):
        point = left[i] if j == len(right) or (i < len(left) and left[i] < right[j]) else right[j]
        if i < len(left) and left[i] == point:
            i += 1
        if j < len(right) and right[j] == point:
            j += 1
        if (table >> ((i & 1) + 2 * (j & 1))) & 1 != inside:
            inside ^= 1
            bounds.append(point)
    return CharSet(tuple(bounds)) if bounds else EMPTY
