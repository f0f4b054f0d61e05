"""The transducer of a term, built by its row of the table, and kept."""

from __future__ import annotations

from smtlib_frontend.terms import Term
from strsolve.base.budget import Unsupported
from strsolve.languages.automata.sft import SFT, RegularPreimages, restricted
from strsolve.languages.regex.languages import Languages
from strsolve.solver.operators.table import TRANSDUCTIONS, row_of


def transducer_of(languages: Languages, term: Term) -> SFT | None:
    """The function that `term` applies to its first argument, if the others are constant."""
    function = _function_of(languages, term)
    return function if isinstance(function, SFT) else None


def preimages_of(languages: Languages, term: Term) -> RegularPreimages | None:
    """The same, for a function that is beyond transducers."""
    function = _function_of(languages, term)
    return function if isinstance(function, RegularPreimages) else None


def refusal_among(languages: Languages, terms: list[Term]) -> str:
    """Why the transducer of one of the terms could not be built, if that has been tried."""
    for term in terms:
        if term.op in TRANSDUCTIONS and isinstance(languages.automata.get(_key(term)), str):
            return str(languages.automata[_key(term)])
    return ""


def _key(term: Term) -> object:
    return ("transducer", term.op, term.text, term.number, term.args[1:])


def _function_of(languages: Languages, term: Term) -> object:
    """Or the reason for a refusal."""
    build = row_of(term).transducer
    if build is None:
        return None
    key = _key(term)
    if key not in languages.automata:
        try:
            function = build(languages, term)
            if isinstance(function, SFT):
                function = restricted(function, languages.alphabet)
        except Unsupported as refusal:
            function = str(refusal)
        languages.automata[key] = function
    return languages.automata[key]
