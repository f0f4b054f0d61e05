"""A conjunction of constraints on words."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from strsolve.base.budget import (
    CHARACTERS_PER_STEP,
    ITEMS_PER_STEP,
    STEPS_TO_BUILD,
    STEPS_TO_VISIT,
    Budget,
    Unsupported,
)
from strsolve.base.linear.forms import LinearForm
from strsolve.solver.procedures.equations.counting import length_of
from strsolve.solver.procedures.equations.words import Equation, Powers, Substitution, decomposed

# A word, and two sets of automaton states as bit masks: it leads from the first to the second.
Membership = tuple[str, int, int]

# (text, pattern, place): the text does not have the pattern in that place.
NonContainment = tuple[str, str, int]
ANYWHERE: Final = 0
AT_START: Final = 1
AT_END: Final = -1

# Symbols of a word that are counted, or compared with another's, in a step.
SYMBOLS_COUNTED_PER_STEP: Final = 64
_PAIRS_PER_STEP: Final = 2
_MAX_WORD_LENGTH: Final = 2_000_000


class WordSystem:
    """Changed only between `copy` and simplification. Lists are replaced, never edited."""

    def __init__(self) -> None:
        self.equations: list[Equation] = []
        self.powers: Powers = {}
        self.memberships: list[Membership] = []
        # Forms in the lengths of the variables that are at least 0.
        self.inequalities: list[LinearForm] = []
        # In each group, some equation is false.
        self.disequations: list[tuple[Equation, ...]] = []
        self.non_containments: list[NonContainment] = []
        # What has been substituted since the copy, in order.
        self.substitutions: list[Substitution] = []
        # Consequences that simplification leaves: the least and the greatest lengths.
        self.low: dict[str, int] = {}
        self.high: dict[str, int] = {}

    def copy(self) -> WordSystem:
        other = WordSystem()
        other.equations = self.equations
        other.powers = self.powers
        other.memberships = self.memberships
        other.inequalities = self.inequalities
        other.disequations = self.disequations
        other.non_containments = self.non_containments
        return other

    def word_part(self) -> object:
        """Equal for systems that differ at most in lengths and negative constraints."""
        return (tuple(self.equations), tuple(sorted(self.powers.items())), tuple(self.memberships))

    def side_conditions(self) -> object:
        """With `word_part`, identifies a simplified system."""
        return (
            frozenset(self.inequalities),
            tuple(self.disequations),
            tuple(self.non_containments),
        )

    def equation_text(self) -> str:
        return "".join([left + right for left, right in self.equations])

    def negative_text(self) -> str:
        pairs = [pair for group in self.disequations for pair in group]
        pairs += [(text, pattern) for text, pattern, _ in self.non_containments]
        return "".join([left + right for left, right in pairs])

    def parts_of(self, equation: Equation, budget: Budget) -> list[Equation] | None:
        """`decomposed`, which takes longer where there are blocks to sort."""
        left, right = equation
        rate = ITEMS_PER_STEP if self.powers else SYMBOLS_COUNTED_PER_STEP
        budget.spend(STEPS_TO_BUILD + (len(left) + len(right)) // rate)
        return decomposed(left, right, self.powers)

    def make_power(self, variable: str, letter: str) -> None:
        """Make a variable, which is no power yet, a power of the letter."""
        self.powers = {**self.powers, ord(variable): letter}

    def assign(self, variable: str, image: str, budget: Budget) -> None:
        """Precondition: the image of a power is a block of its letter."""
        self.equations = _replaced_in(self.equations, variable, image, budget)
        self.memberships = [
            (_replaced(word, variable, image, budget), sources, targets)
            for word, sources, targets in self.memberships
        ]
        if ord(variable) in self.powers and variable not in image:
            self.powers = dict(self.powers)
            del self.powers[ord(variable)]
        self.assign_in_side_conditions(variable, image, budget)

    def assign_in_side_conditions(self, variable: str, image: str, budget: Budget) -> None:
        self.substitutions.append((variable, image))
        if self.inequalities:
            budget.spend(
                STEPS_TO_VISIT + len(self.inequalities) + len(image) // SYMBOLS_COUNTED_PER_STEP
            )
            length = length_of(image)
            self.inequalities = [form.substituted(variable, length) for form in self.inequalities]
        self.disequations = [
            tuple(_replaced_in(list(group), variable, image, budget)) for group in self.disequations
        ]
        self.non_containments = [
            (_replaced(text, variable, image, budget), _replaced(part, variable, image, budget), at)
            for text, part, at in self.non_containments
        ]


def _replaced_in(
    pairs: list[Equation], variable: str, image: str, budget: Budget
) -> list[Equation]:
    budget.spend(1 + len(pairs) // _PAIRS_PER_STEP)
    return [
        (_replaced(left, variable, image, budget), _replaced(right, variable, image, budget))
        for left, right in pairs
    ]


def _replaced(word: str, variable: str, image: str, budget: Budget) -> str:
    size = len(word) + word.count(variable) * len(image)
    if size > _MAX_WORD_LENGTH:
        raise Unsupported("a word equation grows too long")
    if size >= CHARACTERS_PER_STEP:
        budget.spend(size // CHARACTERS_PER_STEP)
    return word.replace(variable, image)
