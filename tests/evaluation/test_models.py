import pytest

from strsolve.evaluation.models import check_model
from strsolve.evaluation.script import commands

HEAD = "(declare-const |x| String)(declare-const n Int)(declare-fun f (Int) Int)"
X, N = '(define-fun x () String "\\u{61}""")', "(define-fun n () Int (- 2))"
POWER = '((define-fun x () String (str.power "ab" {})))'
F = "(define-fun f ((a Int)) Int (g a))(define-fun g ((b Int)) Int (* b b))"


@pytest.mark.parametrize(
    ("query", "model", "verdict"),
    [
        ("(assert (= (str.len x) (- n)))(check-sat)", f"({X}{N})", "solved"),
        ("(assert (= (str.len x) (- n)))(check-sat)", f"(model {X}{N})", "solved"),
        ("(assert (= (str.len x) n))(check-sat)", f"({X}{N})", "wrong"),
        ("(assert (= (f n) 4))(check-sat)", f"({F}{N})", "solved"),
        ("(assert (= (f n) 5))(check-sat)", f"({F}{N})", "wrong"),
        ("(push 1)(assert (> n 0))(pop 1)(check-sat)", f"({N})", "solved"),
        ("(check-sat-assuming ((> n 0)))", f"({N})", "wrong"),
        ("(assert (> n 0))(check-sat)", "()", "wrong"),
        ("(assert (= n 0))(check-sat)", "()", "unchecked"),
        ("(assert (= n n))(check-sat)", '((define-fun n () String ""))', "wrong"),
        ("(assert (= (div n 0) 5))(check-sat)", f"({N})", "unchecked"),
        ("(assert (= (div n 1) 5))(check-sat)", f"({N})", "wrong"),
        ("(assert (< n 0))(check-sat)", f"({N}(define-fun x () String (odd)))", "solved"),
        ('(assert (= x "a"))(check-sat)', "((define-fun x () String (odd)))", "unchecked"),
        ('(assert (= x "abab"))(check-sat)', POWER.format(2), "solved"),
        ('(assert (= x "abab"))(check-sat)', POWER.format(3), "wrong"),
        ('(assert (= x "abab"))(check-sat)', POWER.format(10**30), "unchecked"),
        ('(assert (= x "é"))(check-sat)', f"({X})", "unchecked"),
        ("(declare-const r (Bag Int))(check-sat)", "()", "unchecked"),
        ("(assert (< n 0))(check-sat)", '(error "no model")', "error"),
        ("(assert (< n 0))(check-sat)", f"({N}", "error"),
        ("(assert (< n 0))(check-sat)", "", "error"),
    ],
)
def test_verdict(query, model, verdict):
    assert check_model(commands((HEAD + query).encode()), model.encode(), 60)[0] == verdict
