"""Membership, search and language equality for the checker's patterns."""

from __future__ import annotations

from strsolve.checker.patterns import (
    CONCAT,
    INTER,
    LAST_CHAR,
    LOOP,
    NOTHING,
    RANGE,
    Pattern,
    Patterns,
    alternatives,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Final

_STRIDE: Final = 1024
_MOST_CASES: Final = 256


def matches(patterns: Patterns, pattern: Pattern, text: str) -> bool:
    if len(text) < pattern.shortest:
        return False
    if pattern.kind == INTER:
        # Apart, the parts have far fewer derivatives than together.
        return all(_run(patterns, part, text) for part in pattern.parts)
    return _run(patterns, pattern, text)


def _run(patterns: Patterns, state: Pattern, text: str) -> bool:
    at = 0
    while at < len(text) and state.kind != NOTHING and state is not patterns.anything:
        head, tail = (
            (state.parts[0], state.parts[1]) if state.kind == CONCAT else (state, patterns.empty)
        )
        forced = _forced_repetitions(head, tail is patterns.empty, len(text) - at)
        if forced >= _STRIDE:
            # A long run of single characters is checked at once, with no state for each count.
            body = head.parts[0]
            for char in set(text[at : at + forced]):
                if patterns.derivative(body, ord(char)) is not patterns.empty:
                    forced = 0
        if forced >= _STRIDE:
            high = head.high if head.high < 0 else head.high - forced
            rest = patterns.loop(head.parts[0], max(head.low - forced, 0), high)
            state = patterns.concat(rest, tail)
            at += forced
        else:
            for char in text[at : at + _STRIDE]:
                following = state.derivatives.get(ord(char))
                state = patterns.derivative(state, ord(char)) if following is None else following
            at += _STRIDE
        patterns.budget.spend(1 + min(len(text), _STRIDE) // 16)
    return state.shortest == 0


def _forced_repetitions(head: Pattern, is_last: bool, available: int) -> int:
    """How many times a loop at the start must be entered, if its words are single characters."""
    if head.kind != LOOP or head.parts[0].shortest != 1:
        return 0
    if not is_last:
        return min(head.low, available, 64 * _STRIDE)
    return min(available if head.high < 0 else head.high, available, 64 * _STRIDE)


def replace_matches(
    patterns: Patterns, text: str, pattern: Pattern, replacement: str, every: bool
) -> list[str]:
    """The pieces of `text` with its first match, or else every non-empty match, replaced."""
    if pattern.shortest == 0 and not every:
        return [replacement, text]
    pieces = []
    # Matches do not overlap, so a state that is met twice at one place has already failed there.
    tried: set[int] = set()
    copied = start = 0
    while start < len(text):
        state, end = pattern, start
        while end < len(text) and (end == start or state.shortest > 0):
            patterns.budget.spend()
            state = patterns.derivative(state, ord(text[end]))
            end += 1
            visit = state.number * (len(text) + 1) + end
            if state.kind == NOTHING or visit in tried:
                break
            tried.add(visit)
        if state.shortest > 0:
            start += 1
            continue
        pieces += [text[copied:start], replacement]
        copied = start = end
        tried.clear()
        if not every:
            break
    return [*pieces, text[copied:]]


def same_language(patterns: Patterns, left: Pattern, right: Pattern) -> bool:
    """A greedy search for a word of one language that the other lacks."""
    from heapq import heappop, heappush

    if left is right:
        return True
    codes = _representatives(patterns, [left, right])
    reached = [
        patterns.inter([left, patterns.complement(right)]),
        patterns.inter([right, patterns.complement(left)]),
    ]
    seen: dict[int, Pattern] = {}
    queue: list[tuple[int, int, int]] = []
    while True:
        for pattern in reached:
            for case in _cases(patterns, pattern):
                if case.shortest == 0:
                    return False
                if case.number not in seen:
                    seen[case.number] = case
                    parts = case.parts if case.kind == INTER else [case]
                    distance = sum([part.shortest for part in parts])
                    heappush(queue, (distance, len(seen), case.number))
        if not queue:
            return True
        state = seen[heappop(queue)[2]]
        reached = [patterns.derivative(state, code) for code in codes]
        patterns.budget.spend(len(codes))


def _cases(patterns: Patterns, pattern: Pattern) -> list[Pattern]:
    """Patterns whose union is `pattern`. Kept apart, they need no subset construction."""
    cases = []
    for alternative in alternatives(pattern):
        products: list[list[Pattern]] = [[]]
        for part in alternative.parts if alternative.kind == INTER else [alternative]:
            options = alternatives(part)
            if len(products) * len(options) > _MOST_CASES:
                options = [part]
            products = [[*product, option] for product in products for option in options]
        for product in products:
            cases.extend(alternatives(patterns.inter(product)))
    return cases


def _representatives(patterns: Patterns, roots: list[Pattern]) -> list[int]:
    """One character from each stretch that no range divides."""
    starts = {0}
    seen = set(roots)
    stack = list(roots)
    while stack:
        pattern = stack.pop()
        patterns.budget.spend()
        if pattern.kind == RANGE:
            starts.update([pattern.low, pattern.high + 1])
        for part in pattern.parts:
            if part not in seen:
                seen.add(part)
                stack.append(part)
    return sorted([code for code in starts if code <= LAST_CHAR])
