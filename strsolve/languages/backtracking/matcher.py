"""Runs a program on a known text. Unlike a transducer, it can follow backreferences."""

from __future__ import annotations

from smtlib_frontend.dialects.tree import widths
from strsolve.base.budget import STEPS_TO_BUILD, Budget
from strsolve.languages.backtracking.program import (
    BRANCH,
    CLOSE,
    EITHER,
    ITERATE,
    LOOK,
    MARK,
    MUST_ADVANCE,
    OPEN,
    PREFER,
    PROGRESS,
    READ,
    REFER,
    SCOPE,
    Instruction,
    PatternProgram,
    group_and_event,
    marker,
)

# Where each marker was last passed. A group has a value if its `CLOSE` is here.
Marks = dict[int, int]


def group_text(text: str, marks: Marks, group: int) -> str:
    end = marks.get(marker(group, CLOSE))
    return "" if end is None else text[marks[marker(group, OPEN)] : end]


class ProgramRun:
    def __init__(self, program: PatternProgram, text: str, budget: Budget) -> None:
        self._program = program
        self._text = text
        self._budget = budget
        self._reads_groups = any(each.kind in (REFER, BRANCH) for each in program.code)

    def matches(self, most: int) -> list[Marks]:
        """The first `most`, or all if that is negative."""
        program = self._program
        found: list[Marks] = []
        tried: set[tuple[int, int, int]] = set()
        place = bits = 0
        while place <= len(self._text) and len(found) != most:
            outcome = None
            if not (bits and program.is_ecmascript):
                outcome = self._run(program.start, program.end, (place, bits, {}), tried)
            if outcome is None:
                place, bits = place + 1, 0
            else:
                found.append(outcome[2])
                place, bits = outcome[0], MUST_ADVANCE if outcome[0] == place else 0
                tried.clear()
        return found

    def _run(
        self,
        start: int,
        end: int,
        state: tuple[int, int, Marks],
        tried: set[tuple[int, int, int]],
        stop: int | None = None,
    ) -> tuple[int, int, Marks] | None:
        """The place, bits and marks of the first path that comes to `end`, at `stop` if given."""
        code, text = self._program.code, self._text
        pending = [(start, *state)]
        while pending:
            self._budget.spend(STEPS_TO_BUILD)
            at, place, bits, marks = pending.pop()
            step = code[at]
            kind, following = step.kind, step.following
            if at == end:
                if stop in (None, place):
                    return place, bits, marks
            elif kind == READ:
                if place < len(text) and ord(text[place]) in step.operand:
                    pending.append((following, place + 1, 0, marks))
            elif kind in (PREFER, EITHER):
                # A choice that is met again has failed before, unless the groups matter.
                if self._reads_groups or (at, place, bits) not in tried:
                    tried.add((at, place, bits))
                    pending += [(step.other, place, bits, marks), (following, place, bits, marks)]
            elif kind == SCOPE:
                if outcome := self._run(following, step.other, (place, bits, marks), set()):
                    pending.append((code[step.other].following, *outcome))
            else:
                pending += self._without_choice(step, place, bits, marks)
        return None

    def _without_choice(
        self, step: Instruction, place: int, bits: int, marks: Marks
    ) -> list[tuple[int, int, int, Marks]]:
        kind, following, operand = step.kind, step.following, step.operand
        if kind == MARK:
            group, event = group_and_event(operand)
            marks = {**marks, operand: place}
            if event != CLOSE:
                marks.pop(marker(group, CLOSE), None)
        elif kind == ITERATE:
            bits |= operand
        elif kind == PROGRESS and bits & operand:
            following, bits = step.other, bits ^ operand
        elif kind == BRANCH and marker(operand, CLOSE) not in marks:
            following = step.other
        elif kind == LOOK:
            inside = self._look(step, place, marks)
            if (inside is not None) != operand.is_positive:
                return []
            marks = inside or marks
        elif kind == REFER:
            if marker(operand.group, CLOSE) not in marks and not self._program.is_ecmascript:
                return []
            wanted = group_text(self._text, marks, operand.group)
            given = self._text[place : place + len(wanted)]
            if list(map(operand.fold, given)) != list(map(operand.fold, wanted)):
                return []
            place, bits = place + len(wanted), 0 if wanted else bits
        return [(following, place, bits, marks)]

    def _look(self, step: Instruction, place: int, marks: Marks) -> Marks | None:
        body, is_behind = self._program.code[step.other], step.operand.is_behind
        least, most = widths(step.operand.body) if is_behind else (0, 0)
        tried: set[tuple[int, int, int]] = set()
        for width in range(least, min(place, place if most is None else most) + 1):
            state, stop = (place - width, 0, marks), place if is_behind else None
            if outcome := self._run(body.following, body.other, state, tried, stop):
                return outcome[2]
        return None
