"""What is known of the words once the truth of the string atoms is chosen."""

from __future__ import annotations

from intervals.charset import CharSet, single
from intervals.minterms import minterms
from smtlib_frontend.build import (
    ONE,
    ZERO,
    all_of,
    any_of,
    at_most,
    atom_of,
    equal,
    implies,
    negate,
    total,
)
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import TRUE, Term, integer
from strsolve.base.budget import STEPS_TO_BUILD_TERM, Budget
from strsolve.languages.algebra.characters import CHARS, DIGITS
from strsolve.languages.automata.char_automata import alphabet
from strsolve.languages.automata.lengths import length_set
from strsolve.languages.automata.operations import closure, concatenate, product
from strsolve.languages.automata.sfa import SFA
from strsolve.solver.procedures.numerals.abstraction import ArithmeticAbstraction
from strsolve.solver.procedures.numerals.bit_parallel import BY_VALUE, EACH_DIGIT, BitParallelNFA
from strsolve.solver.procedures.numerals.domains import DomainPropagation
from strsolve.solver.procedures.numerals.words import (
    CONCATENATION,
    LITERAL,
    NumeralWord,
    placed_parts,
)

# Formulas, each with the name of the rule that derived it.
Lemmas = dict[Term, str]

_ZEROS: Final = SFA(CHARS, [[(EACH_DIGIT[0], 0)]], [0], {0})
_SHORT_LITERAL: Final = 8
_STEPS_PER_IMPLICATION: Final = 15_000


class Case:
    """`domains` hold wherever `guard` does, so the guard is a premise of what follows from them."""

    def __init__(
        self,
        abstraction: ArithmeticAbstraction,
        literals: list[Term],
        guard: Term,
        domains: dict[NumeralWord, SFA],
        budget: Budget,
    ) -> None:
        self.guard = guard
        self.words = abstraction.words
        self._alphabet = abstraction.alphabet
        self.domains = domains
        self.equations = [abstraction.equations[a] for a in literals if a in abstraction.equations]
        # If these words are in their domains, then all memberships hold.
        subjects = [word for word in self.words.bases if word.kind != CONCATENATION]
        for literal in literals:
            atom = atom_of(literal)
            if atom in abstraction.memberships:
                subjects.append(abstraction.memberships[atom][0].base)
        self.subjects = list(dict.fromkeys(subjects))
        self._budget = budget
        self._classes: list[CharSet] = []
        self._by_class: dict[NumeralWord, BitParallelNFA] = {}
        self._by_value: dict[NumeralWord, BitParallelNFA] = {}
        self._fractions: dict[NumeralWord, BitParallelNFA] = {}
        self._numbers: dict[NumeralWord, BitParallelNFA] = {}

    def classes(self) -> list[CharSet]:
        """The ten digits, then the sets of other characters that no domain tells apart."""
        if not self._classes:
            labels = [x for sfa in self.domains.values() for out in sfa.edges for x, _ in out]
            others = minterms(list(dict.fromkeys(labels)), self._alphabet - DIGITS)
            self._classes = EACH_DIGIT + [chars for chars, _ in others]
        return self._classes

    def by_class(self, word: NumeralWord) -> BitParallelNFA:
        if word not in self._by_class:
            self._by_class[word] = BitParallelNFA(self.domains[word], self.classes(), self._budget)
        return self._by_class[word]

    def by_value(self, word: NumeralWord) -> BitParallelNFA:
        if word not in self._by_value:
            self._by_value[word] = BitParallelNFA(self.domains[word], BY_VALUE, self._budget)
        return self._by_value[word]

    def fractions(self, word: NumeralWord) -> BitParallelNFA:
        """Reads the decimal places of value / power, which end in zeros for ever."""
        if word not in self._fractions:
            padded = concatenate([self.domains[word], _ZEROS], self._budget)
            self._fractions[word] = BitParallelNFA(padded, BY_VALUE, self._budget)
        return self._fractions[word]

    def numbers(self, word: NumeralWord) -> BitParallelNFA:
        """Reads the values of the word, with any number of leading zeros."""
        if word not in self._numbers:
            sfa = self.domains[word]
            by_zero = [[to for label, to in out if label & BY_VALUE[0]] for out in sfa.edges]
            stripped = sfa.between(sorted(closure(sfa.initial, by_zero)), sfa.final)
            padded = concatenate([_ZEROS, stripped], self._budget)
            self._numbers[word] = BitParallelNFA(padded, BY_VALUE, self._budget)
        return self._numbers[word]

    def lemmas(self) -> Lemmas:
        """The possible lengths, and which pieces of equal words cannot overlap."""
        lengths = [
            length_set(self.domains[w], self._budget).constraint(w.length) for w in self.words.bases
        ]
        separations = []
        for left, right in self.equations:
            others = self._pieces(right)
            for chars, start, length in self._pieces(left):
                self._budget.spend(STEPS_TO_BUILD_TERM * len(others))
                for other_chars, other_start, other_length in others:
                    if not chars & other_chars:
                        separations.append(_apart(start, length, other_start, other_length))
        return {
            implies(self.guard, all_of(lengths)): "domain-lengths",
            implies(self.guard, all_of(separations)): "disjoint-alphabets",
        }

    def _pieces(self, word: NumeralWord) -> list[tuple[CharSet, Term, Term]]:
        """(alphabet, offset, length) of the pieces, a short literal by single characters."""
        found = []
        for part, offset in placed_parts(word):
            if part.kind == LITERAL and len(part.text) <= _SHORT_LITERAL:
                for index, char in enumerate(part.text):
                    found.append((single(ord(char)), total([offset, integer(index)]), ONE))
            elif part.kind != CONCATENATION:
                found.append((alphabet(self.domains[part]), offset, part.length))
        return found


class CaseSplits:
    """The root case, of the literals that are given, and the others that the solver has chosen."""

    def __init__(
        self, propagation: DomainPropagation, given: list[Term], domains: dict[NumeralWord, SFA]
    ) -> None:
        self.abstraction = propagation.abstraction
        self._propagation = propagation
        self._given = given
        self._budget = propagation.budget
        self.root = Case(self.abstraction, given, TRUE, domains, self._budget)
        self._opened = {TRUE: self.root}
        # The literals that are given or that follow from the root's domains.
        self.settled = dict.fromkeys(given)
        for atom in self.abstraction.memberships:
            for literal in (atom, negate(atom)):
                is_open = atom not in self.settled and negate(atom) not in self.settled
                if is_open and self._is_implied(literal):
                    self.settled[literal] = None

    def find(self, literals: list[Term]) -> Case | None:
        return self._opened.get(all_of(self._choices(literals)))

    def open(self, literals: list[Term]) -> Lemmas:
        """The first lemma about some literals: those that conflict, or else their case's own."""
        choices, given = self._choices(literals), self._given
        domains = self._propagation.domains(given + choices)
        if domains is None:
            for choice in choices:
                fewer = [other for other in choices if other is not choice]
                if self._propagation.domains(given + fewer) is None:
                    choices = fewer
            return {negate(all_of(choices)): "empty-domain"}
        case = Case(self.abstraction, given + choices, all_of(choices), domains, self._budget)
        lemmas = case.lemmas()
        self._opened[case.guard] = case
        return lemmas

    def _choices(self, literals: list[Term]) -> list[Term]:
        choices = [literal for literal in literals if literal not in self.settled]
        return sorted(choices, key=lambda one: atom_of(one).id)

    def _is_implied(self, literal: Term) -> bool:
        with self._budget.at_most(_STEPS_PER_IMPLICATION):
            word, opposite = self._propagation.required_by(negate(literal))
            return not product(self.root.domains[word], opposite, self._budget).final
        return False


def _apart(start: Term, length: Term, other_start: Term, other_length: Term) -> Term:
    is_before = at_most(total([start, length]), other_start)
    is_after = at_most(total([other_start, other_length]), start)
    return any_of([is_before, is_after, equal(length, ZERO), equal(other_length, ZERO)])
