import itertools
import random
from pathlib import Path

from smtlib_frontend.binders import body_of, outermost_quantifiers
from smtlib_frontend.parser import parse_assertions, parse_term
from smtlib_frontend.terms import variable
from smtlib_frontend.walk import substitute
from strsolve.base.budget import Budget
from strsolve.base.model import Model, Sat, Unsat, as_term
from strsolve.solver.engine import Engine
from strsolve.solver.theories.quantifiers.miniscoping import Miniscoper
from strsolve.verify.evaluator.evaluate import evaluate
from tests.support.quantified import random_quantified, random_values

SORTS = {"s": "String", "t": "String", "p": "Bool", "k": "Int", "m": "Int"}
SYMBOLS = {name: variable(name, sort) for name, sort in SORTS.items()}
WORDS = ["".join(word) for size in range(4) for word in itertools.product("ab", repeat=size)]
SMALL = {"String": WORDS, "Int": range(-3, 9), "Bool": [False, True]}


def simplified(formula):
    return Miniscoper(Budget()).simplified(formula)


def model_of(values):
    return Model({SYMBOLS[name]: value for name, value in values.items()})


def test_miniscoping_keeps_the_truth():
    for seed in range(150):
        rng = random.Random(seed)
        text, expected = random_quantified(rng, free=("k",))
        formula, values = simplified(parse_term(text, SYMBOLS)), random_values(rng)
        assert evaluate([formula], model_of(values), Budget()) == [expected(values)], text


def test_an_equation_takes_the_place_of_its_variables():
    claims = {
        "(= s (str.++ t x))": lambda s, t: s.startswith(t),
        '(= (str.++ "a" x t) s)': lambda s, t: s[:1] == "a" and s[1:].endswith(t),
        "(= s (str.++ x t y))": lambda s, t: t in s,
        '(and (= s (str.++ x y)) (not (str.in_re x (re.* (str.to_re "a")))))': lambda s, t: (
            "b" in s
        ),
        "(= (str.len s) (+ (* 2 i) (str.len t)))": lambda s, t: (len(s) - len(t)) % 2 == 0,
        "(and (= (* (- 2) i) (str.len s)) (< i 0))": lambda s, t: len(s) == 2,
    }
    for claim, expected in claims.items():
        formula = simplified(
            parse_term(f"(exists ((x String) (y String) (i Int)) {claim})", SYMBOLS)
        )
        assert not outermost_quantifiers([formula])
        for s, t in itertools.product(WORDS, WORDS[:5]):
            assert evaluate([formula], model_of({"s": s, "t": t}), Budget()) == [expected(s, t)]


def small_instances_hold(universal, model):
    (bound,) = universal.args[:-1]
    instances = [substitute(body_of(universal), {bound: as_term(v)}) for v in SMALL[bound.sort]]
    return all(evaluate([i for i in instances if not outermost_quantifiers([i])], model, Budget()))


def test_answers_against_planted_solutions_and_small_values(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "scripts")
    from fuzzing.brute_force import small_model
    from fuzzing.kinds import generate

    decided = 0
    for seed in range(30):
        script = generate("quantified", seed)
        assertions = parse_assertions(script)
        answer = Engine().check(assertions, timeout=3)
        if isinstance(answer, Unsat):
            assert not script.startswith("; planted") and small_model(assertions) is None, script
        elif isinstance(answer, Sat):
            universals = [assertion for assertion in assertions if assertion.op == "forall"]
            assert all(small_instances_hold(q, answer.model) for q in universals), script
        decided += isinstance(answer, (Sat, Unsat))
    assert decided >= 15


def test_a_macro_within_its_own_argument_means_what_it_does_written_out():
    """Then one variable has two binders, one inside the other."""
    rng = random.Random(0)
    atoms = ['(= (str.at s i) "a")', '(= (str.at s (+ i 1)) "b")', "(< i k)", "(= i (+ k 1))"]
    decided = 0
    for _ in range(25):
        first, second = rng.sample(atoms, 2)
        claim = f"({rng.choice(['and', 'or', 'xor'])} {first} (= b {second}))"
        body = f"(exists ((i Int)) (and (<= 0 i) (< i (str.len s)) {claim}))"
        nested = written = "(= n 1)"
        for bound in rng.choices(["n", "1", "(str.len s)"], k=3):
            nested = f"(not (m {bound} {nested}))"
            written = f"(not (let ((k {bound}) (b {written})) {body}))"
        script = f"""(declare-const s String) (declare-const n Int)
            (define-fun m ((k Int) (b Bool)) Bool {body}) (assert {nested}) (assert {written})"""
        formula, twin = parse_assertions(script)
        answer = Engine().check([formula])
        for s, n in itertools.product(["", "a", "ab", "bab"], range(3)):
            model = Model({variable("s", "String"): s, variable("n", "Int"): n})
            value, expected = evaluate([formula, twin], model, Budget())
            assert value == expected and not (expected and isinstance(answer, Unsat))
        if isinstance(answer, Sat):
            assert evaluate([twin], answer.model, Budget()) == [True]
        decided += isinstance(answer, Sat | Unsat)
    assert decided > 20
