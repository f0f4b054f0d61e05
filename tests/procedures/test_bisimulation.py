import pytest

from smtlib_frontend.parser import parse_assertions
from strsolve.base.model import Sat, Unsat
from strsolve.pattern import Regex
from strsolve.solver.engine import Engine

FORMS = [
    "(assert (distinct {0} {1}))",
    "(declare-const x String) (assert (xor (str.in_re x {0}) (str.in_re x {1})))",
]


def check(form, left, right):
    engine = Engine()
    script = form.format(Regex(left).to_smtlib(), Regex(right).to_smtlib())
    return type(engine.check(parse_assertions(script))), engine.context.statistics


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("left", "right", "expected"),
    [
        ("[ab]*", "(a*b*)*", Unsat),
        ("(ab)*a", "a(ba)*", Unsat),
        ("(ab)*a", "a(ab)*", Sat),
        ("a*b+", "a+b*|b+", Sat),
        ("(ab){10000}a", "a(ba){10000}", Unsat),
    ],
)
def test_it_answers_alone(form, left, right, expected, monkeypatch):
    monkeypatch.setenv("STRSOLVE_ONLY", "Bisimulation")
    answer, statistics = check(form, left, right)
    assert answer is expected
    assert statistics["answered-by-bisimulation"] == 1


@pytest.mark.parametrize("form", FORMS)
def test_the_schedule_turns_to_it_where_derivatives_blow_up(form):
    answer, statistics = check(form, "[ab]*a[ab]{40}", "(b*a)+([ab][ab]){20}")
    assert answer is Unsat
    assert statistics["answered-by-bisimulation"] == 1
