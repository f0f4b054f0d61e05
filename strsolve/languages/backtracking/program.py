"""A pattern as an automaton whose choices are ordered (Thompson's construction, with priorities).

A scope is a part that commits to its first match: the whole pattern, an atomic group, or the body
of a lookaround.
"""

from __future__ import annotations

from collections.abc import Set
from typing import Any, Final

from intervals.charset import EMPTY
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
from smtlib_frontend.operators import MAX_CODE_POINT
from strsolve.base.budget import Unsupported

MAX_INSTRUCTIONS: Final = 10_000

# Kinds of instructions. Each goes on to `following`, unless it says otherwise.
READ: Final = 0  # one character of the set `operand`
PREFER: Final = 1  # `other`, if `following` does not lead to the end of the scope
EITHER: Final = 2  # `other` as well: in a lookbehind, where the order does not matter
MARK: Final = 3  # notes the marker `operand`
ITERATE: Final = 4  # sets the bit `operand`. Reading a character clears all bits.
PROGRESS: Final = 5  # `other` instead, if the bit `operand` is still set
LOOK: Final = 6  # the lookaround `operand`, whose body is the scope at `other`
SCOPE: Final = 7  # starts the scope that ends at `other`
END: Final = 8  # of a scope
REFER: Final = 9  # the backreference `operand`
BRANCH: Final = 10  # `other` instead, if the group `operand` has no value

# With this bit set at the start, an empty match fails.
MUST_ADVANCE: Final = 1

# A marker is a code past all characters: `marker(group, OPEN)`. Group 0 is the whole match.
OPEN: Final = 0
CLOSE: Final = 1
RESET: Final = 2
FIRST_MARKER: Final = MAX_CODE_POINT + 16


def marker(group: int, event: int) -> int:
    return FIRST_MARKER + 3 * group + event


def group_and_event(code: int) -> tuple[int, int]:
    return divmod(code - FIRST_MARKER, 3)


class Instruction:
    """`scope` is the `END` of the innermost scope around it."""

    __slots__ = ("following", "kind", "operand", "other", "scope")

    def __init__(self, kind: int, scope: int, following: int, other: int, operand: Any) -> None:
        self.kind = kind
        self.scope = scope
        self.following = following
        self.other = other
        self.operand = operand


class PatternProgram:
    """Marks the groups of `wanted`, and those that the pattern reads. May raise `Unsupported`."""

    def __init__(self, pattern: ParsedPattern, wanted: Set[int]) -> None:
        self.is_ecmascript = pattern.is_ecmascript
        self.code: list[Instruction] = []
        # The marked groups that a match may enter more than once.
        self.repeated: set[int] = set()
        # The scope that is the body of each lookbehind.
        self.lookbehinds: list[int] = []
        # A construct that only a matcher can run, or "".
        self.irregular = ""
        self._wanted = wanted
        self._marked = {0, *wanted, *groups_read_by(pattern.root)}
        self._entered: set[int] = set()
        self._bodies: dict[tuple[Tree, bool], int] = {}
        self._choice = PREFER
        self._loop_depth = 0
        self.end = self._scope = 0
        self._emit(END, -1)
        self._failure = self._emit(READ, self.end, operand=EMPTY)
        last = self._emit(PROGRESS, self.end, self._failure, MUST_ADVANCE)
        self.start = self._compile(Capture(pattern.root, 0), last)

    def _emit(self, kind: int, following: int, other: int = -1, operand: Any = None) -> int:
        if len(self.code) >= MAX_INSTRUCTIONS:
            raise Unsupported(
                f"a pattern of more than {MAX_INSTRUCTIONS} parts, with each counted repetition"
                " {m,n} written out, is not supported"
            )
        self.code.append(Instruction(kind, self._scope, following, other, operand))
        return len(self.code) - 1

    def _compile(self, tree: Tree, then: int) -> int:
        """The first instruction of `tree`, after which `then` runs."""
        if isinstance(tree, OneOf):
            return self._emit(READ, then, operand=tree.members)
        if isinstance(tree, Series):
            for part in reversed(tree.parts):
                then = self._compile(part, then)
            return then
        if isinstance(tree, Alternation):
            return self._first_of([self._compile(part, then) for part in tree.parts])
        if isinstance(tree, Repeat):
            return self._repeat(tree, then)
        if isinstance(tree, Capture):
            if tree.group not in self._marked:
                return self._compile(tree.body, then)
            if tree.group in self._entered:
                self.repeated.add(tree.group)
            self._entered.add(tree.group)
            inside = self._compile(tree.body, self._mark(tree.group, CLOSE, then))
            return self._mark(tree.group, OPEN, inside)
        if isinstance(tree, Look):
            return self._look(tree, then)
        if isinstance(tree, AtomicGroup):
            return self._atomic(tree, then)
        if isinstance(tree, Backreference):
            self.irregular = "a backreference"
            return self._emit(REFER, then, operand=tree)
        assert isinstance(tree, IfCaptured)
        self.irregular = "a conditional group (?(...)...)"
        captured, otherwise = [self._compile(part, then) for part in tree.parts]
        return self._emit(BRANCH, captured, otherwise, tree.group)

    def _mark(self, group: int, event: int, then: int) -> int:
        return self._emit(MARK, then, operand=marker(group, event))

    def _first_of(self, starts: list[int]) -> int:
        """A balanced tree of choices, since they are followed by recursion."""
        if len(starts) == 1:
            return starts[0]
        half = len(starts) // 2
        earlier, later = self._first_of(starts[:half]), self._first_of(starts[half:])
        return self._emit(self._choice, earlier, later)

    def _repeat(self, loop: Repeat, done: int) -> int:
        groups = sorted(groups_in(loop.body) & self._marked) if loop.high != 1 else []
        self.repeated.update(groups)
        may_be_empty = widths(loop.body)[0] == 0
        self._loop_depth += 1
        bit = 1 << self._loop_depth

        def iteration(then: int) -> int:
            start = self._compile(loop.body, then)
            for group in groups if self.is_ecmascript else []:
                start = self._mark(group, RESET, start)
            return start

        def optional_iteration(choice: int, then: int) -> int:
            if may_be_empty:
                if_empty = self._failure if self.is_ecmascript else done
                start = iteration(self._emit(PROGRESS, then, if_empty, bit))
                start = self._emit(ITERATE, start, operand=bit)
            else:
                start = iteration(then)
            order = (start, done) if loop.is_greedy else (done, start)
            self.code[choice].following, self.code[choice].other = order
            return start

        start, required = done, loop.low
        if loop.high is None:
            start = self._emit(self._choice, -1)
            body = optional_iteration(start, start)
            if required and not may_be_empty:
                start, required = body, required - 1
        for _ in range((loop.high or 0) - loop.low):
            then, start = start, self._emit(self._choice, -1)
            optional_iteration(start, then)
        for _ in range(required):
            then, start = start, iteration(start)
            if start == then:
                break
        self._loop_depth -= 1
        return start

    def _look(self, look: Look, then: int) -> int:
        if look.is_positive and groups_in(look.body) & self._wanted:
            self.irregular = self.irregular or "the value of a group inside a lookaround"
        # Matched forwards or backwards, a lookbehind holds at the same places.
        is_directed = groups_in(look.body) & self._marked or groups_read_by(look.body)
        if look.is_behind and self.is_ecmascript and is_directed:
            raise Unsupported("a used group or a backreference in a lookbehind is not supported")
        key = (look.body, look.is_behind)
        if key not in self._bodies:
            self._bodies[key] = self._scoped(look.body, -1, EITHER if look.is_behind else PREFER)
            self.lookbehinds += [self._bodies[key]] if look.is_behind else []
        return self._emit(LOOK, then, self._bodies[key], look)

    def _atomic(self, group: AtomicGroup, then: int) -> int:
        if self._choice == EITHER and len(set(widths(group.body))) > 1:
            raise Unsupported(
                f"{group.construct} of varying width in a lookbehind is not supported"
            )
        return self._scoped(group.body, then, self._choice)

    def _scoped(self, body: Tree, then: int, choice: int) -> int:
        outer = self._scope, self._choice
        self._scope, self._choice = len(self.code), choice
        end = self._emit(END, then)
        start = self._compile(body, end)
        self._scope, self._choice = outer
        return self._emit(SCOPE, start, end)
