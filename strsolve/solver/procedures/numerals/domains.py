"""An automaton for each word that includes all its values, given some string literals."""

from __future__ import annotations

from intervals.charset import EMPTY, CharSet
from smtlib_frontend.build import atom_of
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term
from strsolve.base.budget import Budget
from strsolve.languages.algebra.characters import CHARS
from strsolve.languages.automata.char_automata import (
    AnyWord,
    any_word,
    intersect,
    reduced_nfa_of,
    states_after,
    word_automaton,
)
from strsolve.languages.automata.minimal import minimal_dfa
from strsolve.languages.automata.operations import concatenate, reverse, trim, union
from strsolve.languages.automata.sfa import SFA, crawl
from strsolve.languages.regex.atoms import SMALL_LENGTH
from strsolve.languages.regex.languages import Languages
from strsolve.solver.procedures.numerals.abstraction import ArithmeticAbstraction
from strsolve.solver.procedures.numerals.words import CONCATENATION, LITERAL, SUBSTRING, NumeralWord

# What a word learns from its parts or across an equation is left out if it takes longer.
_OPTIONAL_STEPS: Final = 10_000
_OPTIONAL_STEPS_PER_STATE: Final = 30
_SMALL_SIZE: Final = 8


class DomainPropagation:
    """Passes automata up and down the graph of words and across equations."""

    def __init__(self, abstraction: ArithmeticAbstraction, languages: Languages) -> None:
        self.abstraction = abstraction
        self._any_word = any_word(languages)
        self._languages = languages
        self.budget = languages.budget

    def required_by(self, literal: Term) -> tuple[NumeralWord, SFA]:
        """What a membership atom or its negation asks of which word."""
        word, node = self.abstraction.memberships[atom_of(literal)]
        required = self._languages.complement(node) if literal.op == "not" else node
        return word, reduced_nfa_of(self._languages, required)

    def domains(self, literals: list[Term]) -> dict[NumeralWord, SFA] | None:
        """Trimmed automata, or None if the memberships and equations contradict each other."""
        words, budget = self.abstraction.words.all, self.budget
        domains = {
            w: word_automaton(w.text) if w.kind == LITERAL else self._any_word for w in words
        }
        equations = []
        for literal in literals:
            if literal in self.abstraction.equations:
                equations.append(self.abstraction.equations[literal])
            else:
                word, sfa = self.required_by(literal)
                domains[word] = intersect(domains[word], sfa, budget)
        for _ in range(2 if equations else 1):
            for word in words:
                if word.parts:
                    domains[word] = self._refine(domains[word], self._from_parts(word, domains))
            for left, right in equations:
                domains[left] = self._refine(domains[left], domains[right])
                domains[right] = self._refine(domains[right], domains[left])
            for word in words[::-1]:
                if not domains[word].initial:
                    return None
                if word.kind == CONCATENATION and not isinstance(domains[word], AnyWord):
                    self._propagate_to_parts(word, domains)
        for word in words:
            if word.kind == SUBSTRING:
                domains[word] = self._refine(domains[word], self._from_parts(word, domains))
        return domains if all(sfa.initial for sfa in domains.values()) else None

    def _refine(self, domain: SFA, other: SFA) -> SFA:
        if not isinstance(other, AnyWord):
            steps = _OPTIONAL_STEPS + _OPTIONAL_STEPS_PER_STATE * (domain.size() + other.size())
            with self.budget.at_most(steps):
                return self._intersect(domain, other)
        return domain

    def _intersect(self, left: SFA, right: SFA) -> SFA:
        """Repeated products of similar automata stay small only if they are deterministic."""
        sfa = intersect(left, right, self.budget)
        if sfa.size() > _SMALL_SIZE and _is_nondeterministic(sfa):
            with self.budget.at_most(_OPTIONAL_STEPS // 2):
                dfa = trim(minimal_dfa(sfa, self.budget), self.budget)
                if dfa.size() <= sfa.size():
                    return dfa
        return sfa

    def _from_parts(self, word: NumeralWord, domains: dict[NumeralWord, SFA]) -> SFA:
        parts = [domains[part] for part in word.parts]
        if word.kind == SUBSTRING:
            return _factors(parts[0], word, self.budget)
        return concatenate(parts, self.budget) if word.kind == CONCATENATION else union(parts)

    def _propagate_to_parts(self, pair: NumeralWord, domains: dict[NumeralWord, SFA]) -> None:
        """Exact where one part is a literal, so that a word's base carries all its constraints."""
        whole, budget = domains[pair], self.budget
        left, right = pair.parts
        if left.kind != LITERAL:
            ends = states_after(reverse(whole), reverse(domains[right]), budget)
            before = whole.between(whole.initial, set(ends))
            domains[left] = self._intersect(domains[left], before)
        if right.kind != LITERAL:
            after = whole.between(sorted(states_after(whole, domains[left], budget)), whole.final)
            domains[right] = self._intersect(domains[right], after)


def _is_nondeterministic(sfa: SFA) -> bool:
    for edges in sfa.edges:
        seen = EMPTY
        for label, _ in edges:
            if seen & label:
                return True
            seen = seen | label
    return len(sfa.initial) > 1


def _factors(whole: SFA, piece: NumeralWord, budget: Budget) -> SFA:
    """Includes the empty word, and all that a word of `whole` has in the place of the piece."""
    starts = list(range(whole.size()))
    if piece.start.op == "int" and piece.start.number <= SMALL_LENGTH:
        starts = whole.initial
        for _ in range(piece.start.number):
            budget.spend(len(starts))
            starts = sorted({target for state in starts for _, target in whole.edges[state]})
    longest = piece.max_length
    room = longest if longest is not None and longest <= SMALL_LENGTH else -1

    def successors(place: tuple[int, int]) -> list[tuple[CharSet, tuple[int, int]]]:
        state, left = place
        edges = whole.edges[state] if left else []
        return [(label, (target, max(left - 1, -1))) for label, target in edges]

    places = [(0, 0), *[(state, room) for state in starts]]
    return trim(crawl(CHARS, places, successors, lambda place: True, budget), budget)
