"""A conjunction of constraints on words."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from strsolve.budget import Budget, Unsupported
from strsolve.procedures.equations.rows import Row, count_row, length_row, substituted
from strsolve.procedures.equations.words import Equation, Powers, Substitution

# A word, and two sets of automaton states as bit masks: it leads from the first to the second.
Membership = tuple[str, int, int]

# (text, pattern, place): the text does not have the pattern in that place.
Exclusion = tuple[str, str, int]
ANYWHERE: Final = 0
AT_START: Final = 1
AT_END: Final = -1

_MAX_WORD_LENGTH: Final = 2_000_000


class System:
    """Changed only between `copy` and simplification. Lists are replaced, never edited."""

    def __init__(self) -> None:
        self.equations: list[Equation] = []
        self.powers: Powers = {}
        self.memberships: list[Membership] = []
        # Rows about lengths that are at least 0.
        self.inequalities: list[Row] = []
        # In each group, some equation is false.
        self.disequations: list[tuple[Equation, ...]] = []
        self.exclusions: list[Exclusion] = []
        # What has been substituted since the copy, in order.
        self.substitutions: list[Substitution] = []
        # Consequences that simplification leaves: the least and the greatest lengths.
        self.low: dict[str, int] = {}
        self.high: dict[str, int] = {}

    def copy(self) -> System:
        other = System()
        other.equations = self.equations
        other.powers = self.powers
        other.memberships = self.memberships
        other.inequalities = self.inequalities
        other.disequations = self.disequations
        other.exclusions = self.exclusions
        return other

    def shape(self) -> object:
        """Equal for systems that differ at most in lengths and negative constraints."""
        return (tuple(self.equations), tuple(sorted(self.powers.items())), tuple(self.memberships))

    def side_conditions(self) -> object:
        """With the shape, identifies a simplified system."""
        rows = tuple(sorted([tuple(sorted(row.items())) for row in self.inequalities]))
        return (rows, tuple(self.disequations), tuple(self.exclusions))

    def equation_text(self) -> str:
        return "".join([left + right for left, right in self.equations])

    def negative_text(self) -> str:
        pairs = [pair for group in self.disequations for pair in group]
        pairs += [(text, pattern) for text, pattern, _ in self.exclusions]
        return "".join([left + right for left, right in pairs])

    def confine(self, variable: str, letter: str) -> None:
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
            budget.spend(2 + len(self.inequalities) + len(image) // 64)
            length = length_row(count_row(image, ""))
            self.inequalities = [substituted(row, variable, length) for row in self.inequalities]
        self.disequations = [
            tuple(_replaced_in(list(group), variable, image, budget)) for group in self.disequations
        ]
        self.exclusions = [
            (_replaced(text, variable, image, budget), _replaced(part, variable, image, budget), at)
            for text, part, at in self.exclusions
        ]


def _replaced_in(
    pairs: list[Equation], variable: str, image: str, budget: Budget
) -> list[Equation]:
    budget.spend(1 + len(pairs) // 2)
    return [
        (_replaced(left, variable, image, budget), _replaced(right, variable, image, budget))
        for left, right in pairs
    ]


def _replaced(word: str, variable: str, image: str, budget: Budget) -> str:
    size = len(word) + word.count(variable) * len(image)
    if size > _MAX_WORD_LENGTH:
        raise Unsupported("a word equation grows too long")
    if size >= 256:
        budget.spend(size // 256)
    return word.replace(variable, image)
