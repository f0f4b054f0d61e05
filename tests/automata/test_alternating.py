from random import Random

import pytest

from intervals.charset import single
from strsolve.base.budget import Budget
from strsolve.languages.automata import alternating
from strsolve.languages.automata.alternating import SAFA
from strsolve.languages.automata.formulas import StateFormulas
from strsolve.languages.automata.sfa import from_labels
from tests.support.alternating import (
    ABC,
    LETTERS,
    accepts,
    accepts_by_steps,
    random_safa,
    states_of,
    words,
)

WORDS = words(3)


@pytest.mark.parametrize("seed", range(40))
def test_operations_follow_the_definition(seed):
    rng = Random(seed)
    first, second = random_safa(rng), random_safa(rng)
    union = alternating.union([first, second])
    intersection = alternating.intersection([first, second])
    complement = alternating.complement(first)
    same = [first, alternating.normalise(first), alternating.prune(first)]
    reversed_dfa = alternating.reverse_sfa(first)
    for word in WORDS:
        in_first, in_second = accepts(first, word), accepts(second, word)
        assert [accepts_by_steps(automaton, word) for automaton in same] == [in_first] * 3
        assert accepts_by_steps(union, word) == (in_first or in_second)
        assert accepts_by_steps(intersection, word) == (in_first and in_second)
        assert accepts_by_steps(complement, word) != in_first
        assert reversed_dfa.accepts(word[::-1]) == in_first
    assert len(states_of(union)) <= len(states_of(first)) + len(states_of(second))
    assert len(states_of(complement)) <= len(states_of(first))


@pytest.mark.parametrize("seed", range(20))
def test_normal_guards_partition_the_letters(seed):
    normal = alternating.normalise(random_safa(Random(seed)))
    for state in states_of(normal):
        for letter in LETTERS:
            assert sum(letter in guard for guard, _ in normal.edges(state)) == 1


def test_pruning_keeps_a_state_that_reaches_only_true():
    formulas = StateFormulas(Budget())
    waiting, stuck = formulas.state("waiting", False), formulas.state("stuck", False)
    edges = {"waiting": [(single(97), formulas.true)], "stuck": [(ABC.top, stuck)]}
    pruned = alternating.prune(SAFA(ABC, formulas, formulas.any_of([waiting, stuck]), edges.get))
    assert [state.state for state in states_of(pruned)] == [waiting]
    assert accepts_by_steps(pruned, [97, 98])


def test_an_sfa_is_an_safa():
    automaton = alternating.from_sfa(from_labels(ABC, [single(97), ABC.top]), Budget())
    assert [word for word in WORDS if accepts_by_steps(automaton, word)] == [
        (97, 97),
        (97, 98),
        (97, 99),
    ]


def test_a_deep_formula_needs_no_recursion():
    formulas = StateFormulas(Budget())
    deep = formulas.state(0, True)
    for index in range(1, 3000):
        deep = formulas.combine(1 + index % 2, [deep, formulas.state(index, index % 2 == 0)])
    automaton = SAFA(ABC, formulas, deep, lambda n: [(ABC.top, formulas.state(n, n % 2 == 0))])
    assert accepts_by_steps(automaton, [97])
    assert not accepts_by_steps(alternating.complement(automaton), [97])
