"""The checker's own regular expressions and their partial derivatives (Antimirov, 1996)."""

from __future__ import annotations

from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.operators import MAX_CHAR
from strsolve.base.budget import Budget

NOTHING: Final = 0
EMPTY: Final = 1
RANGE: Final = 2
CONCAT: Final = 3
UNION: Final = 4
INTER: Final = 5
COMPLEMENT: Final = 6
LOOP: Final = 7
TESTED: Final = 8  # the words that pass `test` when `prefix` stands before them

UNBOUNDED: Final = -1


class Pattern:
    """`low` and `high` are the ends of a range, or the bounds of a loop."""

    def __init__(self, number: int, kind: int, parts: list[Pattern], low: int, high: int) -> None:
        self.number = number
        self.kind = kind
        self.parts = parts
        self.low = low
        self.high = high
        # No word is shorter than this, and it is 0 exactly when the empty word matches.
        self.shortest: int = _shortest(kind, parts, low)
        # Whether all words are known to have just that length.
        self.has_one_length: bool = _has_one_length(kind, parts, low, high)
        self.derivatives: dict[int, Pattern] = {}
        self.test: Callable[[str], bool] = bool
        self.prefix = ""


def _shortest(kind: int, parts: list[Pattern], low: int) -> int:
    if kind == CONCAT:
        return parts[0].shortest + parts[1].shortest
    if kind == UNION:
        return min([part.shortest for part in parts])
    if kind == INTER:
        return max([part.shortest for part in parts])
    if kind == COMPLEMENT:
        return 0 if parts[0].shortest else 1
    if kind == LOOP:
        return low * parts[0].shortest
    return 0 if kind == EMPTY else 1


def _has_one_length(kind: int, parts: list[Pattern], low: int, high: int) -> bool:
    if kind in (COMPLEMENT, TESTED) or (kind == LOOP and low != high):
        return False
    if kind == INTER:
        return any(part.has_one_length for part in parts)
    if kind == UNION and any(part.shortest != parts[0].shortest for part in parts):
        return False
    return all(part.has_one_length for part in parts)


def head_and_tail(pattern: Pattern, empty: Pattern) -> tuple[Pattern, Pattern]:
    return (pattern.parts[0], pattern.parts[1]) if pattern.kind == CONCAT else (pattern, empty)


def alternatives(pattern: Pattern) -> list[Pattern]:
    if pattern.kind == NOTHING:
        return []
    return pattern.parts if pattern.kind == UNION else [pattern]


class Patterns:
    """Builds each pattern once."""

    def __init__(self, budget: Budget, last_character: int = MAX_CHAR) -> None:
        self.budget = budget
        self.last_character = last_character
        self._table: dict[tuple[int, ...], Pattern] = {}
        self.nothing = self._make(NOTHING, [])
        self.empty = self._make(EMPTY, [])
        self.any_char = self._make(RANGE, [], 0, last_character)
        self.anything = self._make(LOOP, [self.any_char], 0, UNBOUNDED)

    def char_range(self, low: int, high: int) -> Pattern:
        high = min(high, self.last_character)
        return self._make(RANGE, [], low, high) if low <= high else self.nothing

    def tested(self, test: Callable[[str], bool], prefix: str) -> Pattern:
        """A language that is known only by a test of whole words."""
        pattern = self._make(TESTED, [], len(self._table))
        pattern.test, pattern.prefix, pattern.shortest = test, prefix, 0 if test(prefix) else 1
        return pattern

    def word(self, text: str) -> Pattern:
        return self.series([self.char_range(ord(char), ord(char)) for char in text])

    def series(self, parts: list[Pattern]) -> Pattern:
        result = self.empty
        for part in reversed(parts):
            result = self.concat(part, result)
        return result

    def concat(self, first: Pattern, second: Pattern) -> Pattern:
        if first.kind == NOTHING or second.kind == EMPTY:
            return first
        if second.kind == NOTHING or first.kind == EMPTY:
            return second
        return self.loop(first, 2, 2) if first is second else self._make(CONCAT, [first, second])

    def loop(self, body: Pattern, low: int, high: int) -> Pattern:
        if high != UNBOUNDED and low > high:
            return self.nothing
        if high == 0 or body.kind == EMPTY:
            return self.empty
        if body.kind == NOTHING:
            return self.nothing if low else self.empty
        if high == 1 and (low == 1 or body.shortest == 0):
            return body
        if body.kind == LOOP and (low == high or body.low <= 1):
            # The counts that the two loops allow have no gaps.
            most = UNBOUNDED if UNBOUNDED in (high, body.high) else high * body.high
            return self.loop(body.parts[0], low * body.low, most)
        return self._make(LOOP, [body], low if body.shortest else 0, high)

    def complement(self, pattern: Pattern) -> Pattern:
        if pattern.kind == COMPLEMENT:
            return pattern.parts[0]
        if pattern is self.anything:
            return self.nothing
        return self.anything if pattern.kind == NOTHING else self._make(COMPLEMENT, [pattern])

    def union(self, patterns: list[Pattern]) -> Pattern:
        parts = self._flatten(UNION, patterns, self.nothing)
        if len(parts) > 1:
            parts = self._flatten(UNION, self._join_loops(parts), self.nothing)
        if self.anything in parts:
            return self.anything
        return self._combine(UNION, parts, self.nothing)

    def inter(self, patterns: list[Pattern]) -> Pattern:
        parts = self._flatten(INTER, patterns, self.anything)
        required = set(parts)
        for part in parts:
            if part.kind == NOTHING or (
                part.kind == COMPLEMENT and not required.isdisjoint(alternatives(part.parts[0]))
            ):
                return self.nothing
        return self._combine(INTER, parts, self.anything)

    def mirror(self, pattern: Pattern, known: dict[Pattern, Pattern]) -> Pattern:
        """The words read backwards. Precondition: no part is `TESTED`."""
        result, pending = self.empty, [pattern]
        while pending:
            part = pending.pop()
            self.budget.spend()
            if part.kind == CONCAT:
                pending += part.parts[::-1]
                continue
            if part not in known:
                known[part] = self._with_parts(part, [self.mirror(p, known) for p in part.parts])
            result = self.concat(known[part], result)
        return result

    def _with_parts(self, pattern: Pattern, parts: list[Pattern]) -> Pattern:
        if pattern.kind == LOOP:
            return self.loop(parts[0], pattern.low, pattern.high)
        if pattern.kind == COMPLEMENT:
            return self.complement(parts[0])
        if pattern.kind == UNION:
            return self.union(parts)
        return self.inter(parts) if pattern.kind == INTER else pattern

    def derivative(self, pattern: Pattern, code: int) -> Pattern:
        """What may follow the character `code` in a word of `pattern`."""
        pending = [pattern]
        while pending:
            if code in pending[-1].derivatives:
                pending.pop()
            else:
                self._try_to_derive(pending[-1], code, pending)
        return pattern.derivatives[code]

    def _try_to_derive(self, pattern: Pattern, code: int, pending: list[Pattern]) -> None:
        """Store the derivative, or else add to `pending` the patterns to derive first."""
        waiting = len(pending)
        found: list[Pattern] = []
        seen: set[tuple[int, int]] = set()
        stack = [(pattern, self.empty)]
        while stack:
            head, tail = stack.pop()
            if head.kind == RANGE:
                if head.low <= code <= head.high:
                    found.append(tail)
                continue
            if (head.number, tail.number) in seen:
                continue
            seen.add((head.number, tail.number))
            self.budget.spend()
            if head.kind == CONCAT:
                stack.append((head.parts[0], self.concat(head.parts[1], tail)))
                if head.parts[0].shortest == 0:
                    stack.append((head.parts[1], tail))
            elif head.kind == UNION:
                stack.extend([(part, tail) for part in head.parts])
            elif head.kind == LOOP:
                high = head.high if head.high == UNBOUNDED else head.high - 1
                rest = self.loop(head.parts[0], max(head.low - 1, 0), high)
                stack.append((head.parts[0], self.concat(rest, tail)))
            elif head.kind == TESTED:
                if code not in head.derivatives:
                    head.derivatives[code] = self.tested(head.test, head.prefix + chr(code))
                found.append(self.concat(head.derivatives[code], tail))
            elif head.kind == INTER or head.kind == COMPLEMENT:
                pending.extend([part for part in head.parts if code not in part.derivatives])
                if len(pending) == waiting:
                    parts = [part.derivatives[code] for part in head.parts]
                    rest = self.inter(parts) if head.kind == INTER else self.complement(parts[0])
                    found.append(self.concat(rest, tail))
        if len(pending) == waiting:
            pattern.derivatives[code] = self.union(found)

    def _join_loops(self, parts: list[Pattern]) -> list[Pattern]:
        """`r{1,3}t | r{4,6}t` is `r{1,6}t`: matching `.*r{1000}` need not keep 1,000 counters."""
        joined = []
        groups: dict[tuple[Pattern, Pattern], list[tuple[int, int]]] = {}
        for part in parts:
            head, tail = head_and_tail(part, self.empty)
            if head.kind == LOOP and head.high != UNBOUNDED:
                groups.setdefault((head.parts[0], tail), []).append((head.low, head.high))
            else:
                joined.append(part)
        for (body, tail), bounds in groups.items():
            bounds.sort()
            low, high = bounds[0]
            for next_low, next_high in bounds:
                if next_low > high + 1:
                    joined.append(self.concat(self.loop(body, low, high), tail))
                    low = next_low
                high = max(high, next_high)
            joined.append(self.concat(self.loop(body, low, high), tail))
        return joined

    def _flatten(self, kind: int, patterns: list[Pattern], unit: Pattern) -> list[Pattern]:
        parts: dict[int, Pattern] = {}
        for pattern in patterns:
            for part in pattern.parts if pattern.kind == kind else [pattern]:
                if part is not unit:
                    parts[part.number] = part
        self.budget.spend(len(parts))
        return [parts[number] for number in sorted(parts)]

    def _combine(self, kind: int, parts: list[Pattern], unit: Pattern) -> Pattern:
        if len(parts) > 1:
            return self._make(kind, parts)
        return parts[0] if parts else unit

    def _make(self, kind: int, parts: list[Pattern], low: int = 0, high: int = 0) -> Pattern:
        key = tuple([kind, low, high] + [part.number for part in parts])
        pattern = self._table.get(key)
        if pattern is None:
            pattern = self._table[key] = Pattern(len(self._table), kind, parts, low, high)
            self.budget.spend()
        return pattern
