"""The theorems of Tamm and Veanes, "Theoretical Aspects of Symbolic Automata", as properties."""

from itertools import combinations, product
from random import Random

import pytest

from intervals.charset import single, span
from strsolve.base.budget import Budget, Unsupported
from strsolve.languages.automata import operations
from strsolve.languages.automata.atomic import Atoms
from strsolve.languages.automata.covers import minimal_nfa
from strsolve.languages.automata.minimal import (
    minimal_dfa,
    minimal_dfa_by_reversal,
    minterms_of,
)
from strsolve.languages.automata.operations import determinise, reverse, trim, word_outside
from strsolve.languages.automata.sfa import SFA, from_regex
from strsolve.languages.regex.python_syntax import read_pattern, unicode_regexes
from tests.support.alternating import ABC, random_label, words

BUDGET = Budget()


def is_atomic(sfa, budget):
    """Whether the language of every state is a union of atoms of the automaton's language.

    It is so unless two words of one atom are accepted by different sets of states.
    """
    by_accepting_states = determinise(reverse(sfa), budget)
    by_atom = Atoms(sfa, budget).reversed_dfa
    return operations.product(by_accepting_states, by_atom, budget).size() == by_atom.size()


def canonical_minterms(sfa, budget):
    """The classes of letters that the language cannot tell apart (§4)."""
    return minterms_of(minimal_dfa(sfa, budget))


def random_sfa(seed, size=None):
    rng = Random(seed)
    states = range(size or rng.randint(2, 4))
    edges = [[(random_label(rng), to) for to in states if rng.random() < 0.45] for _ in states]
    return SFA(ABC, edges, rng.sample(states, rng.randint(1, 2)), {rng.choice(states)})


def of_pattern(pattern):
    regexes = unicode_regexes()
    return from_regex(regexes, read_pattern(regexes, pattern))


def includes(larger, smaller):
    return word_outside(smaller, larger, BUDGET) is None


def equivalent(left, right):
    return includes(left, right) and includes(right, left)


def overlap(left, right):
    return trim(operations.product(left, right, BUDGET), BUDGET).size() > 0


def languages(sfa):
    return [sfa.between([state], sfa.final) for state in range(sfa.size())]


def shape(sfa):
    return sfa.edges, sfa.initial, sfa.final


each_sfa = pytest.mark.parametrize("sfa", [random_sfa(seed) for seed in range(30)])


@each_sfa
def test_both_minimisations_give_the_one_minimal_automaton(sfa):
    minimal = minimal_dfa(sfa, BUDGET)
    assert shape(minimal) == shape(minimal_dfa_by_reversal(sfa, BUDGET))
    assert equivalent(minimal, sfa)
    assert not any(equivalent(*pair) for pair in combinations(languages(minimal), 2))


def test_the_minimisations_agree_on_larger_automata():
    for seed in range(100):
        sfa = random_sfa(seed, 7)
        assert shape(minimal_dfa(sfa, BUDGET)) == shape(minimal_dfa_by_reversal(sfa, BUDGET))


@each_sfa
def test_canonical_minterms_are_the_coarsest_and_survive_reversal(sfa):
    canonical = canonical_minterms(sfa, BUDGET)
    assert all(any(not own - block for block in canonical) for own in minterms_of(sfa))
    assert canonical == canonical_minterms(reverse(sfa), BUDGET)


def test_canonical_minterms_forget_the_spelling():
    minterms = canonical_minterms(of_pattern("[a-m]x|[k-z]x"), BUDGET)
    assert minterms[1:] == [span(97, 122) - single(120), single(120)]


@each_sfa
def test_atoms_partition_the_words_by_their_quotients(sfa):
    atoms = Atoms(sfa, BUDGET)
    atomaton = atoms.atomaton()
    for word in words(3):
        (atom,) = [i for i, language in enumerate(languages(atomaton)) if language.accepts(word)]
        inside = [quotient.accepts(word) for quotient in languages(atoms.dfa)]
        assert inside == [bool(mask >> atom & 1) for mask in atoms.quotients]
    assert equivalent(atomaton, sfa)
    assert shape(atoms.reversed_dfa) == shape(minimal_dfa(reverse(sfa), BUDGET))
    generated = atoms.generated([1 << atom for atom in range(atomaton.size())])
    assert shape(generated) == shape(atomaton)


@each_sfa
def test_the_residual_automaton_has_the_prime_quotients(sfa):
    atoms = Atoms(sfa, BUDGET)
    quotients = languages(atoms.dfa)
    primes = []
    for quotient in quotients:
        below = [i for i, q in enumerate(quotients) if q is not quotient and includes(quotient, q)]
        if not includes(atoms.dfa.between(below, atoms.dfa.final), quotient):
            primes.append(quotient)
    residual = atoms.residual_automaton()
    assert equivalent(residual, sfa)
    assert all(equivalent(*pair) for pair in zip(languages(residual), primes, strict=True))


@each_sfa
def test_any_unions_of_atoms_generate_a_sublanguage(sfa):
    atoms, rng = Atoms(sfa, BUDGET), Random(0)
    cover = [rng.getrandbits(atoms.reversed_dfa.size()) for _ in range(3)]
    assert includes(sfa, atoms.generated(cover + atoms.quotients[::2]))


def test_determinising_is_minimal_just_if_the_reverse_is_atomic():
    verdicts = set()
    for sfa in map(random_sfa, range(60)):
        atoms = languages(Atoms(sfa, BUDGET).atomaton())
        pairs = product(languages(sfa), atoms)
        atomic = all(includes(state, atom) or not overlap(state, atom) for state, atom in pairs)
        assert is_atomic(sfa, BUDGET) == atomic
        backwards = reverse(sfa)
        minimal = determinise(backwards, BUDGET).size() == minimal_dfa(backwards, BUDGET).size()
        assert minimal == atomic
        verdicts.add(atomic)
    assert verdicts == {True, False}


@pytest.mark.parametrize("seed", range(60))
def test_the_minimal_nfa_is_no_larger_than_one_it_was_not_shown(seed):
    hidden = trim(random_sfa(seed, 5), BUDGET)
    minimal = minimal_nfa(determinise(hidden, BUDGET), BUDGET)
    assert equivalent(minimal, hidden)
    assert minimal.size() <= hidden.size()
    assert minimal.size() == minimal_nfa(reverse(hidden), BUDGET).size()


def test_the_minimal_nfa_can_beat_both_canonical_ones():
    # Each letter leads to two of w, x, y, z, and so does each of the digits in reverse.
    pairs = ["".join(pair) for pair in combinations("wxyz", 2)]
    forwards = "|".join(f"{letter}[{pair}]" for letter, pair in zip("abcdef", pairs))
    backwards = "|".join(f"[{pair.upper()}]{digit}" for digit, pair in enumerate(pairs))
    sfa = determinise(of_pattern(f"{forwards}|{backwards}"), BUDGET)
    atoms = Atoms(sfa, BUDGET)
    assert atoms.residual_automaton().size() == trim(atoms.atomaton(), BUDGET).size() == 12
    assert minimal_nfa(sfa, BUDGET).size() == 10


def test_beyond_its_budget_the_search_says_what_it_knows():
    with pytest.raises(Unsupported, match=r"gave up after 100 steps.* at most 8 states"):
        minimal_nfa(of_pattern("[ab]*a[ab]{6}"), BUDGET, 100)
