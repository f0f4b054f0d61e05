"""The checker's languages as the solver's automata, and back as atoms."""

from __future__ import annotations

from intervals.charset import CharSet
from smtlib_frontend.terms import Term, make, string
from strsolve.languages.algebra.base import set_bits
from strsolve.languages.automata.minimal import minimal_dfa
from strsolve.languages.automata.operations import trim
from strsolve.languages.automata.sfa import SFA, crawl
from strsolve.verify.certificates.lemmas import AutomatonText, LemmaStore
from strsolve_check.languages import Language


def charset_of(letters: int, lemmas: LemmaStore) -> CharSet:
    bounds = set_bits(letters ^ (letters << 1))
    return CharSet((*bounds, lemmas.table.last_character + 1) if letters < 0 else tuple(bounds))


def sfa_of(language: Language, lemmas: LemmaStore) -> SFA:
    """Without dead states."""
    if language not in lemmas.sfas:
        sfa = crawl(
            lemmas.algebra,
            [language],
            lambda state: [(charset_of(a, lemmas), rest) for a, rest in lemmas.table.moves(state)],
            lambda state: state.shortest == 0,
            lemmas.budget,
        )
        lemmas.sfas[language] = trim(sfa, lemmas.budget)
    return lemmas.sfas[language]


def membership(subject: Term, sfa: SFA, lemmas: LemmaStore) -> Term:
    """An atom for the language, the same whichever automaton of it is given."""
    dfa = trim(minimal_dfa(sfa, lemmas.budget), lemmas.budget)
    if not dfa.initial:
        return make("str.in_re", subject, make("re.none"))
    dfa = crawl(
        lemmas.algebra,
        dfa.initial,
        lambda state: sorted(dfa.edges[state], key=lambda edge: edge[0].bounds),
        dfa.final.__contains__,
        lemmas.budget,
    )
    moves = [
        (source, low, high, target)
        for source, edges in enumerate(dfa.edges)
        for label, target in edges
        for low, high in label.ranges()
    ]
    is_path = all(move == (i, move[1], move[1], i + 1) for i, move in enumerate(moves))
    if is_path and dfa.final == {len(moves)}:
        return make("=", subject, string("".join([chr(move[1]) for move in moves])))
    return make("str.in_re", subject, lemmas.automaton(AutomatonText(sorted(dfa.final), moves)))
