"""Automata over characters as the procedures use them: trimmed, kept small, and cached."""

from __future__ import annotations

from intervals.charset import EMPTY, CharSet, single
from smtlib_frontend.hints import Final, Iterable
from strsolve.base.budget import Budget
from strsolve.languages.algebra.characters import CHARS
from strsolve.languages.automata.operations import product, trim
from strsolve.languages.automata.sfa import SFA, Numbering, from_labels, from_regex
from strsolve.languages.automata.simulation import reduce_by_simulation
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import Node

# Simulation is quadratic: it does not pay for a small automaton, and is given up on a large one.
_REDUCED_SIZES: Final = range(24, 2000)
_REDUCTION_STEPS_PER_STATE: Final = 150


class AnyWord(SFA):
    """All words over a solver's alphabet: a constraint that needs no work."""

    def __init__(self, languages: Languages) -> None:
        super().__init__(languages.algebra, [[(languages.alphabet, 0)]], [0], {0})


def any_word(languages: Languages) -> SFA:
    """Always the same object, since automata are keys of caches."""
    return reduced_nfa_of(languages, languages.everything)


def nfa_of(languages: Languages, node: Node) -> SFA:
    """The trimmed automaton of a regex's partial derivatives."""
    key = ("trimmed", node)
    if key not in languages.automata:
        languages.automata[key] = trim(from_regex(languages, node), languages.budget)
    sfa: SFA = languages.automata[key]
    return sfa


def reduced_nfa_of(languages: Languages, node: Node) -> SFA:
    """`nfa_of`, reduced by simulation. The regex of all words gives an `AnyWord`."""
    key = ("reduced", node)
    if key not in languages.automata:
        languages.automata[key] = (
            AnyWord(languages)
            if node is languages.everything
            else _reduced_if_cheap(nfa_of(languages, node), languages.budget)
        )
    sfa: SFA = languages.automata[key]
    return sfa


def word_automaton(text: str) -> SFA:
    return from_labels(CHARS, [single(ord(char)) for char in text])


def reduced(sfa: SFA, budget: Budget) -> SFA:
    """A trimmed automaton of the same language, made smaller where that is cheap."""
    return _reduced_if_cheap(trim(sfa, budget), budget)


def intersect(left: SFA, right: SFA, budget: Budget) -> SFA:
    """Trimmed, so it has no initial state if it is empty."""
    if isinstance(left, AnyWord) or isinstance(right, AnyWord):
        return trim(right if isinstance(left, AnyWord) else left, budget)
    return reduced(product(left, right, budget), budget)


def states_after(sfa: SFA, words: SFA, budget: Budget) -> list[int]:
    """The states of `sfa` to which some word of `words` leads, nearest first."""
    pairs = Numbering()
    product(sfa, words, budget, pairs)
    return list(dict.fromkeys([state for state, own in pairs.items if own in words.final]))


def letters_from(sfa: SFA, states: Iterable[int]) -> CharSet:
    """The characters on the edges that leave the states."""
    letters = EMPTY
    for label in {label for state in states for label, _ in sfa.edges[state]}:
        letters = letters | label
    return letters


def alphabet(sfa: SFA) -> CharSet:
    return letters_from(sfa, range(sfa.size()))


def _reduced_if_cheap(sfa: SFA, budget: Budget) -> SFA:
    if sfa.size() in _REDUCED_SIZES:
        with budget.at_most(_REDUCTION_STEPS_PER_STATE * sfa.size()):
            return reduce_by_simulation(sfa, budget)
    return sfa
