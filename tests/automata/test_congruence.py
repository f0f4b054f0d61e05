from itertools import combinations, product
from random import Random

import pytest

from strsolve.base.budget import Budget, OutOfSteps
from strsolve.languages.automata.congruence import Congruence, SatEntailment, UnitPropagation
from strsolve.languages.automata.formulas import ALL, ANY, StateFormulas
from tests.support.alternating import holds, random_formula


def eager_congruence(budget):
    relation = Congruence(budget)
    relation.pairs_before_sat = 0
    return relation


@pytest.mark.parametrize("seed", range(30))
def test_checks_agree_with_truth_tables(seed):
    rng, budget = Random(seed), Budget()
    formulas = StateFormulas(budget)
    states = [formulas.state(index, False) for index in range(5)]
    solver = SatEntailment(budget)
    incomplete = [
        eager_congruence(budget),
        UnitPropagation(ALL, budget),
        UnitPropagation(ANY, budget),
    ]
    models = [dict(zip(states, values)).get for values in product([False, True], repeat=5)]
    for _ in range(15):
        left, right = (random_formula(rng, formulas, states) for _ in range(2))
        entailed = all(holds(left, model) == holds(right, model) for model in models)
        assert (solver.implies(left, right) and solver.implies(right, left)) == entailed
        assert entailed or not any(check.proves(left, right) for check in incomplete)
        if rng.random() < 0.3:
            models = [model for model in models if holds(left, model) == holds(right, model)]
            solver.assume(left, right)
            for check in incomplete:
                check.add(left, right)


@pytest.mark.parametrize("kind", [ALL, ANY])
def test_unit_propagation_combines_pairs_without_the_sat_solver(kind):
    formulas = StateFormulas(Budget())
    a, b, c, d, e = (formulas.state(name, False) for name in "abcde")
    relation = eager_congruence(formulas.budget)
    for left, right in [(a, b), (c, d), (d, e)]:
        relation.add(left, right)
    assert relation.proves(formulas.combine(kind, [a, c]), formulas.combine(kind, [b, e]))
    assert relation._entailment is None


def test_a_hard_sat_call_stops_at_the_limit():
    budget = Budget()
    formulas = StateFormulas(budget)
    holes = 14
    sits = [[formulas.state((p, h), False) for h in range(holes)] for p in range(holes + 1)]
    all_seated = formulas.all_of([formulas.any_of(pigeon) for pigeon in sits])
    crowded = [formulas.all_of(list(two)) for hole in zip(*sits) for two in combinations(hole, 2)]
    budget.limit = budget.spent + 50_000
    with pytest.raises(OutOfSteps):
        SatEntailment(budget).implies(all_seated, formulas.any_of(crowded))
