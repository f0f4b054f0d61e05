"""Membership, search and language equality for the checker's patterns."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from strsolve.base.budget import Unsupported
from strsolve.verify.evaluator.patterns import (
    COMPLEMENT,
    INTER,
    LOOP,
    NOTHING,
    RANGE,
    TESTED,
    UNBOUNDED,
    Pattern,
    Patterns,
    alternatives,
    head_and_tail,
)

_STRIDE: Final = 1024
_FIRST_SEARCH_STEPS: Final = 200_000
_BACKWARD_DISCOUNT: Final = 4
_MOST_CASES: Final = 256
_MATCHED_PER_STEP: Final = 16
_SUBSET_TESTS_PER_STEP: Final = 8


def matches(patterns: Patterns, pattern: Pattern, text: str) -> bool:
    if len(text) < pattern.shortest:
        return False
    if pattern.kind == TESTED:
        return pattern.test(pattern.prefix + text)
    if pattern.kind == INTER:
        # Apart, the parts have far fewer derivatives than together.
        return all(_run(patterns, part, text) for part in pattern.parts)
    return _run(patterns, pattern, text)


def _run(patterns: Patterns, state: Pattern, text: str) -> bool:
    at = 0
    # A long word mostly repeats itself, and so do the stretches that are read from each state.
    ends: dict[tuple[int, str], Pattern] = {}
    while at < len(text) and state.kind != NOTHING and state is not patterns.anything:
        head, tail = head_and_tail(state, patterns.empty)
        count = _forced_repetitions(head, tail is patterns.empty, len(text) - at)
        if count >= _STRIDE:
            # Many words of one length are checked at once, with no state for each count.
            body, width = head.parts[0], head.parts[0].shortest
            words = [text[at : at + width]]
            if not text.startswith(words[0] * count, at):
                words = [text[i : i + width] for i in range(at, at + count * width, width)]
            if not all(_run(patterns, body, word) for word in dict.fromkeys(words)):
                return False
            high = head.high if head.high == UNBOUNDED else head.high - count
            state = patterns.concat(patterns.loop(body, max(head.low - count, 0), high), tail)
            at += count * width
        else:
            count = min(_STRIDE, len(text) - at)
            stretch = (state.number, text[at : at + count])
            if stretch not in ends:
                ends[stretch] = _after(patterns, state, stretch[1])
            state = ends[stretch]
            at += count
        patterns.budget.spend(1 + count // _MATCHED_PER_STEP)
    return state.shortest == 0


def _after(patterns: Patterns, state: Pattern, text: str) -> Pattern:
    for char in text:
        following = state.derivatives.get(ord(char))
        state = patterns.derivative(state, ord(char)) if following is None else following
    return state


def _forced_repetitions(head: Pattern, is_last: bool, characters: int) -> int:
    """How many times a loop at the start must be entered, if its body's words have one length."""
    if head.kind != LOOP or not head.parts[0].has_one_length or head.parts[0].shortest == 0:
        return 0
    most = min(characters // head.parts[0].shortest, 16 * _STRIDE)
    if is_last and head.high == UNBOUNDED:
        return most
    return min(most, head.high if is_last else head.low)


def around_matches(
    patterns: Patterns, text: str, pattern: Pattern, every: bool, longest: bool = False
) -> list[str]:
    """`text` split at its leftmost, shortest or `longest` match, or at `every` non-empty one."""
    kept: list[str] = []
    # Matches do not overlap, so a state that is met twice at one place has already failed there.
    tried: set[int] = set()
    copied = start = 0
    while start <= len(text) and (every or not kept):
        state, at = pattern, start
        end = start if pattern.shortest == 0 and not every else -1
        while at < len(text) and (longest or end < 0):
            patterns.budget.spend()
            state = patterns.derivative(state, ord(text[at]))
            at += 1
            visit = state.number * (len(text) + 1) + at
            if state.kind == NOTHING or visit in tried:
                break
            tried.add(visit)
            end = at if state.shortest == 0 else end
        if end < 0:
            start += 1
        else:
            kept.append(text[copied:start])
            copied = start = end
            tried.clear()
    return [*kept, text[copied:]]


class _Antichain:
    """Patterns read as `all of these and none of those` (De Wulf et al., 2006)."""

    def __init__(self, patterns: Patterns) -> None:
        self._budget = patterns.budget
        self._exclusions: dict[tuple[int, ...], list[set[int]]] = {}

    def add(self, pattern: Pattern) -> bool:
        """False if an earlier pattern requires the same and excludes no more."""
        required = []
        excluded: set[int] = set()
        for part in pattern.parts if pattern.kind == INTER else [pattern]:
            if part.kind == COMPLEMENT:
                excluded.update([option.number for option in alternatives(part.parts[0])])
            else:
                required.append(part.number)
        earlier = self._exclusions.setdefault(tuple(required), [])
        self._budget.spend(1 + len(earlier) // _SUBSET_TESTS_PER_STEP)
        if any(exclusions <= excluded for exclusions in earlier):
            return False
        earlier.append(excluded)
        return True


def same_language(patterns: Patterns, left: Pattern, right: Pattern) -> bool:
    """Searches from the front and from the back take turns: either may be far the shorter."""
    if left is right:
        return True
    codes = _representatives(patterns, [left, right])
    steps = _FIRST_SEARCH_STEPS
    mirrors: dict[Pattern, Pattern] = {}
    while True:
        with patterns.budget.at_most(steps):
            return _no_word_separates(patterns, left, right, codes)
        with patterns.budget.at_most(steps // _BACKWARD_DISCOUNT):
            first, second = patterns.mirror(left, mirrors), patterns.mirror(right, mirrors)
            return _no_word_separates(patterns, first, second, codes)
        steps *= _BACKWARD_DISCOUNT


def _no_word_separates(patterns: Patterns, left: Pattern, right: Pattern, codes: list[int]) -> bool:
    """A greedy search for a word of one language that the other lacks."""
    from heapq import heappop, heappush

    reached = [
        patterns.inter([left, patterns.complement(right)]),
        patterns.inter([right, patterns.complement(left)]),
    ]
    seen: dict[int, Pattern] = {}
    antichain = _Antichain(patterns)
    queue: list[tuple[int, int, int]] = []
    while True:
        for pattern in reached:
            for case in _cases(patterns, pattern):
                if case.shortest == 0:
                    return False
                if case.number not in seen and antichain.add(case):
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
        if pattern.kind == TESTED:
            raise Unsupported("the equality of patterns with lookarounds cannot be checked")
        if pattern.kind == RANGE:
            starts.update([pattern.low, pattern.high + 1])
        for part in pattern.parts:
            if part not in seen:
                seen.add(part)
                stack.append(part)
    return sorted([code for code in starts if code <= patterns.last_character])
