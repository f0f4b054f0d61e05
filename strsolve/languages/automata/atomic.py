"""The atoms of a language, and the automata that unions of them generate.

After Tamm and Veanes, "Theoretical Aspects of Symbolic Automata", §5 to §7. An atom is a class of
words that lie in the same quotients. A union of atoms is held as a bit mask.
"""

from __future__ import annotations

from strsolve.base.budget import ITEMS_PER_STEP, Budget
from strsolve.languages.algebra.base import Label, mask_of, set_bits
from strsolve.languages.automata.minimal import minimal_dfa, minterms_of
from strsolve.languages.automata.operations import determinise, reverse
from strsolve.languages.automata.sfa import SFA, Numbering


class Atoms:
    """Atom i holds the words whose reverses lead to state i of `reversed_dfa`; atom 0 holds ε."""

    def __init__(self, sfa: SFA, budget: Budget) -> None:
        self.budget = budget
        self.dfa = minimal_dfa(sfa, budget)
        self.minterms = minterms_of(self.dfa)
        subsets = Numbering()
        self.reversed_dfa = determinise(reverse(self.dfa), budget, subsets)
        # The language of each state of `dfa`.
        self.quotients = [0] * self.dfa.size()
        for atom, states in enumerate(subsets.items):
            budget.spend(len(states))
            for state in states:
                self.quotients[state] |= 1 << atom
        self._prefixed: dict[int, list[int]] = {}

    def atomaton(self) -> SFA:
        """State i accepts atom i. The atom that lies in no quotient, if any, is unreachable."""
        return reverse(self.reversed_dfa)

    def residual_automaton(self) -> SFA:
        """The canonical residual automaton (RFSA), whose states are the prime quotients."""
        primes = []
        for quotient in self.quotients:
            self.budget.spend(len(self.quotients))
            below = 0
            for other in self.quotients:
                if other != quotient and is_within(other, quotient):
                    below |= other
            if below != quotient:
                primes.append(quotient)
        return self.generated(primes)

    def generated(self, cover: list[int]) -> SFA:
        """The automaton with every edge that keeps state i's words within cover[i] (Definition 1).

        It accepts no word outside the language, but may miss some.
        """
        algebra = self.dfa.algebra
        edges: list[list[tuple[Label, int]]] = []
        for source in cover:
            self.budget.spend(len(cover) * (1 + len(self.minterms) // ITEMS_PER_STEP))
            row = []
            for index, target in enumerate(cover):
                label = algebra.bottom
                for minterm, needed in zip(self.minterms, self._after_each_minterm(target)):
                    if is_within(needed, source):
                        label = algebra.join(label, minterm)
                if not algebra.is_empty(label):
                    row.append((label, index))
            edges.append(row)
        language = self.quotients[self.dfa.initial[0]]
        initial = [index for index, atoms in enumerate(cover) if is_within(atoms, language)]
        return SFA(algebra, edges, initial, {i for i, atoms in enumerate(cover) if atoms & 1})

    def _after_each_minterm(self, atoms: int) -> list[int]:
        """For each minterm φ, the least union of atoms that includes φ·`atoms`."""
        if atoms not in self._prefixed:
            members = set_bits(atoms)
            self.budget.spend(len(members) * len(self.minterms))
            letters = [self.dfa.algebra.pick(minterm) for minterm in self.minterms]
            self._prefixed[atoms] = [
                mask_of(self.reversed_dfa.step(members, letter)) for letter in letters
            ]
        return self._prefixed[atoms]


def is_within(smaller: int, larger: int) -> bool:
    return smaller & larger == smaller
