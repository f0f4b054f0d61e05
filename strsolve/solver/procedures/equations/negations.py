"""Simplifying the disequations and non-containments of a system whose equations are simplified."""

from __future__ import annotations

from strsolve.base.budget import ITEMS_PER_STEP, STEPS_TO_BUILD, STEPS_TO_VISIT, Budget
from strsolve.solver.procedures.equations.counting import SymbolWeights
from strsolve.solver.procedures.equations.system import ANYWHERE, AT_END, AT_START, WordSystem
from strsolve.solver.procedures.equations.words import (
    Equation,
    has_letter,
    is_unary,
    variables_of,
    without_common_prefix,
)


class NegationSimplifier:
    """Each public method drops what surely holds, and returns False if something surely fails."""

    def __init__(self, system: WordSystem, weights: SymbolWeights, budget: Budget) -> None:
        self._system = system
        self._weights = weights
        self._budget = budget

    def simplify_disequations(self) -> bool:
        groups = set()
        for group in self._system.disequations:
            undecided = self._undecided(group)
            if undecided is not None:
                if not undecided:
                    return False
                groups.add(tuple(sorted(set(undecided))))
        self._system.disequations = sorted(groups)
        return True

    def simplify_non_containments(self) -> bool:
        kept = set()
        for text, pattern, place in self._system.non_containments:
            self._budget.spend(STEPS_TO_BUILD + len(text) // ITEMS_PER_STEP)
            if place != ANYWHERE:
                text, pattern = without_common_prefix(text[::place], pattern[::place])
                if has_letter(text[:1]) and has_letter(pattern[:1]):
                    continue
                text, pattern = text[::place], pattern[::place]
            if self._surely_occurs(text, pattern, place):
                return False
            if variables_of(text + pattern):
                kept.add((text, pattern, place))
        self._system.non_containments = sorted(kept)
        return True

    def _undecided(self, group: tuple[Equation, ...]) -> list[Equation] | None:
        """The parts of some equations that are not known to hold. None if one is false."""
        system, weights = self._system, self._weights
        undecided = []
        pending = list(group)
        while pending:
            parts = system.parts_of(pending.pop(), self._budget)
            if parts is None:
                return None
            for part in parts:
                if part in system.equations:
                    continue
                left, right = part
                self._budget.spend(STEPS_TO_VISIT + (len(left) + len(right)) // ITEMS_PER_STEP)
                if weights.of(left) == weights.of(right) and is_unary(part, system.powers):
                    continue
                if not left and self._is_nonempty(right):
                    return None
                pieces = weights.split(part)
                if len(pieces) > 1:
                    pending += pieces
                else:
                    undecided.append(part)
        return undecided

    def _is_nonempty(self, word: str) -> bool:
        return has_letter(word) or any(self._system.low.get(symbol, 0) for symbol in word)

    def _surely_occurs(self, text: str, pattern: str, place: int) -> bool:
        if not pattern or (place == ANYWHERE and pattern in text):
            return True
        weight = self._weights.of(pattern)
        for direction in (AT_START, AT_END) if place == ANYWHERE else (place,):
            sums = self._weights.of_prefixes(text[::direction])
            size = {total: index + 1 for index, total in enumerate(sums)}.get(weight, 0)
            end = text[:size] if direction == AT_START else text[len(text) - size :]
            if size and self._undecided(((end, pattern),)) == []:
                return True
        return False
