from random import Random

import pytest

from strsolve.solver.procedures.regular import Regular
from tests.support.alone import answer_alone


def wildcards(rng, ending):
    words = ["".join(rng.choices("abc", k=6)) for _ in range(40)]
    parts = [f're.all (str.to_re "{word}")' for word in words]
    return f'(re.++ {" ".join(parts)} re.all (str.to_re "{ending}") re.allchar)'


@pytest.mark.parametrize(("endings", "answer"), [("xy", "unsat"), ("xx", "sat")])
def test_patterns_are_searched_from_their_ends_too(endings, answer):
    """From the front, the refutation would visit the whole product."""
    rng = Random(1)
    members = [f"(assert (str.in_re s {wildcards(rng, ending)}))" for ending in endings]
    script = "(declare-const s String)" + "".join(members)
    assert answer_alone(Regular, script, steps=150_000, first_round=3000) == answer
