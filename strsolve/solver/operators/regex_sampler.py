"""Samples of the words of regexes, as far as they come cheaply."""

from __future__ import annotations

from smtlib_frontend.build import atom_of
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term
from strsolve.base.budget import Unsupported
from strsolve.languages.algebra.characters import codes_of
from strsolve.languages.regex.derivatives import after
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import Node
from strsolve.solver.operators.sampler import Sampler

_STEPS_PER_WORD: Final = 3000


class RegexSampler:
    def __init__(self, assertions: list[Term], sampler: Sampler, languages: Languages) -> None:
        self._sampler = sampler
        self._languages = languages
        self._witnesses: dict[Node, str | None] = {}
        # What the asserted memberships allow of a term.
        self._domains: dict[Term, Node] = {}
        for assertion in assertions:
            atom = atom_of(assertion)
            if atom.op == "str.in_re":
                try:
                    node = self._language(atom.args[1], atom is assertion)
                except Unsupported:
                    continue
                known = self._domains.get(atom.args[0], languages.everything)
                self._domains[atom.args[0]] = languages.intersection([known, node])

    def first(self, variable: Term) -> str:
        domain = self._domains.get(variable)
        return "" if domain is None else self._witness(domain) or ""

    def near(self, text: str, regex: Term, member: bool) -> str | None:
        """A word in or outside a ground regex, which often shares its start with the text."""
        node = self._language(regex, member)
        front = text[: self._sampler.below(len(text) + 1)] if self._sampler.one_in(2) else ""
        front += self._sampler.word() if self._sampler.one_in(3) else ""
        self._languages.budget.spend(len(front))
        rest = self._witness(after(self._languages, node, codes_of(front)))
        return self._witness(node) if rest is None else front + rest

    def resized(self, term: Term, text: str, size: int) -> str:
        languages, sampler = self._languages, self._sampler
        domain = self._domains.get(term)
        if domain is not None and not sampler.one_in(3):
            exact = languages.loop(languages.any_letter, size, size)
            word = self._witness(languages.intersection([domain, exact]))
            if word is not None:
                return word
        shared = min(size, len(text))
        cut = sampler.below(shared + 1) if sampler.one_in(3) else shared
        return text[:cut] + sampler.padding(size - len(text)) + text[len(text) - shared + cut :]

    def _language(self, regex: Term, member: bool) -> Node:
        node = self._languages.of(regex)
        return node if member else self._languages.complement(node)

    def _witness(self, node: Node) -> str | None:
        if node not in self._witnesses:
            found = None
            with self._languages.budget.at_most(_STEPS_PER_WORD):
                found = self._languages.witness(node)
            self._witnesses[node] = found
        return self._witnesses[node]
