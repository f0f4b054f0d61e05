"""Case splits by Levi's lemma: of two words at one end of an equation, one starts the other.

Why a finished search is a proof: every solution of a system is a solution of one of its cases in
which it is smaller. Its variables are shorter in total, or fewer, or fewer of them are not powers,
or the memberships are shorter. So it leads to a solved system, however the graph loops.
"""

from __future__ import annotations

from intervals.charset import single
from smtlib_frontend.hints import Final
from strsolve.base.budget import CHARACTERS_PER_STEP, STEPS_TO_BUILD, Budget
from strsolve.languages.algebra.characters import ALL_CHARS, CHARS
from strsolve.solver.procedures.equations.memberships import RegularConstraints
from strsolve.solver.procedures.equations.system import WordSystem
from strsolve.solver.procedures.equations.words import (
    LETTERS,
    has_letter,
    is_unary,
    is_variable,
    leading_block,
    leading_letters,
)

# (variable, image, letter): substitute the image or, given a letter, make the variable its power.
LeviCase = tuple[str, str, str]

_MAX_PREFIX_CASES: Final = 4
_MAX_LETTER_CASES: Final = 3
_LOOKAHEAD: Final = 200


def is_solved(system: WordSystem) -> bool:
    """Whether what is left is about lengths, negative, or about one variable at a time."""
    return all(len(word) == 1 for word, _, _ in system.memberships) and all(
        is_unary(equation, system.powers) for equation in system.equations
    )


def cases_of(system: WordSystem, regular: RegularConstraints, budget: Budget) -> list[WordSystem]:
    """Unsimplified cases of a simplified system that is not solved."""
    for membership in system.memberships:
        if len(membership[0]) > 1:
            others = [other for other in system.memberships if other != membership]
            children = []
            for halves in regular.splits(membership):
                children.append(system.copy())
                children[-1].memberships = others + halves
            return children
    return [_applied(system, case, budget) for case in _best_cases(system, budget)]


def negative_cases(
    system: WordSystem, regular: RegularConstraints, budget: Budget
) -> tuple[list[WordSystem], bool]:
    """Cases for the first letter of a variable that a negative constraint of a solved system
    waits for, and whether they are all that there are."""
    text = system.negative_text()
    if not text:
        return [], False
    variable = next(symbol for symbol in text if is_variable(symbol))
    if ord(variable) in system.powers:
        letters = single(ord(system.powers[ord(variable)]))
    else:
        domains = regular.domains(system) or {}
        letters = domains[variable].first_letters if variable in domains else ALL_CHARS
    chosen: list[str] = []
    while letters & LETTERS and len(chosen) < _MAX_LETTER_CASES:
        chosen.append(chr(CHARS.pick(letters & LETTERS)))
        letters = letters - single(ord(chosen[-1]))
    images = ["", *[letter + variable for letter in chosen]]
    return [_applied(system, (variable, image, ""), budget) for image in images], not letters


def _applied(system: WordSystem, case: LeviCase, budget: Budget) -> WordSystem:
    variable, image, letter = case
    child = system.copy()
    if letter:
        child.make_power(variable, letter)
    else:
        child.assign(variable, image, budget)
    return child


def _best_cases(system: WordSystem, budget: Budget) -> list[LeviCase]:
    """The split at the end that promises the fewest cases and the least growth."""
    text = system.equation_text()
    best: list[LeviCase] = []
    least = -1
    for left, right in system.equations:
        if is_unary((left, right), system.powers):
            continue
        for direction in (1, -1):
            budget.spend(2 * STEPS_TO_BUILD + len(text) // CHARACTERS_PER_STEP)
            cases = _cases_at_front(system, left[::direction], right[::direction])
            cases = [case for case in cases if _fits(system, case)]
            cost = sum([_cost(system, case, text) for case in cases])
            if least < 0 or cost < least:
                least = cost
                best = [(variable, image[::direction], letter) for variable, image, letter in cases]
                if len(cases) <= 1:
                    return best
    return best


def _cost(system: WordSystem, case: LeviCase, text: str) -> int:
    variable, image, _ = case
    if variable not in image:
        return 1
    if variable in system.high:
        return 2
    return 2 + min(text.count(variable), 4)


def _fits(system: WordSystem, case: LeviCase) -> bool:
    """Whether the bounds on the variable's length allow the case."""
    variable, image, letter = case
    if letter:
        return True
    if variable not in image and len(image) < system.low.get(variable, 0):
        return False
    known = image.replace(variable, "")
    least = sum([system.low.get(symbol, 0) if is_variable(symbol) else 1 for symbol in known])
    return variable not in system.high or least <= system.high[variable]


def _cases_at_front(system: WordSystem, left: str, right: str) -> list[LeviCase]:
    left_letter, left_block = leading_block(left, system.powers)
    right_letter, right_block = leading_block(right, system.powers)
    if right_letter and not left_letter:
        return _against_block(left, right, right_letter, right_block)
    if left_letter and not right_letter:
        return _against_block(right, left, left_letter, left_block)
    if left_letter != right_letter:
        return [(block[0], "", "") for block in (left_block, right_block) if not has_letter(block)]
    # The blocks share no symbol, so at most one has the letter itself.
    if has_letter(left_block) or has_letter(right_block):
        power = right[0] if has_letter(left_block) else left[0]
        return [(power, "", ""), (power, left_letter + power, "")]
    one, two = left[0], right[0]
    return [(one, "", ""), (two, "", ""), (one, two + one, ""), (two, one + two, "")]


def _against_block(side: str, other: str, letter: str, block: str) -> list[LeviCase]:
    """`side` starts with a variable that is no power, and `other` with the block."""
    variable = side[0]
    cases: list[LeviCase] = [(variable, "", letter)]
    if not has_letter(block):
        cases.append((block[0], "", ""))
    if other.startswith(variable, len(block)):
        # x is a prefix of B x, so of B B B ..., unless B is empty.
        return cases
    letters = leading_letters(other, _LOOKAHEAD)
    if len(letters) > len(block):
        return _against_letters(variable, side[1 : _LOOKAHEAD + 1], letters)
    return [*cases, (variable, block + variable, "")]


def _against_letters(variable: str, rest: str, letters: str) -> list[LeviCase]:
    """The variable is a proper prefix of the letters that `rest` can follow, or goes on."""
    cases: list[LeviCase] = []
    end = 0
    while end < len(letters) and len(cases) < _MAX_PREFIX_CASES:
        value, unmatched = letters[:end], letters[end:]
        following = leading_letters(rest.replace(variable, value), len(unmatched))
        if rest and unmatched.startswith(following):
            cases.append((variable, value, ""))
        end += 1
    return [*cases, (variable, letters[:end] + variable, "")]
