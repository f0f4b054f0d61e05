"""Scripts in which features meet, shrunk from what `scripts/fuzz_crossed.py` found."""

import pytest

from strsolve import run


@pytest.mark.parametrize(
    "claim, fewest",
    [
        ("(not (forall ((y U)) (= y u)))", 2),
        ("(exists ((x U) (y U)) (distinct x y u))", 3),
        ("(distinct (store ((as const (Array U Int)) 0) u 1) ((as const (Array U Int)) 1))", 2),
    ],
)
@pytest.mark.parametrize("check", ["(assert {})(check-sat)", "(check-sat-assuming ({}))"])
def test_a_model_declares_the_elements_that_no_symbol_names(claim, fewest, check):
    answer, model = run(f"(declare-sort U 0)(declare-const u U){check.format(claim)}(get-model)")
    assert answer == "sat" and model.count("(declare-fun U!val!") >= fewest
