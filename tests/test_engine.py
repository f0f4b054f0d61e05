"""The engine as a whole, and the reductions that show only in its answers."""

import itertools
from collections import Counter
from random import Random

import pytest

from scripts.fuzzing.brute_force import small_model
from scripts.fuzzing.kinds import comparisons
from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.walk import variables
from strsolve.base.budget import Budget
from strsolve.base.model import Model, Sat, Unknown, Unsat
from strsolve.solver.engine import Engine, ModelRejected
from strsolve.solver.procedures.interface import Procedure
from strsolve.solver.schedule import REGEX_SCHEDULE, Entry, always
from strsolve.verify.evaluator.evaluate import evaluate

DECLARATIONS = "".join(f"(declare-const {name} String)" for name in "wxyz")
MEMBERSHIP = '(str.in_re x (re.+ (str.to_re "ab")))'


def parse(assertions, declarations=DECLARATIONS):
    return parse_assertions(declarations + "".join(f"(assert {a})" for a in assertions))


@pytest.fixture
def first_procedure():
    """Puts a procedure with the given `run` at the head of the schedule for regexes."""
    original = list(REGEX_SCHEDULE)

    def install(run):
        trial = type("Trial", (Procedure,), {"run": run})
        REGEX_SCHEDULE.insert(0, Entry("Trial", trial, always, share=1))

    yield install
    REGEX_SCHEDULE[:] = original


def test_a_bad_model_never_gives_sat(first_procedure, monkeypatch):
    first_procedure(lambda self: Sat(Model()))
    with pytest.raises(ModelRejected):
        Engine().check(parse([MEMBERSHIP]))
    monkeypatch.delenv("STRSOLVE_STRICT")
    assert "failed its check" in Engine().check(parse([MEMBERSHIP])).reason


def test_a_crash_costs_users_only_that_procedure(first_procedure, monkeypatch):
    first_procedure(lambda self: 1 // 0)
    with pytest.raises(ZeroDivisionError):
        Engine().check(parse([MEMBERSHIP]))
    monkeypatch.delenv("STRSOLVE_STRICT")
    assert isinstance(Engine().check(parse([MEMBERSHIP])), Sat)


def test_an_endless_procedure_leaves_turns_to_the_others(first_procedure):
    def run(self):
        while True:
            self.budget.spend()

    first_procedure(run)
    assert isinstance(Engine().check(parse([MEMBERSHIP])), Sat)


def test_a_charge_beyond_all_limits_costs_only_its_check(first_procedure):
    charges = [0, 1 << 70]
    first_procedure(lambda self: self.budget.spend(charges.pop()) or Unknown(""))
    engine = Engine()
    assert engine.check(parse([MEMBERSHIP])).reason == "resourceout"
    assert isinstance(engine.check(parse([MEMBERSHIP])), Sat)


def test_a_check_that_ran_out_of_time_can_be_repeated():
    engine, assertions = Engine(), parse([MEMBERSHIP, "(= (str.len x) 7)"])
    assert isinstance(engine.check(assertions, timeout=0), Unknown)
    assert isinstance(engine.check(assertions), Unsat)


def test_comparisons_of_opaque_strings_agree_with_brute_force():
    rng, answers = Random(1), Counter()
    for _ in range(150):
        has_literals = rng.random() < 0.4
        sides = [*"wxyz", *(['"b"', '"c"'] if has_literals else [])]
        relations = ["=", "distinct", "str.<", "str.<="][: rng.choice([2, 4, 4])]
        atoms = [f"({rng.choice(relations)} {' '.join(rng.sample(sides, 2))})" for _ in range(9)]
        assertions = parse([*atoms[: rng.randint(3, 7)], f"(or {atoms[7]} {atoms[8]})"])
        answer = Engine().check(assertions)
        answers[type(answer)] += 1
        if isinstance(answer, Unsat):
            words = ["", "a", "b", "ba", "c", "d"] if has_literals else "abcd"
            names = variables(assertions)
            for row in itertools.product(words, repeat=len(names)):
                model = Model(dict(zip(names, row)))
                assert not all(evaluate([a], model, Budget())[0] for a in assertions), assertions
    assert answers[Sat] > 30 and answers[Unsat] > 30 and not answers[Unknown]


def test_strings_compared_under_ite_agree_with_brute_force():
    answers = Counter()
    for seed in range(120):
        assertions = parse_assertions(comparisons.generate(Random(seed)))
        answer = Engine().check(assertions)
        answers[type(answer)] += 1
        if isinstance(answer, Unsat):
            assert small_model(assertions) is None, assertions
    assert answers[Sat] > 30 and answers[Unsat] > 15 and not answers[Unknown]


@pytest.mark.parametrize("classes", [3, 40])
def test_many_calls_of_a_function(classes):
    """Each call has a planted result. Equating two inputs of different results refutes."""
    declarations = "(declare-fun f (String) Int)"
    declarations += "".join(f"(declare-const s{i} String)" for i in range(40))
    planted = [f"(= (f s{i}) {i % classes})" for i in range(40)]
    planted += [f'(str.prefixof "id" s{i})' for i in range(40)]
    assert isinstance(Engine().check(parse(planted, declarations)), Sat)
    clash = ["(str.prefixof s1 s2)", "(= (str.len s1) (str.len s2))"]
    assert isinstance(Engine().check(parse(planted + clash, declarations)), Unsat)


def test_many_calls_agree_with_brute_force():
    """Few values, so that most calls must share an argument."""
    rng, answers = Random(2), Counter()
    declarations = "(declare-fun f (Int) Bool)"
    declarations += "".join(f"(declare-const n{i} Int)" for i in range(16))
    for _ in range(25):
        demands = [(rng.sample(range(5), 2), rng.random() < 0.5) for _ in range(16)]
        assertions = [
            f"(and (or (= n{i} {a}) (= n{i} {b})) (= (f n{i}) {str(result).lower()}))"
            for i, ((a, b), result) in enumerate(demands)
        ]
        tables = itertools.product([False, True], repeat=5)
        has_model = any(all(r in (t[a], t[b]) for (a, b), r in demands) for t in tables)
        answer = Engine().check(parse(assertions, declarations))
        assert isinstance(answer, Sat if has_model else Unsat), assertions
        answers[has_model] += 1
    assert answers[True] and answers[False]


def test_shared_terms_without_strings_are_rewritten_before_z3_sees_them():
    """Written out, this conjunction has 2^500 operands."""
    doubled = "".join("(let ((t (and t t (< 0 (+ n 1))))) " for _ in range(500))
    script = "(declare-const t Bool) (declare-const n Int) (assert (> (* n n) 7))"
    formula = doubled + "t" + ")" * 500
    engine = Engine()
    assert isinstance(engine.check(parse_assertions(f"{script} (assert {formula})")), Sat)
    assert engine.context.statistics["answered-by-z3"] == 1
