"""Seeded choices, and values made from a formula's own constants."""

from __future__ import annotations

from intervals.charset import CharSet
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.terms import Term
from strsolve.base.model import Value

_SPARE_LETTERS: Final = "abcdefghijklmnopqrstuvwxyz~"
_MAX_LITERAL: Final = 200


_PATTERN_FUNCTIONS: Final = (
    "str.substitute",
    "str.join_matches",
    "str.join_split",
    "str.up_to_group",
)


def pattern_literals(term: Term) -> tuple[Term, ...]:
    """The source and the options of the backtracking pattern that a term holds, if any."""
    if term.op == "re.pattern":
        return term.args
    return term.args[1:3] if term.op in _PATTERN_FUNCTIONS else ()


class Sampler:
    """The same formula gives the same samples, so runs repeat."""

    def __init__(self, subterms: list[Term], alphabet: CharSet) -> None:
        self.alphabet = alphabet
        self._state = 1
        spelling = {literal for term in subterms for literal in pattern_literals(term)}
        texts = [t.text[:_MAX_LITERAL] for t in subterms if t.op == "string" and t not in spelling]
        letters = dict.fromkeys("".join(texts))
        spare = [letter for letter in _SPARE_LETTERS if letter not in letters] or ["~"]
        if any(term.op == "str.to_int" or term.op == "str.from_int" for term in subterms):
            letters.update(dict.fromkeys("01"))
        # Few constraints can object to a letter that the formula does not mention.
        self.filler = spare[0]
        self._spare = spare
        self._letters = [*letters, *spare[:2]]
        self._words = [text for text in texts if text] + spare[:2]
        self._numbers = [term.number for term in subterms if term.op == "int"] + [0, 1]

    def below(self, bound: int) -> int:
        """Park and Miller's generator: `random` is too slow to import."""
        self._state = self._state * 48271 % 2147483647
        return (self._state >> 4) % bound

    def one_in(self, count: int) -> bool:
        return self.below(count) == 0

    def letter(self) -> str:
        return self._letters[self.below(len(self._letters))]

    def padding(self, count: int) -> str:
        return (self.letter() if self.one_in(3) else self.filler) * count

    def word(self) -> str:
        if self.one_in(2):
            return self._words[self.below(len(self._words))]
        return "".join([self.letter() for _ in range(self.below(4))])

    def match(self, literals: tuple[Term, ...], hint: str) -> str:
        """A text in which a pattern is likely to be found."""
        from smtlib_frontend.dialects.literals import read_pattern_literals
        from strsolve.languages.backtracking.samples import sample_match

        root = read_pattern_literals(literals[0].text, literals[1].text).root
        return sample_match(
            root, hint if self.one_in(2) else self.word(), self.below, self.alphabet
        )

    def value(self, sort: str) -> Value:
        if sort == BOOL:
            return self.one_in(2)
        if sort != INT:
            return self.word() + self.word() if self.one_in(4) else self.word()
        if self.one_in(3):
            return self._numbers[self.below(len(self._numbers))] + self.below(3) - 1
        return self.below(6) - 1

    def changed(self, value: Value) -> Value:
        """A nearby value, which is seldom the same."""
        if isinstance(value, bool):
            return not value
        if isinstance(value, int):
            return value + (1 + self.below(2)) * (1 if self.one_in(2) else -1)
        return self.edited(value) if isinstance(value, str) else value

    def edited(self, text: str) -> str:
        place = self.below(len(text) + 1)
        kind = self.below(6)
        if kind == 0 or not text:
            return text[:place] + (self.word() or self.filler) + text[place:]
        place = min(place, len(text) - 1)
        if kind == 1:
            return text[:place] + text[place + 1 :]
        letter = self._spare[self.below(len(self._spare))] if kind < 4 else self.letter()
        return text[:place] + letter + text[place + 1 :]
