"""Calls whose regex depends on variables. Each failure fixes the regex for the values tried."""

from __future__ import annotations

from smtlib_frontend.build import all_of, equal, implies
from smtlib_frontend.hints import Callable
from smtlib_frontend.terms import TRUE, Term, with_args
from smtlib_frontend.walk import substitute, variables
from strsolve.base.model import Model, Value, as_term
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.unfolding import unfolding
from strsolve.solver.procedures.positions.candidate import CandidateModel, LazyConstraint
from strsolve.solver.procedures.positions.strings import SymbolicString
from strsolve.solver.rewrite.concrete import value_of
from strsolve.solver.rewrite.rewriter import Rewriter


class OpenRegexCall(LazyConstraint):
    """A membership or a regex replacement. `terms` stand for it and its variables in the skeleton.

    `result` is None for a membership. `encode` turns a formula into one of the skeleton, and
    `read` gives an encoded term's value in a candidate model.
    """

    def __init__(
        self,
        call: Term,
        terms: list[Term],
        result: SymbolicString | None,
        encode: Callable[[Term], Term],
        read: Callable[[Term, CandidateModel], Value],
        languages: Languages,
    ) -> None:
        super().__init__(TRUE, terms)
        self._call = call
        self._variables = variables([call])
        self._result = result
        self._encode = encode
        self._read = read
        self._languages = languages
        self._is_unfolded = result is not None

    def guess(self, candidate: CandidateModel) -> None:
        if self._result is not None:
            expected = str(self._expected(candidate))
            if len(expected) == candidate.layout(self._result).length:
                candidate.suggest(self, self._result, 0, expected)

    def is_met(self, candidate: CandidateModel) -> bool:
        return self._read(self._call, candidate) == self._expected(candidate)

    def refine(self, candidate: CandidateModel) -> None:
        call, regex = self._call, self._call.args[1]
        values = {v: as_term(self._read(v, candidate)) for v in variables([regex])}
        instance = with_args(call, [call.args[0], substitute(regex, values), *call.args[2:]])
        premises = all_of([equal(variable, value) for variable, value in values.items()])
        conclusion = equal(call, Rewriter(self._languages).rewrite(instance))
        lemmas = {"regex-instance": implies(premises, conclusion)}
        if not self._is_unfolded:
            lemmas["regex-unfolding"] = unfolding(call)
        for name, lemma in lemmas.items():
            candidate.skeleton.define(name, self.terms[0], self._encode(lemma))
        self._is_unfolded = True

    def _expected(self, candidate: CandidateModel) -> Value:
        model = Model({v: self._read(v, candidate) for v in self._variables})
        return value_of(self._call, model, self._languages)
