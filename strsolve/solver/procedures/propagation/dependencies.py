"""The dependency graph of a problem's string terms, and forward propagation along it.

Forward propagation is that of Kan, "Certified Symbolic Transducer with Applications in String
Solving". Whatever has no place in the graph is left out, which can only add models.
"""

from __future__ import annotations

from smtlib_frontend.build import atom_of
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import STRING
from smtlib_frontend.terms import Term, string, with_args
from smtlib_frontend.walk import postorder
from strsolve.base.budget import STEPS_TO_BUILD_TERM
from strsolve.languages.automata.char_automata import (
    any_word,
    intersect,
    reduced,
    reduced_nfa_of,
    word_automaton,
)
from strsolve.languages.automata.operations import concatenate, reverse, union
from strsolve.languages.automata.sfa import SFA
from strsolve.languages.automata.sft import SFT, RegularPreimages, image
from strsolve.languages.regex.atoms import membership, through_slices
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import Node
from strsolve.solver.operators.table import REPLACEMENTS
from strsolve.solver.operators.transductions import preimages_of, transducer_of
from strsolve.solver.procedures.skeleton import is_arithmetic

# An image that takes longer is replaced by the term's own memberships.
_STEPS_PER_IMAGE: Final = 300_000


class DependencyGraph:
    """A term depends on its `inputs`. One without inputs is a literal, or counts as a variable."""

    def __init__(self, assertions: list[Term], languages: Languages) -> None:
        self._languages = languages
        self.budget = languages.budget
        self.alphabet = languages.alphabet
        self.any_word = any_word(languages)
        self._as_memberships: dict[Term, tuple[Term, Node] | None] = {}
        self._images: dict[Term, SFA] = {}
        self.memberships: dict[Term, list[Node]] = {}
        self.equations: list[Term] = []
        # The equations that are asserted to be false.
        self.disequations: list[Term] = []
        self.arithmetic: list[Term] = []
        for assertion in assertions:
            self.budget.spend(STEPS_TO_BUILD_TERM)
            atom, found = atom_of(assertion), self._membership(assertion)
            if found is not None:
                self.memberships.setdefault(found[0], []).append(found[1])
            elif atom.op == "=" and atom.args[0].sort == STRING:
                (self.equations if atom is assertion else self.disequations).append(atom)
            elif is_arithmetic(assertion):
                self.arithmetic.append(assertion)

    def asserted(self, term: Term) -> SFA:
        """The values that the term's own memberships allow."""
        nodes = self.memberships.get(term, [])
        return reduced_nfa_of(self._languages, self._languages.intersection(nodes))

    def transducer(self, term: Term) -> SFT | None:
        return transducer_of(self._languages, term)

    def preimages(self, term: Term) -> RegularPreimages | None:
        return preimages_of(self._languages, term)

    def stops_costs(self, term: Term) -> bool:
        """Whether the term's costs are taken to be those of any word that it may be."""
        if not self.inputs(term) or self.has_unknown_replacement(term):
            return True
        return self.preimages(term) is not None

    def transducer_writing(self, term: Term, replacement: str) -> SFT | None:
        """The transducer of a replace term, with a literal as its replacement."""
        return self.transducer(with_args(term, [*term.args[:2], string(replacement)]))

    def has_unknown_replacement(self, term: Term) -> bool:
        """Whether a term would be a transduction if its replacement were a literal."""
        if term.op not in REPLACEMENTS or term.args[2].op == "string":
            return False
        return self.transducer_writing(term, "") is not None

    def regular_condition(self, condition: Term, holds: bool) -> tuple[Term, SFA] | None:
        """What an `ite` asks of another term to take a branch, if that is a membership."""
        found = self._membership(condition)
        if found is None:
            return None
        node = found[1] if holds else self._languages.complement(found[1])
        return found[0], reduced_nfa_of(self._languages, node)

    def inputs(self, term: Term) -> tuple[Term, ...]:
        if term.op == "str.++" or term.op == "str.rev":
            return term.args
        if term.op == "str.substr":
            return term.args[:1]
        if term.op == "ite":
            found = self._membership(term.args[0])
            return term.args[1:] if found is None else (*term.args[1:], found[0])
        if self.has_unknown_replacement(term):
            return term.args[0], term.args[2]
        is_function = self.transducer(term) is not None or self.preimages(term) is not None
        return term.args[:1] if is_function else ()

    def forward(self, root: Term) -> SFA:
        """A superset of the term's values.

        It is exact without shared variables, substrings and unknown replacements.
        """
        for term in postorder([root], self._images, self.inputs):
            values = asserted = self.asserted(term)
            with self.budget.at_most(_STEPS_PER_IMAGE):
                values = intersect(self._image_of_inputs(term), asserted, self.budget)
            self._images[term] = values
        return self._images[root]

    def _image_of_inputs(self, term: Term) -> SFA:
        if term.op == "string":
            return word_automaton(term.text)
        inputs = [self._images[arg] for arg in self.inputs(term)]
        if not inputs or self.has_unknown_replacement(term):
            return self.any_word
        if term.op == "str.++":
            return concatenate(inputs, self.budget)
        if term.op == "ite":
            return union(inputs[:2])
        if term.op == "str.substr":
            states = list(range(inputs[0].size()))
            return inputs[0].between(states, set(states))
        function = self.preimages(term)
        if function is not None:
            return reduced(function.image(inputs[0]), self.budget)
        transducer = self.transducer(term)
        if transducer is None:
            return reverse(inputs[0])
        return reduced(image(transducer, inputs[0], self.budget), self.budget)

    def _membership(self, formula: Term) -> tuple[Term, Node] | None:
        if formula not in self._as_memberships:
            found = membership(self._languages, formula)
            if found is not None:
                found = through_slices(self._languages, found[0], found[1])
            self._as_memberships[formula] = found
        return self._as_memberships[formula]
