import itertools
import random
from fractions import Fraction

import pytest

import strsolve

DECLARATIONS = """(declare-const s String)(declare-const r Real)(declare-const q Real)
    (declare-const b (_ BitVec 8))(declare-const p Bool)(declare-const a (Array String Real))"""
BELOW = "(* (- 1.0) epsilon)"
LENGTH = "(to_real (str.len s))"
AT_MOST_FIVE = "(declare-const n Int)(assert (or (<= n 5) (= ((_ int2bv 1) (* 2 n)) #b1)))"


def optima(commands):
    *answers, objectives = strsolve.run(
        f"{DECLARATIONS}{commands}(check-sat)(get-objectives)", timeout=60
    )
    assert answers == ["sat"]
    return [line[2:-1] for line in objectives.splitlines()[1:-1]]


@pytest.mark.parametrize(
    ("commands", "expected"),
    [
        ("(assert (<= r 2.5))(maximize r)", ["r (/ 5.0 2.0)"]),
        ("(assert (>= r (- 2)))(minimize r)", ["r (- 2)"]),
        ("(assert (< r 2.5))(maximize r)", [f"r (+ (/ 5.0 2.0) {BELOW})"]),
        ("(assert (< r 0))(maximize r)", [f"r {BELOW}"]),
        ("(assert (> r (- 1)))(minimize r)", ["r (+ (- 1.0) epsilon)"]),
        ("(assert (> r q))(maximize r)(minimize q)", ["r oo", "q (* (- 1) oo)"]),
        ("(assert (<= (* r r) 6.25))(maximize r)", ["r (/ 5.0 2.0)"]),
        ("(assert (<= 0 r q 3))(maximize r)(minimize q)", ["r 3", "q 3"]),
        (f"(assert (< (* 3 r) {LENGTH} 700))(maximize r)", [f"r (+ 233.0 {BELOW})"]),
        (f"(assert (<= (* 3 r) {LENGTH} 700))(maximize r)", ["r (/ 700.0 3.0)"]),
        (f"(assert (= (* 2 r) {LENGTH}))(maximize r)", ["r oo"]),
        ('(assert (< r (ite (str.prefixof "ab" s) 7 2)))(maximize r)', [f"r (+ 7.0 {BELOW})"]),
        (
            '(assert (or (and (= s "a") (< r 7)) (and (str.< "b" s) (= r 7))))(maximize r)',
            ["r 7"],
        ),
        (
            '(assert (< (select a "x") (select a s) 4))(assert (= (str.len s) 1))'
            '(maximize (select a "x"))',
            [f'(select a "x") (+ 4.0 {BELOW})'],
        ),
        ("(assert (bvslt b #x00))(minimize b)", ["b 128"]),
        (f"{AT_MOST_FIVE}(maximize n)", ["n 5"]),
        (f"{AT_MOST_FIVE}(assert (< r n))(maximize r)", [f"r (+ 5.0 {BELOW})"]),
        ("(declare-const n Int)(assert-soft (= ((_ int2bv 4) n) #x7) :id g)", ["g 0"]),
        (
            "(declare-fun f (Int RegLan) Real)"
            "(assert (= r (- (f 0 (re.* re.allchar)) (f 0 re.all))))(maximize r)",
            ["r 0"],
        ),
        ("(assert (= b ((_ int2bv 8) (* 4 (str.len s)))))(maximize b)", ["b 252"]),
        ("(assert (= b ((_ int2bv 8) (+ 3 (* 4 (str.len s))))))(minimize b)", ["b 3"]),
        (
            "(assert-soft p :weight 1.5 :id a)(assert-soft false)"
            "(assert-soft (not p) :weight 2.25 :id a)",
            ["a (/ 3.0 2.0)", " 1"],
        ),
        ("(assert-soft p :weight -2)", [" (- 2)"]),
        ("(assert-soft p :id x)(assert-soft (not p) :weight 9 :id y)", ["x 0", "y 9"]),
        ("(assert-soft p :id x)(push)(assert-soft (not p) :id x)(assert-soft p)(pop)", ["x 0"]),
    ],
)
def test_optima_are_written_as_z3_writes_them(commands, expected):
    assert optima(commands) == expected


def test_an_irrational_bound_is_not_claimed_to_be_rational():
    script = f"{DECLARATIONS}(assert (< (* r r) 2))(maximize r)(check-sat)(get-objectives)"
    answer, objectives = strsolve.run(script, timeout=0.5)
    assert answer == "unknown"
    assert "(interval " in objectives


def test_the_model_of_a_strict_bound_is_close_to_it():
    model = strsolve.solve(f"{DECLARATIONS}(assert (< r 2.5))(maximize r)").model
    assert Fraction("2.499") < model["r"] < Fraction("2.5")


@pytest.mark.parametrize("with_strings", [False, True])
def test_soft_assertions_against_enumeration(with_strings):
    rng = random.Random(4)
    atoms = [
        f'(= (str.at s {i}) "a")' if with_strings else f"((_ bit2bool {i}) b)" for i in range(3)
    ]
    for _ in range(8):
        softs = [
            ([(rng.randrange(3), rng.random() < 0.5) for _ in range(2)], rng.randint(-2, 9))
            for _ in range(6)
        ]
        script = ""
        for literals, weight in softs:
            texts = [atoms[i] if sign else f"(not {atoms[i]})" for i, sign in literals]
            script += f"(assert-soft (and {' '.join(texts)}) :weight {weight} :id w)"
        least = min(
            sum(weight for literals, weight in softs if any(row[i] != s for i, s in literals))
            for row in itertools.product([False, True], repeat=3)
        )
        assert optima(script) == [f"w {least}" if least >= 0 else f"w (- {-least})"]
