from random import Random

import pytest

from strsolve.base.budget import Budget
from strsolve.languages.regex.languages import Languages
from strsolve.solver.procedures.positions.procedure import Positions
from strsolve.solver.procedures.positions.strides import length_stride
from tests.support.alone import answer_alone
from tests.support.regexes import random_regex


def test_every_word_has_a_length_in_the_stride():
    languages, steps = Languages(), set()
    for seed in range(1000):
        node, words = random_regex(Random(seed), languages)
        base, step = length_stride(node, Budget())
        steps.add(step)
        assert all((len(w) - base) % step == 0 if step else len(w) == base for w in words), seed
    assert steps >= {0, 1, 2}


@pytest.mark.parametrize(
    ("regex", "length", "expected"),
    [
        ('((_ re.loop 1 1000000) (str.to_re "ab"))', "(+ (* 2 n) 1)", "unsat"),
        ('(re.++ re.allchar ((_ re.loop 9 1000000) (re.+ (str.to_re "abc"))))', "(* 3 n)", "unsat"),
        ('((_ re.loop 1 1000000) (str.to_re "abcde"))', "(+ (* 7 n) 1)", "sat"),
    ],
)
def test_a_residue_of_a_large_loop_takes_no_automaton(regex, length, expected):
    script = f"""(declare-const x String) (declare-const n Int)
        (assert (str.in_re x {regex})) (assert (= (str.len x) {length}))"""
    assert answer_alone(Positions, script, steps=200_000) == expected
