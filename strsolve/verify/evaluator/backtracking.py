"""The checker's own matcher for Python's and ECMAScript's patterns: backtracking over the tree."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from smtlib_frontend.dialects.tree import (
    Alternation,
    AtomicGroup,
    Backreference,
    Capture,
    IfCaptured,
    Look,
    OneOf,
    ParsedPattern,
    Repeat,
    Series,
    Tree,
    groups_in,
    groups_read_by,
    widths,
)
from strsolve.base.budget import Budget

# The start and end of each group that has a value. Group 0 is the whole match.
Spans = dict[int, tuple[int, int]]
# What remains to be done, as a linked list: None, or a task and the rest. A task is a tree, or:
#   ("close", group, where it was opened)
#   ("again", loop, iterations done, where the last began if it was optional)
#   ("at", place), ("past", place): the match must have come to that place, or beyond it
Agenda = Any
Thread = tuple[Agenda, int, Spans]


class Backtracker:
    def __init__(self, pattern: ParsedPattern, text: str, budget: Budget) -> None:
        self._root = Capture(pattern.root, 0)
        self._is_ecmascript = pattern.is_ecmascript
        self._text = text
        self._budget = budget
        self._has_memory = bool(groups_read_by(pattern.root))

    def all_matches(self) -> Iterator[Spans]:
        start, follows_empty = 0, False
        failed: set[tuple[Agenda, int]] = set()
        while start <= len(self._text):
            agenda = (self._root, (("past", start), None) if follows_empty else None)
            outcome = self._first((agenda, start, {}), 1, failed)
            if outcome is None:
                start, follows_empty = start + 1, False
                continue
            _, end, spans = outcome
            yield spans
            failed = set()
            if self._is_ecmascript:
                start = max(end, start + 1)
            else:
                start, follows_empty = end, end == start

    def _first(
        self, thread: Thread, direction: int, failed: set[tuple[Agenda, int]]
    ) -> Thread | None:
        """The thread of highest priority that finishes its agenda."""
        threads = [thread]
        while threads:
            self._budget.spend()
            agenda, place, spans = threads.pop()
            if agenda is None:
                return None, place, spans
            task, rest = agenda
            if isinstance(task, tuple | Alternation) and not self._has_memory:
                if (agenda, place) in failed:
                    continue
                failed.add((agenda, place))
            if isinstance(task, tuple):
                threads += self._resume(task, rest, place, spans)[::-1]
            else:
                threads += self._enter(task, rest, place, spans, direction)[::-1]
        return None

    def _enter(
        self, tree: Tree, rest: Agenda, place: int, spans: Spans, direction: int
    ) -> list[Thread]:
        """The threads that follow, best first."""
        if isinstance(tree, OneOf):
            char = self._next_text(place, 1, direction)
            return [(rest, place + direction, spans)] if char and ord(char) in tree.members else []
        if isinstance(tree, Series):
            for part in tree.parts[::-direction]:
                rest = (part, rest)
            return [(rest, place, spans)]
        if isinstance(tree, Alternation):
            return [((part, rest), place, spans) for part in tree.parts]
        if isinstance(tree, Repeat):
            return [((("again", tree, 0, None), rest), place, spans)]
        if isinstance(tree, Capture):
            return [((tree.body, (("close", tree.group, place), rest)), place, spans)]
        if isinstance(tree, IfCaptured):
            return [((tree.parts[tree.group not in spans], rest), place, spans)]
        if isinstance(tree, AtomicGroup):
            only = self._first(((tree.body, None), place, spans), direction, set())
            return [] if only is None else [(rest, only[1], only[2])]
        if isinstance(tree, Backreference):
            size = self._repeated_length(tree, place, spans, direction)
            return [] if size is None else [(rest, place + direction * size, spans)]
        seen = self._look(tree, place, spans)
        if seen is None:
            return [] if tree.is_positive else [(rest, place, spans)]
        return [(rest, place, seen[2])] if tree.is_positive else []

    def _resume(
        self, task: tuple[Any, ...], rest: Agenda, place: int, spans: Spans
    ) -> list[Thread]:
        leave: list[Thread] = [(rest, place, spans)]
        if task[0] == "close":
            return [(rest, place, {**spans, task[1]: (min(task[2], place), max(task[2], place))})]
        if task[0] != "again":
            return leave if (place == task[1] if task[0] == "at" else place > task[1]) else []
        _, loop, done, began = task
        if began == place:
            return [] if self._is_ecmascript else leave
        if done == loop.high:
            return leave
        if self._is_ecmascript and spans:
            inner = groups_in(loop.body)
            spans = {group: span for group, span in spans.items() if group not in inner}
        is_optional = done >= loop.low
        count = done if is_optional and loop.high is None else done + 1
        again = ("again", loop, count, place if is_optional else None)
        iterate: list[Thread] = [((loop.body, (again, rest)), place, spans)]
        if not is_optional:
            return iterate
        return iterate + leave if loop.is_greedy else leave + iterate

    def _look(self, look: Look, place: int, spans: Spans) -> Thread | None:
        if not look.is_behind or self._is_ecmascript:
            direction = -1 if look.is_behind else 1
            return self._first(((look.body, None), place, spans), direction, set())
        shortest, longest = widths(look.body)
        earliest = 0 if longest is None else max(0, place - longest)
        for start in range(place - shortest, earliest - 1, -1):
            if seen := self._first(((look.body, (("at", place), None)), start, spans), 1, set()):
                return seen
        return None

    def _repeated_length(
        self, reference: Backreference, place: int, spans: Spans, direction: int
    ) -> int | None:
        if reference.group not in spans:
            return 0 if self._is_ecmascript else None
        start, end = spans[reference.group]
        copy = self._next_text(place, end - start, direction)
        pairs = zip(copy, self._text[start:end])
        is_same = all(reference.fold(one) == reference.fold(other) for one, other in pairs)
        return len(copy) if is_same and len(copy) == end - start else None

    def _next_text(self, place: int, size: int, direction: int) -> str:
        start = place if direction > 0 else place - size
        return self._text[start : start + size] if start >= 0 else ""
