"""What the rest of the text must be like for a path through a program to be the one taken.

A condition is a Boolean function, kept as a BDD. Its variables are pairs of a `READ` and an `END`,
and each says that the rest of the text leads from the one to the other. At the end of the text
all are false. The text so far matters only to lookbehinds, and is summed up in a context.
"""

from __future__ import annotations

from typing import Final

from strsolve.base.budget import STEPS_TO_BUILD, Budget
from strsolve.languages.algebra.bdd import Bdd, bottom_up
from strsolve.languages.algebra.propositions import Propositions
from strsolve.languages.automata.sfa import Numbering
from strsolve.languages.backtracking.program import (
    EITHER,
    ITERATE,
    LOOK,
    MARK,
    PREFER,
    PROGRESS,
    READ,
    Instruction,
    PatternProgram,
)

Condition = Bdd
# For the markers on the way and the `READ` or `END` that is reached: when that path is taken.
Paths = dict[tuple[tuple[int, ...], int], Condition]

FIRST_CONTEXT: Final = 0


class Conditions:
    """`bits` are those of `ITERATE`. Precondition: the program is not irregular."""

    def __init__(self, program: PatternProgram, budget: Budget) -> None:
        self._code = program.code
        self._lookbehinds = program.lookbehinds
        self._budget = budget
        self._propositions = Propositions(budget)
        self.true: Condition = self._propositions.top
        self.false: Condition = self._propositions.bottom
        self._variables = Numbering()
        # A context lists, for each lookbehind, the matches of its body that have begun: where each
        # stands, and its condition, whose variables have just read their character.
        self._contexts = Numbering()
        self._contexts.of(tuple([frozenset() for _ in self._lookbehinds]))
        self._next_contexts: dict[tuple[int, int], int] = {}
        self._paths: dict[tuple[int, int, int, int], Paths] = {}
        self._successes: dict[tuple[int, int, int, int], Condition] = {}
        self._behind: dict[tuple[int, int], dict[int, Condition]] = {}
        self._advanced: dict[tuple[int | None, int | None], dict[Condition, Condition]] = {}

    def paths(self, at: int, end: int, bits: int, context: int) -> Paths:
        """The ways from an instruction to the next character, or to `end`."""
        key = (at, end, bits, context)
        if key not in self._paths:
            instruction = self._code[at]
            found: Paths = {((), at): self.true} if instruction.kind == READ or at == end else {}
            mark = (instruction.operand,) if instruction.kind == MARK else ()
            for guard, target, new_bits in [] if found else self._steps(instruction, bits, context):
                onwards = self.paths(target, end, new_bits, context)
                for (markers, stop), condition in onwards.items():
                    self._budget.spend(STEPS_TO_BUILD)
                    path, both = (mark + markers, stop), guard & condition
                    if both != self.false:
                        found[path] = found.get(path, self.false) | both
            self._paths[key] = found
        return self._paths[key]

    def success(self, at: int, end: int, bits: int, context: int) -> Condition:
        """When the rest of the text leads from an instruction to `end`."""
        key = (at, end, bits, context)
        if key not in self._successes:
            self._budget.spend(STEPS_TO_BUILD)
            instruction, condition = self._code[at], self.false
            if at == end:
                condition = self.true
            elif instruction.kind != READ:
                for guard, target, new_bits in self._steps(instruction, bits, context):
                    condition |= guard & self.success(target, end, new_bits, context)
            elif instruction.operand:
                condition = self._propositions.variable(self._variables.of((at, end)))
            self._successes[key] = condition
        return self._successes[key]

    def holds_at_the_end(self, condition: Condition) -> bool:
        return self._propositions.contains(condition, frozenset())

    def next_context(self, context: int, code: int) -> int:
        key = (context, code)
        if key not in self._next_contexts:
            matches = [self._read_behind(body, context, code) for body in self._lookbehinds]
            self._next_contexts[key] = self._contexts.of(tuple(matches))
        return self._next_contexts[key]

    def advanced(self, root: Condition, code: int | None, context: int | None) -> Condition:
        """What a condition asks after the character `code`, which has led to `context`.

        This can be done in two halves: without the context, and later without the character.
        """
        known = self._advanced.get((code, context))
        if known is None:
            known = self._advanced[code, context] = {self.true: self.true, self.false: self.false}
        if root not in known:
            for node in bottom_up(root, known):
                self._budget.spend(STEPS_TO_BUILD)
                test = self._advanced_variable(node.variable, code, context)
                known[node] = test.manager.ite(test, known[node.high], known[node.low])
        return known[root]

    def _advanced_variable(self, number: int, code: int | None, context: int | None) -> Condition:
        at, end = self._variables.items[number]
        if code is not None and code not in self._code[at].operand:
            return self.false
        if context is None:
            return self._propositions.variable(number)
        return self.success(self._code[at].following, end, 0, context)

    def _steps(
        self, instruction: Instruction, bits: int, context: int
    ) -> list[tuple[Condition, int, int]]:
        """The instructions that may come next, each with its condition and its bits."""
        kind, following, other = instruction.kind, instruction.following, instruction.other
        if kind == PREFER:
            failed = ~self.success(following, instruction.scope, bits, context)
            return [(self.true, following, bits), (failed, other, bits)]
        if kind == EITHER:
            return [(self.true, following, bits), (self.true, other, bits)]
        if kind == ITERATE:
            return [(self.true, following, bits | instruction.operand)]
        if kind == PROGRESS and bits & instruction.operand:
            return [(self.true, other, bits ^ instruction.operand)]
        if kind == LOOK:
            end = self._code[other].other
            if instruction.operand.is_behind:
                matched: Condition = self._stops_behind(other, context).get(end, self.false)
            else:
                matched = self.success(other, end, 0, context)
            return [(matched if instruction.operand.is_positive else ~matched, following, bits)]
        return [(self.true, following, bits)]

    def _stops_behind(self, body: int, context: int) -> dict[int, Condition]:
        """The `READ`s and the `END` that some match of a lookbehind's body has come to."""
        if (body, context) not in self._behind:
            begun = self._contexts.items[context][self._lookbehinds.index(body)]
            stops: dict[int, Condition] = {}
            for at, earlier in [(body, self.true), *sorted(begun, key=lambda match: match[0])]:
                so_far = self.advanced(earlier, None, context)
                for (_, stop), guard in self.paths(at, self._code[body].other, 0, context).items():
                    stops[stop] = stops.get(stop, self.false) | (so_far & guard)
            self._behind[body, context] = stops
        return self._behind[body, context]

    def _read_behind(self, body: int, context: int, code: int) -> frozenset[tuple[int, Condition]]:
        begun: dict[int, Condition] = {}
        for stop, condition in self._stops_behind(body, context).items():
            self._budget.spend(STEPS_TO_BUILD)
            instruction = self._code[stop]
            if instruction.kind == READ and code in instruction.operand:
                at = instruction.following
                begun[at] = begun.get(at, self.false) | self.advanced(condition, code, None)
        return frozenset([match for match in begun.items() if match[1] != self.false])
