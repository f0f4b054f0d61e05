"""What is known of the words once the truth of the string atoms is chosen."""

from __future__ import annotations

from intervals.charset import CharSet, single
from intervals.minterms import minterms
from smtlib_frontend.build import ONE, ZERO, all_of, any_of, at_most, equal, implies, total
from smtlib_frontend.terms import Term, integer
from strsolve.algebra.characters import ALL_CHARS, CHARS, DIGITS
from strsolve.automata.lengths import length_set
from strsolve.automata.operations import concatenate
from strsolve.automata.sfa import SFA
from strsolve.budget import Budget
from strsolve.procedures.numerals.abstraction import Abstraction
from strsolve.procedures.numerals.domains import alphabet
from strsolve.procedures.numerals.tables import BY_VALUE, EACH_DIGIT, Table
from strsolve.procedures.numerals.words import LITERAL, PAIR, Word, placed_parts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Final

_ZEROS: Final = SFA(CHARS, [[(EACH_DIGIT[0], 0)]], [0], {0})
_SHORT_LITERAL: Final = 8


class Case:
    """`domains` hold wherever `guard` does, so the guard is a premise of what follows from them."""

    def __init__(
        self,
        abstraction: Abstraction,
        literals: list[Term],
        guard: Term,
        domains: dict[Word, SFA],
        budget: Budget,
    ) -> None:
        self.literals = literals
        self.guard = guard
        self.domains = domains
        self.equations = [abstraction.equations[a] for a in literals if a in abstraction.equations]
        # If these words are in their domains, then all memberships hold.
        subjects = [word for word in abstraction.words.cores if word.kind != PAIR]
        for literal in literals:
            atom = literal.args[0] if literal.op == "not" else literal
            if atom in abstraction.memberships:
                subjects.append(abstraction.memberships[atom][0].core)
        self.subjects = list(dict.fromkeys(subjects))
        self._cores = abstraction.words.cores
        self._budget = budget
        self._classes: list[CharSet] = []
        self._by_class: dict[Word, Table] = {}
        self._by_value: dict[Word, Table] = {}
        self._fractions: dict[Word, Table] = {}

    def classes(self) -> list[CharSet]:
        """The ten digits, then the sets of other characters that no domain tells apart."""
        if not self._classes:
            labels = [x for sfa in self.domains.values() for row in sfa.edges for x, _ in row]
            others = minterms(list(dict.fromkeys(labels)), ALL_CHARS - DIGITS)
            self._classes = EACH_DIGIT + [chars for chars, _ in others]
        return self._classes

    def by_class(self, word: Word) -> Table:
        if word not in self._by_class:
            self._by_class[word] = Table(self.domains[word], self.classes(), self._budget)
        return self._by_class[word]

    def by_value(self, word: Word) -> Table:
        if word not in self._by_value:
            self._by_value[word] = Table(self.domains[word], BY_VALUE, self._budget)
        return self._by_value[word]

    def fractions(self, word: Word) -> Table:
        """Reads the decimal places of value / power, which end in zeros for ever."""
        if word not in self._fractions:
            padded = concatenate([self.domains[word], _ZEROS], self._budget)
            self._fractions[word] = Table(padded, BY_VALUE, self._budget)
        return self._fractions[word]

    def lemma(self) -> Term:
        """The possible lengths, and which pieces of equal words cannot overlap."""
        facts = [
            length_set(self.domains[w], self._budget).constraint(w.length) for w in self._cores
        ]
        for left, right in self.equations:
            others = self._stretches(right)
            for chars, start, length in self._stretches(left):
                self._budget.spend(10 * len(others))
                for other_chars, other_start, other_length in others:
                    if not chars & other_chars:
                        facts.append(_apart(start, length, other_start, other_length))
        return implies(self.guard, all_of(facts))

    def _stretches(self, word: Word) -> list[tuple[CharSet, Term, Term]]:
        """(alphabet, offset, length) of the pieces, a short literal by single characters."""
        found = []
        for part, offset in placed_parts(word):
            if part.kind == LITERAL and len(part.text) <= _SHORT_LITERAL:
                for index, char in enumerate(part.text):
                    found.append((single(ord(char)), total([offset, integer(index)]), ONE))
            elif part.kind != PAIR:
                found.append((alphabet(self.domains[part]), offset, part.length))
        return found


def _apart(start: Term, length: Term, other_start: Term, other_length: Term) -> Term:
    return any_of(
        [
            at_most(total([start, length]), other_start),
            at_most(total([other_start, other_length]), start),
            equal(length, ZERO),
            equal(other_length, ZERO),
        ]
    )
