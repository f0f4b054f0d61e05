"""Regular constraints on words, as paths between sets of states of one automaton.

Only finitely many such constraints can fall on a variable, so they keep the graph of a quadratic
system finite (Diekert, "Makanin's Algorithm", in Lothaire, Algebraic Combinatorics on Words).
"""

from __future__ import annotations

from intervals.charset import single
from strsolve.base.budget import STEPS_TO_BUILD, Budget
from strsolve.languages.algebra.base import mask_of, set_bits
from strsolve.languages.algebra.characters import ALL_CHARS, CHARS, text_of
from strsolve.languages.automata.char_automata import alphabet, letters_from, nfa_of
from strsolve.languages.automata.lengths import length_set, word_of_length
from strsolve.languages.automata.operations import product, reverse, trim, union
from strsolve.languages.automata.sfa import SFA
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import Node
from strsolve.solver.procedures.equations.system import Membership, WordSystem
from strsolve.solver.procedures.equations.words import leading_letters


class VariableDomain:
    """The values that its memberships leave a variable, of which there is at least one."""

    def __init__(self, sfa: SFA, budget: Budget) -> None:
        self.sfa = sfa
        self.lengths = length_set(sfa, budget)
        self.shortest = self.lengths.least()
        self.longest = self.lengths.greatest()
        self.letters = alphabet(sfa)
        self.first_letters = letters_from(sfa, sfa.initial)

    def word(self, length: int, budget: Budget) -> str:
        """Precondition: the length is one of `lengths`."""
        return text_of(word_of_length(self.sfa, length, budget) or [])


class RegularConstraints:
    """The union of the automata of all regexes. A membership is a pair of its sets of states."""

    def __init__(self, languages: Languages) -> None:
        self._languages = languages
        self._budget = languages.budget
        self._forward = SFA(CHARS, [], [], set())
        self._backward = self._forward
        self._ends: dict[Node, tuple[int, int]] = {}
        self._steps: dict[tuple[bool, int, str], int] = {}
        self._domains: dict[object, VariableDomain | None] = {}
        # The states with a loop on every letter.
        self._absorbing = 0

    def membership(self, word: str, node: Node) -> Membership:
        if node not in self._ends:
            sfa = nfa_of(self._languages, node)
            self._budget.spend(self._forward.size())
            offset = self._forward.size()
            self._ends[node] = (mask_of(sfa.initial) << offset, mask_of(sfa.final) << offset)
            for state, edges in enumerate(sfa.edges):
                if (self._languages.alphabet, state) in edges:
                    self._absorbing |= 1 << (state + offset)
            self._forward = union([self._forward, sfa])
            self._backward = reverse(self._forward)
        return word, *self._ends[node]

    def simplified(self, memberships: list[Membership]) -> list[Membership] | None:
        """Read the letters at both ends of each word. None if some membership is false."""
        kept = set()
        for word, sources, targets in memberships:
            self._budget.spend(STEPS_TO_BUILD)
            prefix = leading_letters(word, len(word))
            sources = self._read(True, sources, prefix)
            backwards = word[len(prefix) :][::-1]
            suffix = leading_letters(backwards, len(backwards))
            targets = self._read(False, targets, suffix)
            word = backwards[len(suffix) :][::-1]
            if not sources or not targets or not (word or sources & targets):
                return None
            if word and not sources & targets & self._absorbing:
                kept.add((word, sources, targets))
        return sorted(kept)

    def splits(self, membership: Membership) -> list[list[Membership]]:
        """One case for each state that the word's first symbol may lead to, the nearest first."""
        word, sources, targets = membership
        useful = set(self._reached(self._backward, targets))
        return [
            [(word[0], sources, 1 << state), (word[1:], 1 << state, targets)]
            for state in self._reached(self._forward, sources)
            if state in useful
        ]

    def domains(self, system: WordSystem) -> dict[str, VariableDomain] | None:
        """The domains that memberships of single variables give. None if one is empty."""
        paths: dict[str, list[tuple[int, int]]] = {}
        for word, sources, targets in system.memberships:
            if len(word) == 1:
                paths.setdefault(word, []).append((sources, targets))
        domains = {}
        for variable, own in paths.items():
            letter = system.powers.get(ord(variable), "")
            key = (letter, tuple(own))
            if key not in self._domains:
                self._domains[key] = self._intersection(letter, own)
            domain = self._domains[key]
            if domain is None:
                return None
            domains[variable] = domain
        return domains

    def _intersection(self, letter: str, paths: list[tuple[int, int]]) -> VariableDomain | None:
        sfa = SFA(CHARS, [[(single(ord(letter)) if letter else ALL_CHARS, 0)]], [0], {0})
        for sources, targets in paths:
            path = self._forward.between(list(set_bits(sources)), set(set_bits(targets)))
            sfa = trim(product(sfa, path, self._budget), self._budget)
        return VariableDomain(sfa, self._budget) if sfa.initial else None

    def _read(self, forward: bool, states: int, letters: str) -> int:
        sfa = self._forward if forward else self._backward
        for letter in letters:
            self._budget.spend()
            key = (forward, states, letter)
            if key not in self._steps:
                self._budget.spend(STEPS_TO_BUILD * states.bit_count())
                self._steps[key] = mask_of(sfa.step(set_bits(states), ord(letter)))
            states = self._steps[key]
        return states

    def _reached(self, sfa: SFA, states: int) -> list[int]:
        order = set_bits(states)
        seen = set(order)
        for state in order:
            self._budget.spend()
            for _, target in sfa.edges[state]:
                if target not in seen:
                    seen.add(target)
                    order.append(target)
        return order
