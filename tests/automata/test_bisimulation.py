from random import Random

import pytest

from intervals.charset import single, span
from strsolve.base.budget import Budget
from strsolve.languages.automata import alternating
from strsolve.languages.automata.alternating import SAFA
from strsolve.languages.automata.alternating_regex import alternating_from_regex
from strsolve.languages.automata.bisimulation import BisimulationSearch
from strsolve.languages.automata.formulas import StateFormulas
from strsolve.languages.automata.large_loops import emptiness_search
from strsolve.languages.automata.operations import shortest_word
from strsolve.languages.regex.builder import RegexBuilder
from strsolve.languages.regex.derivatives import after
from strsolve.languages.regex.node import UNBOUNDED
from strsolve.languages.regex.search import find_word
from tests.support.alternating import (
    ABC,
    accepts,
    random_formula,
    random_label,
    random_safa,
    states_of,
)


def accepted_word(automaton):
    """Some word of the language, or None if it is empty."""
    return BisimulationSearch(automaton, [(automaton.initial, automaton.formulas.false)]).run()


def distinguishing_word(left, right):
    """A word that exactly one of them accepts, or None if they are equivalent."""
    both, initials = alternating.side_by_side([left, right])
    return BisimulationSearch(both, [(initials[0], initials[1])]).run()


def is_empty(automaton):
    return shortest_word(alternating.reverse_sfa(automaton), Budget()) is None


def in_small_rounds(search, budget):
    rounds, steps = 0, 10
    while True:
        with budget.at_most(steps):
            return search.run()
        rounds += 1
        steps += rounds


@pytest.mark.parametrize("pairs_before_sat", [0, 100])
def test_equivalence_agrees_with_the_reverse_sfa(pairs_before_sat):
    answers = []
    for seed in range(200):
        rng, budget = Random(seed), Budget()
        whole = random_safa(rng, 5, budget)
        states = states_of(whole) or [whole.formulas.true]
        sides = [random_formula(rng, whole.formulas, states) for _ in range(2)]
        left, right = (SAFA(ABC, whole.formulas, side, whole.transitions) for side in sides)
        search = BisimulationSearch(whole, [tuple(sides)])
        search.relation.pairs_before_sat = pairs_before_sat
        word = in_small_rounds(search, budget)
        answers.append(word is None)
        if word is None:
            assert is_empty(alternating.intersection([left, alternating.complement(right)]))
            assert is_empty(alternating.intersection([right, alternating.complement(left)]))
        else:
            assert accepts(left, word) != accepts(right, word)
    assert 20 < sum(answers) < 180


@pytest.mark.parametrize("seed", range(40))
def test_laws_hold(seed):
    automaton = random_safa(Random(seed), 5)
    opposite = alternating.complement(automaton)
    assert distinguishing_word(automaton, alternating.complement(opposite)) is None
    assert accepted_word(alternating.intersection([automaton, opposite])) is None
    assert distinguishing_word(automaton, opposite) == []


def test_the_papers_example_needs_two_pairs():
    formulas = StateFormulas(Budget())
    v, w, x, y, z = (formulas.state(name, True) for name in "vwxyz")
    low, high, middle = single(97), span(98, 99), single(98)
    edges = {
        "v": [(low, formulas.any_of([x, y])), (high, formulas.all_of([z, w]))],
        "w": [(low, z), (high, formulas.all_of([formulas.any_of([y, x]), v]))],
        "x": [(middle, v)],
        "y": [(ABC.top - middle, w)],
        "z": [(ABC.top, v)],
    }
    search = BisimulationSearch(SAFA(ABC, formulas, v, edges.get), [(v, w)])
    search.relation.pairs_before_sat = 0
    assert search.run() is None
    assert search.relation.pairs == [(v, w), (formulas.any_of([x, y]), z)]


def random_regex(rng, regexes, depth):
    if depth == 0:
        return regexes.letter(random_label(rng))
    left, right = (random_regex(rng, regexes, depth - 1) for _ in range(2))
    return rng.choice(
        [
            regexes.concat(left, right),
            regexes.concat(right, left),
            regexes.union([left, right]),
            regexes.intersection([left, right]),
            regexes.complement(left),
            regexes.loop(left, rng.randint(0, 2), rng.choice([2, 3, UNBOUNDED])),
        ]
    )


def test_emptiness_of_regexes_agrees_with_derivative_search():
    answers = []
    for seed in range(200):
        rng, regexes = Random(seed), RegexBuilder(ABC)
        combine = rng.choice([regexes.difference, regexes.symmetric_difference])
        root = combine(random_regex(rng, regexes, 3), random_regex(rng, regexes, 3))
        empty = find_word(regexes, root) is None
        answers.append(empty)
        direct = accepted_word(alternating_from_regex(regexes, root))
        for word in (emptiness_search(regexes, root).run(), direct):
            assert empty if word is None else after(regexes, root, word).nullable
    assert 10 < sum(answers) < 190


def test_an_exponential_automaton_has_a_linear_bisimulation():
    regexes = RegexBuilder(ABC)
    a, b, either = (regexes.letter(label) for label in (single(97), single(98), span(97, 98)))
    blocks = regexes.star(regexes.concat(regexes.star(a), regexes.star(b)))
    left = regexes.sequence([regexes.star(either), a, regexes.loop(either, 40, 40)])
    right = regexes.sequence([blocks, a, *[either] * 40])
    search = emptiness_search(regexes, regexes.symmetric_difference(left, right))
    assert search.run() is None
    assert len(search.relation.pairs) < 100
    assert search.relation._entailment is None
