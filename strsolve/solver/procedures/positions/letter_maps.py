"""Functions that work character by character: the case maps, reversal, one letter for another."""

from __future__ import annotations

from smtlib_frontend.build import implies
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import TRUE
from strsolve.base.budget import ITEMS_PER_STEP
from strsolve.base.linear.forms import LinearForm
from strsolve.solver.procedures.positions.candidate import CandidateModel, LazyConstraint
from strsolve.solver.procedures.positions.strings import SymbolicString, SymbolicStrings

_INSTANCES_PER_ROUND: Final = 16


class LetterMap(LazyConstraint):
    """`result` is `argument`, perhaps reversed, with codes `low` to `high` moved by `offset`."""

    def __init__(
        self,
        strings: SymbolicStrings,
        argument: SymbolicString,
        moved: tuple[int, int, int],
        is_reversed: bool = False,
    ) -> None:
        self.result = strings.of_length(argument.length)
        super().__init__(TRUE, [self.result.term, argument.term])
        self._argument = argument
        self._low, self._high, self._offset = moved
        self._is_reversed = is_reversed
        strings.skeleton.attach(self.result.term, self)

    def guess(self, candidate: CandidateModel) -> None:
        """A character of the result is most likely its own pre-image."""
        argument, result = candidate.layout(self._argument), candidate.layout(self.result)
        for segment in list(result.segments_from(0)):
            chars = segment.between(segment.start, segment.end)
            if self._is_reversed:
                candidate.suggest(self, self._argument, argument.length - segment.end, chars[::-1])
            else:
                candidate.suggest(self, self._argument, segment.start, chars)
        candidate.suggest(self, self.result, 0, self._expected(candidate))

    def is_met(self, candidate: CandidateModel) -> bool:
        return candidate.value(self.result) == self._expected(candidate)

    def refine(self, candidate: CandidateModel) -> None:
        actual, expected = candidate.value(self.result), self._expected(candidate)
        candidate.budget.spend(len(actual) // ITEMS_PER_STEP)
        wrong = [i for i, char in enumerate(actual) if char != expected[i]]
        for position in (wrong or list(range(len(actual))))[:_INSTANCES_PER_ROUND]:
            source = len(actual) - 1 - position if self._is_reversed else position
            self._instantiate(candidate, candidate.symbolic_index(self.result, position))
            in_argument = candidate.symbolic_index(self._argument, source)
            self._instantiate(candidate, self._mirrored(in_argument))

    def _expected(self, candidate: CandidateModel) -> str:
        table = {code: code + self._offset for code in range(self._low, self._high + 1)}
        chars = candidate.value(self._argument).translate(table)
        return chars[::-1] if self._is_reversed else chars

    def _mirrored(self, index: LinearForm) -> LinearForm:
        return (self.result.length - index).shifted(-1) if self._is_reversed else index

    def _instantiate(self, candidate: CandidateModel, index: LinearForm) -> None:
        skeleton, strings = candidate.skeleton, candidate.strings
        code = strings.code(self._argument, self._mirrored(index))
        is_moved = skeleton.between(self._low, code, self._high)
        image = skeleton.choose(is_moved, code.shifted(self._offset), code)
        is_image = skeleton.equal(strings.code(self.result, index), image)
        skeleton.define(
            "letter-map", self.result.term, implies(strings.in_range(self.result, index), is_image)
        )


def case_mapped(strings: SymbolicStrings, text: SymbolicString, to_upper: bool) -> SymbolicString:
    low, offset = (ord("a"), -32) if to_upper else (ord("A"), 32)
    return LetterMap(strings, text, (low, low + 25, offset)).result


def reversal(strings: SymbolicStrings, text: SymbolicString) -> SymbolicString:
    return LetterMap(strings, text, (0, 0, 0), is_reversed=True).result


def letter_replaced(
    strings: SymbolicStrings, text: SymbolicString, old: str, new: str
) -> SymbolicString:
    return LetterMap(strings, text, (ord(old), ord(old), ord(new) - ord(old))).result
