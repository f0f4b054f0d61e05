"""A problem read as a network of string functions, with automata propagated forward.

Forward propagation is that of Kan, "Certified Symbolic Transducer with Applications in String
Solving". Whatever has no place in the network is left out, which can only add models.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import STRING
from smtlib_frontend.terms import Term, string, with_args
from smtlib_frontend.walk import postorder
from strsolve.automata.char_automata import ANY_WORD, intersect, reduced, word_automaton
from strsolve.automata.operations import concatenate, reverse, union
from strsolve.automata.sfa import SFA, from_regex
from strsolve.automata.sft import SFT, image
from strsolve.automata.transductions import transducer_of
from strsolve.procedures.skeleton import is_arithmetic
from strsolve.regex.atoms import membership, through_slices
from strsolve.regex.languages import Languages
from strsolve.regex.node import Node

_FORWARD_STEPS: Final = 300_000


class Network:
    def __init__(self, assertions: list[Term], languages: Languages) -> None:
        self._languages = languages
        self.budget = languages.budget
        self.arithmetic: list[Term] = []
        self.equations: list[Term] = []
        self.disequations: list[Term] = []
        self._memberships: dict[Term, list[Node]] = {}
        self._automata: dict[Node, SFA] = {}
        self._transducers: dict[Term, SFT | None] = {}
        self._conditions: dict[Term, tuple[Term, Node] | None] = {}
        self._forward: dict[Term, SFA] = {}
        for assertion in assertions:
            self._classify(assertion)

    def constrained_terms(self) -> list[Term]:
        return list(self._memberships)

    def asserted(self, term: Term) -> SFA:
        """The values that the term's own memberships allow."""
        return self.automaton(self._languages.intersection(self._memberships.get(term, [])))

    def automaton(self, node: Node) -> SFA:
        if node is self._languages.everything:
            return ANY_WORD
        if node not in self._automata:
            self._automata[node] = reduced(from_regex(self._languages, node), self.budget)
        return self._automata[node]

    def transducer(self, term: Term) -> SFT | None:
        if term not in self._transducers:
            self._transducers[term] = transducer_of(self._languages, term)
        return self._transducers[term]

    def transducer_writing(self, term: Term, replacement: str) -> SFT | None:
        return self.transducer(with_args(term, [*term.args[:2], string(replacement)]))

    def has_open_replacement(self, term: Term) -> bool:
        """Whether a term would be a transducer if its replacement were a literal."""
        if not term.op.startswith("str.replace") or term.args[2].op == "string":
            return False
        return self.transducer_writing(term, "") is not None

    def regular_condition(self, condition: Term, holds: bool) -> tuple[Term, SFA] | None:
        """What an `ite` asks of another term to take a branch, if that is a membership."""
        found = self._membership(condition)
        if found is None:
            return None
        return found[0], self.automaton(found[1] if holds else self._languages.complement(found[1]))

    def inputs(self, term: Term) -> tuple[Term, ...]:
        """The terms whose values give this one's. Any other function counts as a variable."""
        if term.op == "str.++" or term.op == "str.rev":
            return term.args
        if term.op == "str.substr":
            return term.args[:1]
        if term.op == "ite":
            found = self._membership(term.args[0])
            return term.args[1:] if found is None else (*term.args[1:], found[0])
        if self.has_open_replacement(term):
            return term.args[0], term.args[2]
        return term.args[:1] if term.args and self.transducer(term) is not None else ()

    def forward(self, root: Term) -> SFA:
        """A superset of the term's values, exact without sharing, substrings, open replacements."""
        for term in postorder([root], self._forward, self.inputs):
            values = asserted = self.asserted(term)
            with self.budget.at_most(_FORWARD_STEPS):
                values = intersect(self._from_inputs(term), asserted, self.budget)
            self._forward[term] = values
        return self._forward[root]

    def _from_inputs(self, term: Term) -> SFA:
        if term.op == "string":
            return word_automaton(term.text)
        inputs = [self._forward[arg] for arg in self.inputs(term)]
        if not inputs or self.has_open_replacement(term):
            return ANY_WORD
        if term.op == "str.++":
            return concatenate(inputs, self.budget)
        if term.op == "ite":
            return union(inputs[:2])
        if term.op == "str.substr":
            states = list(range(inputs[0].size()))
            return inputs[0].between(states, set(states))
        transducer = self.transducer(term)
        if transducer is None:
            return reverse(inputs[0])
        return reduced(image(transducer, inputs[0], self.budget), self.budget)

    def _membership(self, formula: Term) -> tuple[Term, Node] | None:
        if formula not in self._conditions:
            found = membership(self._languages, formula)
            if found is not None:
                found = through_slices(self._languages, found[0], found[1])
            self._conditions[formula] = found
        return self._conditions[formula]

    def _classify(self, assertion: Term) -> None:
        self.budget.spend(10)
        found = self._membership(assertion)
        atom = assertion.args[0] if assertion.op == "not" else assertion
        if found is not None:
            self._memberships.setdefault(found[0], []).append(found[1])
        elif atom.op == "=" and atom.args[0].sort == STRING:
            (self.equations if atom is assertion else self.disequations).append(atom)
        elif is_arithmetic(assertion):
            self.arithmetic.append(assertion)
