"""Lists, cases, stores and folds cost steps in proportion, and a sort ends with its last use."""

import copy
import gc
import pickle
import random
import runpy
from pathlib import Path

import pytest

from smtlib_frontend import sorts, terms
from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.printer import print_term
from smtlib_frontend.values import default
from strsolve.base.model import Sat, Unsat
from strsolve.bridge import worker
from strsolve.bridge.library import Library
from strsolve.solver.engine import Engine
from strsolve.solver.theories import inlining
from strsolve.verify.evaluator.evaluate import evaluate

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"


def solved(script):
    engine = Engine()
    engine.step_limit = 5_000_000
    return engine.check(parse_assertions(script)), engine.context


@pytest.mark.parametrize("name", ["list-cells", "match-cases", "array-stores", "folded-elements"])
def test_steps_grow_linearly(name, monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    problem = runpy.run_path(str(BENCHMARKS / "growth.py"))["PROBLEMS"][name][-1]
    (small, few), (large, many) = solved(problem(60)), solved(problem(300))
    assert isinstance(small, Sat) and isinstance(large, Sat)
    assert many.budget.spent < 7 * few.budget.spent


def test_a_part_of_many_values_is_read_once(monkeypatch):
    """Under a disjunction the cells are no definitions, so z3 gives their values."""
    from strsolve.bridge.foreign_values import ValueReader

    built, compound = [], ValueReader._compound
    monkeypatch.setattr(ValueReader, "_compound", lambda *a: built.append(0) or compound(*a))
    script = "(declare-datatype L ((e) (c (h String) (t L))))(declare-const p Bool)(assert p)"
    script += "".join(f"(declare-const v{i} L)" for i in range(61))
    script += "".join(f'(assert (=> p (= v{i + 1} (c "{i}" v{i}))))' for i in range(60))
    assert isinstance(solved(script)[0], Sat)
    assert 60 <= len(built) < 200


def test_a_tree_with_shared_halves_is_built_and_printed_shared():
    answer, _ = solved(
        "(declare-datatype T ((l) (b (p T) (q T))))(declare-const t T)"
        "(define-fun-rec a ((m Int)) T (ite (<= m 0) l (b (a (- m 1)) (a (- m 1)))))"
        "(assert (= t (a 40)))"
    )
    [tree] = [value for variable, value in answer.model.values.items() if variable.text == "t"]
    assert len(print_term(tree)) < 10_000
    for _ in range(40):
        tree, twin = tree.args
        assert tree is twin
    assert tree.text == "l"


def random_chains(rng):
    def word():
        return rng.choice(['"a"', '"b"', '"ab"', '""', '"7"', '"b"', "x"])

    def cases():
        return "(match e (" + "".join(f"(e{i} {word()})" for i in range(4)) + "))"

    def array():
        text = rng.choice(["a", "b", "((as const (Array String Int)) 1)"])
        for _ in range(rng.randrange(5)):
            text = f"(store {text} {word()} {rng.choice(['0', '1', '2', '2', 'n'])})"
        return text

    def cells():
        tail = rng.choice(["u", "v", "w", "end", "(rest u)"])
        return rng.choice([tail, f"(cell {word()} {tail})", f"(cell {cases()} {tail})"])

    def number():
        read = f"(select {array()} {word()})"
        return rng.choice([read, f"(div 4 {read})", f"(str.len {cases()})", f"(+ 1 {read})"])

    atoms = [
        lambda: f"(= {rng.choice('uvw')} {cells()})",
        lambda: f"(= {rng.choice('ab')} {array()})",
        lambda: f"(= {rng.choice(['x', '(first u)', word()])} {cases()})",
        lambda: f"(= {rng.choice('n12')} {number()})",
        lambda: f"(str.prefixof {word()} (str.++ {cases()} {word()}))",
        lambda: f'(str.in_re {cases()} (re.+ (re.range "a" "b")))',
    ]
    forms = ["(assert {})", "(assert {})", "(assert (not {}))"]
    return (
        "(declare-datatype E ((e0) (e1) (e2) (e3)))(declare-const e E)"
        "(declare-datatype L ((end) (cell (first String) (rest L))))"
        "(declare-const x String)(declare-const n Int)"
        + "".join(f"(declare-const {name} L)" for name in "uvw")
        + "".join(f"(declare-const {name} (Array String Int))" for name in "ab")
        + "".join(rng.choice(forms).format(rng.choice(atoms)()) for _ in range(6))
    )


def test_chains_taken_apart_agree_with_z3(monkeypatch):
    z3 = pytest.importorskip("z3")
    monkeypatch.setattr(inlining, "_LONG", 2)
    answers, context = [], Engine().context
    for seed in range(40):
        script = random_chains(random.Random(seed))
        formulas = parse_assertions(script)
        answer = inlining.start_inlined(formulas, context, lambda fs: lambda: context.solve(fs))()
        oracle = z3.Solver(ctx=z3.Context())
        oracle.from_string(script)
        if isinstance(answer, Sat):
            assert all(evaluate(formulas, answer.model, context.budget)), script
        elif isinstance(answer, Unsat):
            assert oracle.check() == z3.unsat, script
        answers.append(type(answer))
    assert answers.count(Sat) >= 10 and answers.count(Unsat) >= 10


@pytest.mark.parametrize("low, high", [(30, 30), (25, 40)])
@pytest.mark.parametrize("total", [24, 25, 30, 31, 40, 41])
def test_a_long_fold_counts_each_element_once(low, high, total):
    answer, _ = solved(
        f"(declare-const s (Seq Int))(assert (<= {low} (seq.len s) {high}))"
        "(assert (= (seq.foldli (lambda ((i Int) (t Int) (e Int)) (ite (= i (+ t 5)) (+ t 1) 0))"
        f" 5 0 s) {total}))"
    )
    assert isinstance(answer, Sat if low <= total <= high else Unsat)


def datatype_problem(number):
    return (
        f"(declare-datatype Brief ((none) (some (field{number} Int))))"
        f"(declare-const x (Array Int Brief))(assert (= (select x 0) (some {number})))"
    )


def test_datatypes_end_with_their_last_use_but_a_model_keeps_its_own():
    engine = Engine()
    first = engine.check(parse_assertions(datatype_problem(0)))
    gc.collect()
    before, contexts, local = len(sorts._declared), set(), engine.context.z3_session()
    for number in range(1, 250):
        assert isinstance(engine.check(parse_assertions(datatype_problem(number))), Sat)
        contexts.add(engine.context.z3_session(True).context)
    assert 1 < len(contexts) < 5
    for number in range(201):
        local.sort(sorts.declare_sort(f"Passing{number}"))
    engine.check([])
    assert engine.context.z3_session() is not local
    del engine, local
    gc.collect()
    terms._table._sweep()  # Its keys name sorts.
    gc.collect()
    assert len(sorts._declared) <= before
    [variable] = first.model.values
    for sort in (
        variable.sort,
        copy.deepcopy(variable.sort),
        pickle.loads(pickle.dumps(variable.sort)),
    ):
        _, some = sorts.constructors(sorts.arguments(sort)[1])
        assert some.fields == (("field0", "Int"),)
    assert print_term(default(variable.sort)) == "((as const (Array Int Brief)) none)"


def test_the_workers_handles_end_with_their_context():
    z3, made, first = Library(), {}, worker._FIRST_HANDLE + 1
    calls = [("mk_config", (), first), ("mk_context_rc", (first,), first + 1)]
    worker._execute(z3, [*calls, ("del_config", (first,), 0)], made)
    assert made
    worker._execute(z3, [("del_context", (first + 1,), 0)], made)
    assert not made
