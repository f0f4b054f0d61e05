import random

import pytest

from strsolve.base.budget import Budget
from strsolve.languages.algebra.propositions import Propositions
from strsolve.languages.automata.buchi import (
    AlternatingBuchi,
    Buchi,
    eliminate_alternation,
    product,
)
from strsolve.languages.automata.buchi_emptiness import Lasso, find_lasso
from tests.support.buchi import accepts, alternating_accepts, remembering

ALGEBRA = Propositions(Budget())
P, Q = ALGEBRA.variable(0), ALGEBRA.variable(1)
GUARDS = [P, ~P, Q, P & ~Q, P | Q, ALGEBRA.top, ALGEBRA.top]
LETTERS = [frozenset(members) for members in ([], [0], [1], [0, 1])]


def random_lasso(rng):
    return Lasso(
        rng.choices(LETTERS, k=rng.randint(0, 2)), rng.choices(LETTERS, k=rng.randint(1, 3))
    )


def random_alternating(rng, widths=(0, 1, 1, 1, 2, 2, 2, 2, 3)):
    def conjunction():
        return sum(1 << state for state in rng.sample(range(4), rng.choice(widths)))

    terms = [
        {conjunction(): rng.choice(GUARDS) for _ in range(rng.randint(1, 3))} for _ in range(4)
    ]
    accepting = set(rng.sample(range(4), rng.randint(1, 3)))
    return AlternatingBuchi(ALGEBRA, [conjunction()], terms.__getitem__, accepting.__contains__)


@pytest.mark.parametrize("batch", [1, 64])
def test_elimination_keeps_the_language_and_emptiness_finds_a_word(batch, monkeypatch):
    monkeypatch.setattr("strsolve.languages.automata.buchi._BATCH", batch)
    outcomes = set()
    for seed in range(250):
        rng = random.Random(seed)
        alternating = random_alternating(rng)
        automaton = remembering(eliminate_alternation(alternating, Budget()))
        word = find_lasso(automaton, Budget())
        assert word is None or alternating_accepts(alternating, word), seed
        for lasso in (random_lasso(rng) for _ in range(6)):
            expected = alternating_accepts(alternating, lasso)
            assert accepts(automaton, lasso) == expected, seed
            assert word is not None or not expected, seed
            outcomes.add((expected, word is None))
    assert len(outcomes) == 3


@pytest.mark.parametrize("first_seed", [0, 1000])
def test_product_is_the_intersection_and_at_most_four_times_the_pairs(first_seed):
    for seed in range(first_seed, first_seed + 40):
        rng, budget = random.Random(seed), Budget()
        left, right = (eliminate_alternation(random_alternating(rng, [1]), budget) for _ in "lr")
        both = remembering(product(left, right, budget))
        pairs = left.explored(budget).size() * right.explored(budget).size()
        assert both.explored(budget).size() <= 4 * pairs
        for lasso in (random_lasso(rng) for _ in range(6)):
            assert accepts(both, lasso) == (accepts(left, lasso) and accepts(right, lasso)), seed


def test_example_5_1_has_three_states_thanks_to_state_reduction():
    q0, q1, q2 = 1, 2, 4
    terms = [{q2 | q0: P, q1 | q0: ~P}, {0: P, q1: ~P}, {q2: P, 0: ~P}]
    alternating = AlternatingBuchi(ALGEBRA, [q0], terms.__getitem__, lambda state: state == 0)
    automaton = eliminate_alternation(alternating, Budget())
    s0, s1, s2 = (0, q0), (q1, q0), (q2, q0)
    assert automaton.initial == [s0]
    assert set(automaton.successors(s0)) == {(P, s2), (~P, s1)}
    assert set(automaton.successors(s1)) == {(P, s0), (~P, s1)}
    assert set(automaton.successors(s2)) == {(P, s2), (~P, s0)}


def test_emptiness_explores_no_further_than_it_must():
    endless = Buchi(ALGEBRA, [0], lambda n: [(P, n + 1), (~P, n // 2)], lambda n: n == 3000)
    lasso = find_lasso(endless, Budget(steps=100_000))
    assert len(lasso.prefix) == 3000


def test_an_accepting_state_outside_every_cycle_is_not_enough():
    edges = {0: [(P, 0), (P, 1), (P, 2)], 1: [(P, 2)], 2: [(P, 2)]}
    assert find_lasso(Buchi(ALGEBRA, [0], edges.get, lambda state: state == 1), Budget()) is None
