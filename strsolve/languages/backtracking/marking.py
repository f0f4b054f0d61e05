"""The transducer that copies a text and marks where the matches and their groups start and end.

A run guesses the path that a backtracking matcher ends on, and requires of the rest of the text
that every path of higher priority fails. So each text has exactly one run. After Chen et al.,
"Solving String Constraints with Regex-Dependent Functions through Transducers with Priorities and
Variables", 2022.
"""

from __future__ import annotations

from collections.abc import Iterator, Set
from typing import Final

from intervals.charset import CharSet, from_ranges
from intervals.minterms import minterms
from smtlib_frontend.dialects.tree import ParsedPattern
from strsolve.base.budget import STEPS_TO_BUILD, Budget, Unsupported
from strsolve.languages.algebra.characters import ALL_CHARS
from strsolve.languages.automata.sfa import Numbering
from strsolve.languages.automata.sft import COPY, SFT, Output
from strsolve.languages.backtracking.conditions import FIRST_CONTEXT, Condition, Conditions
from strsolve.languages.backtracking.editing import Edits, compacted, edited
from strsolve.languages.backtracking.program import (
    CLOSE,
    MUST_ADVANCE,
    OPEN,
    READ,
    RESET,
    PatternProgram,
    marker,
)

MAX_STATES: Final = 10_000
# As a number of matches.
EVERY: Final = -1

# In place of an instruction: between two matches.
_SCANNING: Final = -1

# The condition, the markers, the `READ` for the next character, and how many matches may follow.
_Move = tuple[Condition, Output, int, int]


def marking(
    pattern: ParsedPattern,
    groups: Set[int],
    most: int,
    budget: Budget,
    alphabet: CharSet = ALL_CHARS,
) -> SFT:
    """Marks the first `most` matches, and in each the value of those of `groups` that have one."""
    program = PatternProgram(pattern, groups)
    if program.irregular:
        raise Unsupported(f"{program.irregular} is beyond transducers")
    try:
        marked = compacted(_MatchScanner(program, alphabet, budget).transducer(most), budget)
    except (RecursionError, MemoryError):
        raise Unsupported("a pattern has too many optional parts in a row") from None
    for group in sorted(program.repeated):
        marked = _last_capture(marked, group, budget)
    return marked


class _MatchScanner:
    """A state is an instruction, the matches left, a context and a condition."""

    def __init__(self, program: PatternProgram, alphabet: CharSet, budget: Budget) -> None:
        self._program = program
        self._budget = budget
        self._conditions = Conditions(program, budget)
        sets = {each.operand: None for each in program.code if each.kind == READ}
        self._blocks = {block.first(): block for block, _ in minterms(list(sets), alphabet)}
        self._codes = {each: [code for code in self._blocks if code in each] for each in sets}
        self._labels: dict[tuple[int, ...], CharSet] = {}
        self._states = Numbering()

    def transducer(self, most: int) -> SFT:
        conditions = self._conditions
        self._states.of((_SCANNING, max(most, EVERY), FIRST_CONTEXT, conditions.true))
        edges: list[list[tuple[CharSet, Output, int]]] = []
        final: dict[int, list[Output]] = {}
        for at, left, context, required in self._states.items:
            if len(self._states.items) > MAX_STATES:
                raise Unsupported(
                    f"a pattern whose repetitions and lookarounds need more than {MAX_STATES}"
                    " states is not supported"
                )
            row: dict[tuple[Output, int], list[int]] = {}
            moves = self._scan(left, context) if at == _SCANNING else self._match(at, left, context)
            for guard, markers, read, still_left in moves:
                condition = required & guard
                if read == _SCANNING and conditions.holds_at_the_end(condition):
                    final[len(edges)] = [markers]
                for code, target in self._successors(read, still_left, context, condition):
                    row.setdefault(((*markers, COPY), target), []).append(code)
            edges.append([(self._label(tuple(codes)), *key) for key, codes in row.items()])
        return SFT(edges, [0], final)

    def _scan(self, left: int, context: int, bits: int = 0) -> Iterator[_Move]:
        """Either a match starts here, or none can."""
        program, conditions = self._program, self._conditions
        if left == 0 or (bits and program.is_ecmascript):
            yield conditions.true, (), _SCANNING, left
            return
        yield from self._match(program.start, left, context, bits)
        yield ~conditions.success(program.start, program.end, bits, context), (), _SCANNING, left

    def _match(self, at: int, left: int, context: int, bits: int = 0) -> Iterator[_Move]:
        program = self._program
        paths = self._conditions.paths(at, program.end, bits, context)
        for (markers, stop), guard in paths.items():
            if stop != program.end:
                yield guard, markers, stop, left
                continue
            next_bits = MUST_ADVANCE if at == program.start else 0
            onwards = self._scan(max(left - 1, EVERY), context, next_bits)
            for condition, more, read, later in onwards:
                yield guard & condition, markers + more, read, later

    def _successors(
        self, read: int, left: int, context: int, condition: Condition
    ) -> Iterator[tuple[int, int]]:
        """The state after each letter, but for those that are plainly dead."""
        program, conditions = self._program, self._conditions
        if condition == conditions.false:
            return
        at = _SCANNING if read == _SCANNING else program.code[read].following
        for code in self._blocks if read == _SCANNING else self._codes[program.code[read].operand]:
            self._budget.spend(STEPS_TO_BUILD)
            following = conditions.next_context(context, code)
            required = alive = conditions.advanced(condition, code, following)
            if at != _SCANNING:
                alive &= conditions.success(at, program.end, 0, following)
            if alive != conditions.false:
                yield code, self._states.of((at, left, following, required))

    def _label(self, codes: tuple[int, ...]) -> CharSet:
        if codes not in self._labels:
            ranges = [each for code in codes for each in self._blocks[code].ranges()]
            self._labels[codes] = from_ranges(ranges)
        return self._labels[codes]


def _last_capture(marked: SFT, group: int, budget: Budget) -> SFT:
    """Keeps the markers of a group only where it gets the value that it has when the match ends."""

    def read(state: str, symbol: int) -> Edits:
        if symbol == marker(group, OPEN):
            return [] if state == "kept" else [("kept", (symbol,)), ("dropped", ())]
        if symbol == marker(group, CLOSE):
            return [(state, (symbol,) if state == "kept" else ())]
        if symbol == marker(group, RESET):
            return [] if state == "kept" else [("unset", ())]
        if symbol == marker(0, CLOSE):
            return [] if state == "dropped" else [("unset", (symbol,))]
        return [(state, (symbol,))]

    return edited(marked, ["unset"], read, budget)
