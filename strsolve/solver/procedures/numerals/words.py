"""String terms as a graph of words, each with integer terms for its length and its value."""

from __future__ import annotations

from smtlib_frontend.build import ZERO, all_of, scaled, total
from smtlib_frontend.decimal import from_decimal
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.terms import TRUE, Term, boolean, fresh, integer, make
from strsolve.base.linear.constraints import LinearConstraint

LITERAL: Final = 0  # `text`
VARIABLE: Final = 1  # has characters of its own; equals one of its `parts`, if there are any
SUBSTRING: Final = 2  # the characters of parts[0] from `start` on
CONCATENATION: Final = 3  # parts[0] then parts[1]


def is_digit(char: str) -> bool:
    return "0" <= char <= "9"


def ten_to(exponent: int) -> int:
    power: int = 10**exponent
    return power


def value_of_text(text: str) -> int:
    return from_decimal("".join([char if is_digit(char) else "0" for char in text]) or "0")


class NumeralWord:
    """A string, which also is a number.

    `value` reads every character that is no digit as 0, and the empty word too, so that
    value(uv) = value(u) * power(v) + value(v) always holds. `power` stands for 10^length.
    """

    def __init__(self, kind: int, length: Term, parts: tuple[NumeralWord, ...] = ()) -> None:
        self.kind = kind
        self.length = length
        self.parts = parts
        self.text = ""
        self.start = ZERO
        self.max_length: int | None = None
        self.value = ZERO
        self.power = ZERO
        self.only_digits = TRUE
        # The word without the literals at its ends. Its own value and power are linear in those.
        self.base = self


class WordGraph:
    """Makes words, and lists them with parts first."""

    def __init__(self) -> None:
        self.all: list[NumeralWord] = []
        # The words whose value and power are variables, and the word of each such variable.
        self.bases: list[NumeralWord] = []
        self.base_of: dict[Term, NumeralWord] = {}
        self._literals: dict[str, NumeralWord] = {}
        self._pairs: dict[tuple[NumeralWord, NumeralWord], NumeralWord] = {}

    def literal(self, text: str) -> NumeralWord:
        if text not in self._literals:
            word = self._literals[text] = NumeralWord(LITERAL, integer(len(text)))
            word.text = text
            word.value = integer(value_of_text(text))
            word.power = integer(ten_to(len(text)))
            word.only_digits = boolean(all(is_digit(char) for char in text))
            self.all.append(word)
        return self._literals[text]

    def named(self, kind: int, term: Term, parts: tuple[NumeralWord, ...] = ()) -> NumeralWord:
        word = NumeralWord(kind, make("str.len", term), parts)
        word.only_digits = fresh("digits", BOOL)
        self._give_variables(word)
        self.all.append(word)
        return word

    def concatenation(self, pieces: list[NumeralWord]) -> NumeralWord:
        ends_with_literal = pieces[-1].kind == LITERAL and len(pieces) > 1
        inner = pieces[:-1] if ends_with_literal else pieces
        word = inner[-1]
        for piece in inner[-2::-1]:
            word = self._pair(piece, word)
        return self._pair(word, pieces[-1]) if ends_with_literal else word

    def bases_in(self, constraints: list[LinearConstraint]) -> list[NumeralWord]:
        """Those whose value or power occurs, each once."""
        terms = [term for constraint in constraints for term in constraint.form.coefficients]
        return list(dict.fromkeys([self.base_of[term] for term in terms if term in self.base_of]))

    def _pair(self, left: NumeralWord, right: NumeralWord) -> NumeralWord:
        if (left, right) in self._pairs:
            return self._pairs[left, right]
        word = NumeralWord(CONCATENATION, total([left.length, right.length]), (left, right))
        word.only_digits = all_of([left.only_digits, right.only_digits])
        if right.kind == LITERAL:
            word.value = total([scaled(right.power.number, left.value), right.value])
            word.power = scaled(right.power.number, left.power)
            word.base = left.base
        elif left.kind == LITERAL:
            word.value = total([scaled(left.value.number, right.power), right.value])
            word.power = scaled(left.power.number, right.power)
            word.base = right.base
        else:
            self._give_variables(word)
        self._pairs[left, right] = word
        self.all.append(word)
        return word

    def _give_variables(self, word: NumeralWord) -> None:
        word.value, word.power = fresh("value", INT), fresh("power", INT)
        self.base_of[word.value] = self.base_of[word.power] = word
        self.bases.append(word)


def placed_parts(word: NumeralWord) -> list[tuple[NumeralWord, Term]]:
    """The word and all that it is the concatenation of, from left to right, with their offsets."""
    found = []
    stack = [(word, ZERO)]
    while stack:
        part, offset = stack.pop()
        found.append((part, offset))
        if part.kind == CONCATENATION:
            left, right = part.parts
            stack += [(right, total([offset, left.length])), (left, offset)]
    return found


def pieces_of(word: NumeralWord) -> list[NumeralWord]:
    return [part for part, _ in placed_parts(word) if part.kind != CONCATENATION]
