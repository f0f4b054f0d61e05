"""What a language says about lengths: of its words, and of what surrounds each character."""

from __future__ import annotations

from intervals.charset import CharSet
from strsolve.languages.automata.char_automata import nfa_of
from strsolve.languages.automata.lengths import LengthSet, length_set
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import Node


class LetterPositions:
    """In any word, a character of `chars` has so many `before` it and so many `after` it."""

    def __init__(self, chars: CharSet, before: LengthSet, after: LengthSet) -> None:
        self.chars = chars
        self.before = before
        self.after = after


class LengthAbstraction:
    def __init__(self, languages: Languages, node: Node) -> None:
        self._budget = languages.budget
        self._alphabet = languages.alphabet
        self._sfa = nfa_of(languages, node)
        self._positions: dict[int, LetterPositions] = {}
        self.lengths = length_set(self._sfa, self._budget)

    def positions_of(self, code: int) -> LetterPositions:
        """For the character, and for all that have no transition which it lacks."""
        if code in self._positions:
            return self._positions[code]
        sfa, chars = self._sfa, self._alphabet
        sources: set[int] = set()
        targets: set[int] = set()
        for source, edges in enumerate(sfa.edges):
            self._budget.spend(1 + len(edges))
            for label, target in edges:
                if code in label:
                    sources.add(source)
                    targets.add(target)
                else:
                    chars -= label
        before = length_set(sfa.between(sfa.initial, sources), self._budget)
        after = length_set(sfa.between(sorted(targets), sfa.final), self._budget)
        self._positions[code] = LetterPositions(chars, before, after)
        return self._positions[code]
