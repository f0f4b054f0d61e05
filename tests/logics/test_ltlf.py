import random
import shutil

import pytest

from strsolve.logics.ltlf import distinguishing_trace, satisfying_trace
from strsolve.logics.trace_semantics import holds_on_finite_trace
from tests.support.logic_formulas import (
    distribution_ltl,
    ltlf_in_mona,
    random_temporal,
)
from tests.support.logic_oracles import mona_verdict
from tests.support.temporal import Temporal, traces

pytestmark = pytest.mark.usefixtures("with_and_without_short_words")


def witness(text, **sorts):
    logic = Temporal(finite=True, **sorts)
    return satisfying_trace(logic.parse(text), logic.sequences)


@pytest.mark.parametrize(
    ("left", "right", "same"),
    [
        ("G F a", "F G a", True),
        ("G X 1", "0", True),
        ("G WX 1", "1", True),
        ("F WX 0", "1", True),
        ("!X a", "WX !a", True),
        ("!X a", "X !a", False),
        ("X[!] a", "X a", True),
        ("a U b", "b | a & X(a U b)", True),
        ("a R b", "b & (a | WX(a R b))", True),
        ("a R b", "b & (a | X(a R b))", False),
        ("G[1:2] a", "WX a & WX WX a", True),
        ("G(a <-> X !a) & G(!a <-> X a)", "0", True),
        (distribution_ltl(10), "1", True),
    ],
)
def test_equivalence(left, right, same):
    logic = Temporal(finite=True)
    trace = distinguishing_trace(logic.parse(left), logic.parse(right), logic.sequences)
    assert (trace is None) == same


def test_predicates_of_a_theory():
    assert witness('F "(< x 0)" & G "(= x (str.len s))"', x="Int", s="String") is None
    assert len(witness('"(< x 0)" & F "(< 5 x)"', x="Int")) >= 2


def test_unsatisfiable_formulas_hold_of_no_short_trace():
    """Witnesses are checked as they are found."""
    logic, short, refuted = Temporal(finite=True), list(traces(3)), 0
    for seed in range(150):
        rng = random.Random(seed)
        tree = logic.parse(
            " & ".join(f"({random_temporal(rng, 4, finite=True, atoms='ab')})" for _ in "ab")
        )
        if satisfying_trace(tree, logic.sequences) is None:
            refuted += 1
            assert not any(holds_on_finite_trace(tree, t, logic.sequences) for t in short), seed
    assert 15 < refuted < 135


@pytest.mark.skipif(shutil.which("mona") is None, reason="MONA is not installed")
def test_against_mona(tmp_path):
    for seed in range(40):
        text = random_temporal(random.Random(seed), 3 + seed % 10, finite=True)
        program = ltlf_in_mona(Temporal(finite=True).parse(text))
        _, example, counterexample = mona_verdict(program, tmp_path)
        assert (witness(text) is None) == (example is None), text
        assert (witness(f"!({text})") is None) == (counterexample is None), text


@pytest.mark.parametrize("pattern", ["G F p{0}", "X F p{0}", "G(r{0} -> X F g{0}) & r{0}"])
def test_independent_obligations_are_not_multiplied_out(pattern):
    logic = Temporal(finite=True)
    logic.budget.limit = 100_000
    tree = logic.parse(" & ".join(pattern.format(i) for i in range(30)))
    assert satisfying_trace(tree, logic.sequences) is not None
