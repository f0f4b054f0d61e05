"""The algebra of character sets. A letter is a code point."""

from __future__ import annotations

from intervals.charset import EMPTY, CharSet, span
from intervals.minterms import minterms
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import MAX_CHAR, MAX_CODE_POINT
from strsolve.languages.algebra.base import Algebra, Label

# Automata and transducers may have any code point on their edges. A solver's own alphabet is
# that of its `Languages`, and only what they do on its words counts.
ALL_CHARS: Final = span(0, MAX_CODE_POINT)
SMTLIB_CHARS: Final = span(0, MAX_CHAR)
DIGITS: Final = span(ord("0"), ord("9"))
LOWER_CASE: Final = span(ord("a"), ord("z"))
UPPER_CASE: Final = span(ord("A"), ord("Z"))

# Witnesses are easier to read when they use these, the earlier the better.
_PREFERRED: Final = (LOWER_CASE, DIGITS, UPPER_CASE, span(ord("!"), ord("~")), span(32, 32))


class CharAlgebra(Algebra):
    def __init__(self, universe: CharSet = ALL_CHARS) -> None:
        super().__init__(universe, EMPTY, is_extensional=True)

    def meet(self, left: CharSet, right: CharSet) -> CharSet:
        return left & right

    def join(self, left: CharSet, right: CharSet) -> CharSet:
        return left | right

    def difference(self, left: CharSet, right: CharSet) -> CharSet:
        return left - right

    def is_empty(self, label: CharSet) -> bool:
        return len(label.bounds) == 0

    def contains(self, label: CharSet, letter: int) -> bool:
        return letter in label

    def pick(self, label: CharSet) -> int:
        for preferred in _PREFERRED:
            readable = label & preferred
            if readable:
                return readable.first()
        return label.first()

    def minterms(self, labels: list[Label]) -> list[tuple[Label, int]]:
        return minterms(labels, self.top)


CHARS: Final = CharAlgebra()


def text_of(codes: list[int]) -> str:
    return "".join([chr(code) for code in codes])


def codes_of(text: str) -> list[int]:
    return [ord(char) for char in text]
