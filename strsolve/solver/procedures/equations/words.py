"""Words over letters and variables, and what comparing their ends shows.

A word is a `str` whose variables are code points past SMT-LIB's last character, so that
substitution, search and hashing run at the speed of Python's strings. In a larger alphabet, a
character past that one is no letter, but a variable with one value.

A *power* is a variable known to repeat one letter. A *block* is a longest run of one letter and
its powers; everything in a block commutes.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import MAX_CHAR
from strsolve.base.prefixes import common_prefix_length
from strsolve.languages.algebra.characters import SMTLIB_CHARS

Equation = tuple[str, str]
# A variable and the word that replaces it, in which it may occur again with a new meaning.
Substitution = tuple[str, str]
# From a power's code point to its letter, as `str.translate` wants it.
Powers = dict[int, str]

LETTERS: Final = SMTLIB_CHARS
FIRST_VARIABLE: Final = chr(MAX_CHAR + 1)


def is_variable(symbol: str) -> bool:
    return symbol >= FIRST_VARIABLE


def has_letter(word: str) -> bool:
    return word != "" and min(word) < FIRST_VARIABLE


def variables_of(word: str) -> list[str]:
    return sorted([symbol for symbol in set(word) if symbol >= FIRST_VARIABLE])


def leading_letters(word: str, limit: int) -> str:
    """The letters before the first variable, up to `limit` of them."""
    end = 0
    limit = min(limit, len(word))
    while end < limit and ord(word[end]) <= MAX_CHAR:
        end += 1
    return word[:end]


def leading_block(word: str, powers: Powers) -> tuple[str, str]:
    """(letter, block), or two empty strings unless the word starts with a letter or a power."""
    letter = word[:1].translate(powers)
    if not letter or is_variable(letter):
        return "", ""
    return letter, word[: len(word) - len(word.translate(powers).lstrip(letter))]


def only_letter(word: str, powers: Powers) -> str:
    """The letter of a word that is one block, or else the empty string."""
    letter, block = leading_block(word, powers)
    return letter if len(block) == len(word) else ""


def is_unary(equation: Equation, powers: Powers) -> bool:
    """Whether both sides are blocks of one letter, so that only their lengths matter."""
    return bool(powers) and only_letter(equation[0] + equation[1], powers) != ""


def _sorted_blocks(word: str, powers: Powers) -> str:
    letters = word.translate(powers)
    if letters == word:
        return word
    runs = []
    start = 0
    for end in range(1, len(word) + 1):
        if end == len(word) or letters[end] != letters[start]:
            runs.append(word[start] if end - start == 1 else "".join(sorted(word[start:end])))
            start = end
    return "".join(runs)


def decomposed(left: str, right: str, powers: Powers) -> list[Equation] | None:
    """Equations that together say `left = right` and have no common ends; None for a clash."""
    found: list[Equation] = []
    for _ in range(2):
        while True:
            left, right = without_common_prefix(left, right)
            if not left or not right:
                break
            if not is_variable(left[0]) and not is_variable(right[0]):
                return None
            if not powers:
                break
            size = len(left) + len(right)
            left, right = _without_leading_blocks(left, right, powers, found)
            if len(left) + len(right) == size:
                break
        left, right = left[::-1], right[::-1]
    if left or right:
        found.append((left, right))
    if powers:
        found = [(_sorted_blocks(one, powers), _sorted_blocks(two, powers)) for one, two in found]
    return [(one, two) if one <= two else (two, one) for one, two in found]


def without_common_prefix(left: str, right: str) -> Equation:
    common = common_prefix_length(left, right)
    return left[common:], right[common:]


def _without_leading_blocks(
    left: str, right: str, powers: Powers, found: list[Equation]
) -> Equation:
    """Cancel what the leading blocks share. If both surely end there, equate them in `found`."""
    left_letter, left_block = leading_block(left, powers)
    right_letter, right_block = leading_block(right, powers)
    if not left_letter or left_letter != right_letter:
        return left, right
    left, right = left[len(left_block) :], right[len(right_block) :]
    for symbol in set(left_block):
        shared = min(left_block.count(symbol), right_block.count(symbol))
        left_block = left_block.replace(symbol, "", shared)
        right_block = right_block.replace(symbol, "", shared)
    if not _ends_a_block(left, powers) or not _ends_a_block(right, powers):
        return left_block + left, right_block + right
    if left_block or right_block:
        found.append((left_block, right_block))
    return left, right


def _ends_a_block(rest: str, powers: Powers) -> bool:
    return not rest or has_letter(leading_block(rest, powers)[1])
