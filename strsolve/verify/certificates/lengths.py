"""Lemmas on the lengths of a language's words."""

from __future__ import annotations

from smtlib_frontend.terms import make
from strsolve.languages.automata.lengths import length_set
from strsolve.verify.certificates.abstraction import QuerySolver
from strsolve.verify.certificates.automata import sfa_of
from strsolve.verify.certificates.case import StringCase, StringClass


def bound_lengths_of_inputs(case: StringCase, model: QuerySolver) -> None:
    """Those of the strings that have no definition, whose automata are the smallest."""
    _bound_lengths([own for own in case.classes.values() if not own.definitions], case, model)


def bound_lengths(case: StringCase, model: QuerySolver) -> None:
    _bound_lengths(list(case.classes.values()), case, model)


def _bound_lengths(classes: list[StringClass], case: StringCase, model: QuerySolver) -> None:
    """Where the model gives a string a length that its language lacks, says which it has."""
    lemmas = case.lemmas
    model.fetch([make("str.len", own.member) for own in classes])
    for own in classes:
        term = own.representative
        # The solver adds up the lengths of a plain concatenation by itself.
        is_plain = not own.predicates and [one.op for one in own.definitions] in ([], ["str.++"])
        if is_plain or term.op == "string":
            continue
        language = case.language(term)
        if language not in lemmas.lengths:
            lemmas.lengths[language] = length_set(sfa_of(language, lemmas), lemmas.budget)
        lengths = lemmas.lengths[language]
        if model.value(make("str.len", own.member)) not in lengths:
            case.refute(term, make("not", lengths.constraint(make("str.len", term))))
