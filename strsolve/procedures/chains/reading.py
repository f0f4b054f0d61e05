"""What a problem says about the chains of transducers over one input term."""

from __future__ import annotations

from smtlib_frontend.operators import REGLAN, STRING
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.automata.operations import trim
from strsolve.automata.sfa import from_regex
from strsolve.automata.sft import SFT, from_automaton
from strsolve.procedures.chains.links import inner_of, link_transducer
from strsolve.procedures.interface import Problem
from strsolve.regex.atoms import membership
from strsolve.regex.node import Node


class Comparison:
    """Two tracks whose texts must be equal, or must differ."""

    def __init__(self, left: int, right: int, is_equal: bool) -> None:
        self.left = left
        self.right = right
        self.is_equal = is_equal


class Network:
    """Transducers that each read the input or the output of an earlier one.

    Text 0 is the input, and text i + 1 is what `stages[i]`, a (text read, transducer), writes. A
    membership is a stage that writes nothing. The tracks are the texts that are compared or
    measured.
    """

    def __init__(self, problem: Problem, source: Term, origins: dict[Term, Term]) -> None:
        self.source = source
        self.stages: list[tuple[int, SFT]] = []
        self.comparisons: list[Comparison] = []
        # The number of each track's text, by term.
        self.tracks: dict[Term, int] = {}
        # The other assertions. Arithmetic decides their skeleton.
        self.rest: list[Term] = []
        self._languages = problem.context.languages
        chained = {term for term, origin in origins.items() if origin is source}
        tracked: dict[Term, int] = {}
        allowed: dict[Term, list[Node]] = {}
        for assertion in problem.assertions:
            sides = _compared(assertion, origins)
            if sides and sides[0] in chained:
                left, right = [tracked.setdefault(side, len(tracked)) for side in sides]
                self.comparisons.append(Comparison(left, right, assertion.op == "="))
                continue
            found = membership(self._languages, assertion)
            if found is not None and found[0] in chained:
                allowed.setdefault(found[0], []).append(found[1])
            else:
                self.rest.append(assertion)
        rest = postorder(self.rest, (), lambda term: () if term.op == "str.len" else term.args)
        measured = [term.args[0] for term in rest if term.op == "str.len"]
        for term in measured:
            if term in chained:
                tracked.setdefault(term, len(tracked))
        texts = self._add_stages([*tracked, *allowed], allowed)
        self.tracks = {term: texts[term] for term in tracked}
        self.is_exact = (
            source.op == "var"
            and all(term in chained for term in measured)
            and all(term.sort != STRING and term.sort != REGLAN for term in rest)
        )

    def _add_stages(self, terms: list[Term], allowed: dict[Term, list[Node]]) -> dict[Term, int]:
        languages = self._languages
        texts: dict[Term, int] = {}
        for term in postorder(terms, (), inner_of):
            languages.budget.spend(20)
            texts[term] = 0
            if term is not self.source:
                self.stages.append((texts[inner_of(term)[0]], link_transducer(languages, term)))
                texts[term] = len(self.stages)
            if term in allowed:
                words = from_regex(languages, languages.intersection(allowed[term]))
                self.stages.append((texts[term], from_automaton(trim(words, languages.budget), ())))
        return texts


def networks_of(problem: Problem) -> list[Network]:
    """One for each term that two compared chains start from."""
    origins: dict[Term, Term] = {}
    for term in problem.subterms:
        if term.sort == STRING and term.op != "string":
            inner = inner_of(term)
            origins[term] = origins[inner[0]] if inner else term
    problem.context.budget.spend(len(problem.subterms))
    pairs = [_compared(assertion, origins) for assertion in problem.assertions]
    sources = dict.fromkeys([origins[sides[0]] for sides in pairs if sides])
    return [Network(problem, source, origins) for source in sources]


def _compared(literal: Term, origins: dict[Term, Term]) -> tuple[Term, ...]:
    """The sides of an equation or disequation between chains over one term."""
    atom = literal.args[0] if literal.op == "not" else literal
    if atom.op != "=" or atom.args[0] not in origins:
        return ()
    return atom.args if origins[atom.args[0]] is origins.get(atom.args[1]) else ()
