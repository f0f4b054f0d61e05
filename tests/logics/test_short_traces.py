import random

import pytest

from strsolve.logics.short_traces import short_finite_trace, short_lasso
from strsolve.logics.trace_semantics import holds_on_finite_trace, holds_on_lasso
from tests.support.logic_formulas import random_temporal
from tests.support.temporal import Temporal, lassos, traces


def length(word):
    return len(word) if isinstance(word, list) else len(word.prefix + word.cycle)


@pytest.mark.parametrize("finite", [False, True])
def test_all_at_once_finds_as_short_a_trace_as_one_by_one(finite):
    search = short_finite_trace if finite else short_lasso
    holds = holds_on_finite_trace if finite else holds_on_lasso
    words, lengths = list(traces(3) if finite else lassos(3)), set()
    for seed in range(150):
        logic, rng = Temporal(finite), random.Random(seed)
        parts = [random_temporal(rng, 4, seed % 2 and not finite, finite, "ab") for _ in range(3)]
        tree = logic.parse(" & ".join(f"({part})" for part in parts))
        expected = next((word for word in words if holds(tree, word, logic.sequences)), None)
        found = search(tree, logic.sequences)
        assert (found and length(found)) == (expected and length(expected)), parts
        assert found is None or holds(tree, found, logic.sequences), parts
        lengths.add(found and length(found))
    assert lengths == {None, 1, 2, 3}


def test_predicates_are_not_taken_for_independent():
    logic = Temporal(x="Int")
    assert short_lasso(logic.parse('"(< x 0)" & "(> x 0)"'), logic.sequences) is None
