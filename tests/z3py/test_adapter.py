"""What differs from z3, or cannot be seen in a program's output."""

import threading
from random import Random

import pytest
import z3

import strsolve.z3 as ours
from smtlib_frontend.operators import BOOL, INT, SIGNATURES, STRING
from smtlib_frontend.printer import print_term
from smtlib_frontend.walk import variables
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.verify.evaluator.evaluate import evaluate
from strsolve.z3 import reading
from strsolve.z3.writing import z3_value
from tests.support.terms import TermGenerator

S, T = z3.Strings("s t")
NOT_IN_Z3 = ("str.to_lower", "str.to_upper", "str.rev", "str.update", "str.indexof_re")
STANDARD = [op for op in SIGNATURES if op.startswith(("str.", "re.")) and op not in NOT_IN_Z3]


def endless(context=None):
    """21 pigeons in 20 holes, and a string so that the problem is ours."""
    holes = [z3.Int(f"k{i}", context) for i in range(21)]
    size = z3.Length(z3.String("s", context))
    return [z3.Distinct(holes), holes[0] == size, *[z3.And(k >= 1, k <= 20) for k in holes]]


@pytest.fixture
def no_strings_reach_z3(monkeypatch):
    def watched(original):
        def assert_without_strings(context, solver, formula, *rest):
            text = z3.Z3_ast_to_string(context, formula)
            assert "str." not in text and '"' not in text, text
            return original(context, solver, formula, *rest)

        return assert_without_strings

    for name in ("Z3_solver_assert", "Z3_solver_assert_and_track", "Z3_optimize_assert"):
        monkeypatch.setattr(z3.z3, name, watched(getattr(z3.z3, name)))


def test_eval_agrees_with_the_evaluator_on_every_string_operator():
    generator = TermGenerator(Random(1), [*STANDARD, "=", "+", "not"], alphabet="ab1")
    seen, rng = set(), generator.rng
    for _ in range(400):
        term = generator.term(rng.choice([BOOL, INT, STRING]), 3)
        choices = {BOOL: [False, True], INT: [-1, 0, 1, 2, 49], STRING: ["", "a", "ab1ab", "11"]}
        values = {each: rng.choice(choices[each.sort]) for each in variables([term])}
        declarations = "".join(f"(declare-const {v.text} {v.sort})" for v in values)
        text = print_term(term)
        try:
            parsed = z3.parse_smt2_string(f"{declarations}(assert (= {text} {text}))")[0].arg(0)
        except z3.Z3Exception:  # An operator that this version lacks.
            continue
        solver = ours.Solver()
        solver.add(S == "")
        for each, value in values.items():
            constant = {BOOL: z3.Bool, INT: z3.Int, STRING: z3.String}[each.sort](each.text)
            solver.add(constant == z3_value(value, constant.sort()))
        assert solver.check() == z3.sat
        expected = z3_value(evaluate([term], Model(values), Budget())[0], parsed.sort())
        assert solver.model().eval(parsed).eq(expected), text
        seen.add(term.op)
    assert {"str.replace_all", "str.replace_re", "str.replace_re_all", "str.in_re"} <= seen


def test_a_timeout_gives_unknown_and_never_z3(no_strings_reach_z3):
    solver = ours.Solver()
    solver.set(timeout=50)
    solver.push()
    solver.add(endless())
    assert (solver.check(), solver.reason_unknown()) == (z3.unknown, "timeout")
    solver.pop()
    solver.set("timeout", 0)
    assert solver.check(S == "a") == z3.sat


def test_the_global_timeout_counts():
    z3.set_param("timeout", 50)
    try:
        solver = ours.Solver()
        solver.add(endless())
        assert solver.check() == z3.unknown
    finally:
        z3.reset_params()


def test_a_resource_limit():
    solver = ours.Solver()
    solver.set(rlimit=20_000)
    solver.add(endless())
    assert (solver.check(), solver.reason_unknown()) == (z3.unknown, "max. resource limit exceeded")


@pytest.mark.parametrize("through", ["solver", "context"])
def test_an_interrupt_from_another_thread(through):
    context = z3.Context()
    solver = ours.Solver(ctx=context)
    solver.push()
    solver.add(endless(context))
    interrupt, done = (solver if through == "solver" else context).interrupt, threading.Event()

    def keep_interrupting():
        while not done.wait(0.1):
            interrupt()

    thread = threading.Thread(target=keep_interrupting)
    thread.start()
    try:
        assert (solver.check(), solver.reason_unknown()) == (z3.unknown, "canceled")
    finally:
        done.set()
        thread.join()
    solver.pop()
    assert solver.check(z3.String("s", context) == z3.StringVal("a", context)) == z3.sat


def test_each_node_crosses_over_once(monkeypatch, no_strings_reach_z3):
    converted = []
    convert = reading.ExpressionReader._convert

    def counted(reader, node):
        converted.append(node.id)
        return convert(reader, node)

    monkeypatch.setattr(reading.ExpressionReader, "_convert", counted)
    solver = ours.Solver()
    solver.add(z3.InRe(S, z3.Plus(z3.Range("a", "z"))), z3.Length(S) < 50)
    for size in range(100):
        with solver:
            solver.add(z3.Length(S) == size)
            assert solver.check() == (z3.sat if 0 < size < 50 else z3.unsat)
    assert 100 < len(converted) == len(set(converted))


def test_a_full_reader_is_replaced_without_harm(monkeypatch):
    monkeypatch.setattr(reading, "_MOST_NODES", 5)
    solver = ours.Solver()
    for size in range(1, 6):
        solver.add(z3.Length(S) >= size, z3.Concat(T, T) == S)
        assert solver.check() == z3.sat
        assert solver.model().eval(z3.Length(S) - 2 * z3.Length(T)).as_long() == 0
        assert len(solver.model()[S].as_string()) >= size


def test_an_operator_that_we_lack_hides_no_conflict(no_strings_reach_z3):
    order = z3.PartialOrder(z3.StringSort(), 0)
    solver = ours.Solver()
    solver.push()
    solver.add(order(S, T))
    assert solver.check() == z3.unknown
    assert "partial-order" in solver.reason_unknown()
    assert solver.check(z3.Length(S) < 0) == z3.unsat
    solver.pop()
    assert solver.check(S == T) == z3.sat


def test_strings_hidden_in_a_definition_or_a_datatype_are_ours():
    size = z3.RecFunction("size", z3.IntSort(), z3.IntSort())
    n = z3.Int("n")
    ours.RecAddDefinition(size, [n], z3.Length(z3.IntToStr(n)))
    box = z3.Datatype("Box")
    box.declare("box", ("content", z3.StringSort()))
    one, two = z3.Consts("one two", box.create())
    detector = reading.reader_of(z3.main_ctx()).detector
    hidden = [size(n) == 2, one == two, z3.ForAll(S, n > 0)]
    assert [detector.has_strings(each) for each in [*hidden, n > 0]] == [True, True, True, False]


def test_constants_that_share_a_name_differ():
    solver = ours.Solver()
    fresh = z3.FreshConst(z3.StringSort())
    named = z3.String(fresh.decl().name())
    solver.add(z3.Int("s") == 3, S == "a", fresh == "b", *([] if named.eq(fresh) else [named == S]))
    assert solver.check() == z3.sat
    assert solver.model()[z3.Int("s")].as_long() == 3


def test_a_function_that_an_axiom_defines_is_in_the_model():
    f = z3.Function("f", z3.StringSort(), z3.StringSort())
    solver = ours.Solver()
    solver.add(z3.ForAll(T, f(T) == z3.Concat(T, T)), f(S) == "abab")
    assert solver.check() == z3.sat
    model = solver.model()
    assert model.eval(f(z3.StringVal("x"))).as_string() == "xx"
    assert z3.ModelRef.eval(model, f(z3.StringVal("y"))).as_string() == "yy"


def test_the_inside_of_z3_s_search_is_refused_with_strings():
    solver = ours.Solver()
    solver.add(z3.Bool("p"))
    assert [str(unit) for unit in solver.units()] == ["p"]
    solver.add(S == "a")
    with pytest.raises(z3.Z3Exception, match="with strings"):
        solver.units()


@pytest.mark.parametrize("make", [ours.Solver, ours.Optimize])
@pytest.mark.parametrize("sort, one, two", [("String", '"a"', '"b"'), ("Int", "1", "2")])
def test_a_script_s_named_assertions_hold_and_are_tracked(make, sort, one, two):
    solver = make(ctx=z3.Context())
    solver.from_string(
        f"(set-option :produce-unsat-cores true) (declare-const x {sort})"
        f"(assert (! (= x {one}) :named |a b|)) (assert (! (= x x) :named c))"
        f"(assert (! (and |a b| (= x {two})) :named d))"
    )
    assert solver.check() == z3.unsat
    if make is ours.Optimize and z3.get_version() < (4, 12):
        return  # Its own parser drops the names.
    assert {"d"} <= set(map(str, solver.unsat_core())) <= {"a b", "d"}


def test_an_implication_in_a_script_is_not_taken_for_a_named_assertion():
    solver = ours.Solver(ctx=z3.Context())
    solver.from_string(
        "(set-option :produce-unsat-cores true) (push) (assert (! false :named a)) (pop)"
        "(declare-const a Bool) (assert (=> a false))"
    )
    assert solver.check() == z3.sat


@pytest.mark.parametrize("more", ["", '(declare-const s String) (assert (= s "a"))'])
def test_a_script_s_objectives_keep_their_direction_and_their_group(more):
    optimiser = ours.Optimize()
    optimiser.from_string(
        f"{more} (declare-const t (_ BitVec 4)) (declare-const p Bool) (assert (bvult t #x9))"
        "(maximize t) (assert-soft p :weight 1.5 :id g)"
    )
    optimiser.add_soft(z3.Not(z3.Bool("p")), 2, "g")
    assert optimiser.check() == z3.sat
    assert optimiser.model()[z3.BitVec("t", 4)] == 8
    assert z3.is_false(optimiser.model()[z3.Bool("p")])


def test_no_optimum_is_claimed_without_a_model():
    n = z3.Int("n")
    for last in (n > 20, z3.K(n.sort(), n) == z3.Lambda([n], n + 1)):
        optimiser = ours.Optimize()
        optimiser.set(priority="box")
        optimiser.add(S == "a", n > 0, n < 10)
        handles = [optimiser.maximize(n), optimiser.minimize(n)]
        assert optimiser.check() == z3.sat
        optimiser.add(last)
        assert optimiser.check() != z3.sat
        assert [(str(h.lower()), str(h.upper())) for h in handles] == [("-1*oo", "oo")] * 2


def test_the_pareto_front_starts_over_as_in_z3():
    optimiser, n = ours.Optimize(), z3.Int("n")
    optimiser.set(priority="pareto")
    optimiser.add(S == "a", n > 0, n < 3)
    optimiser.maximize(n)
    optimiser.minimize(n)
    assert [optimiser.check() for _ in range(6)] == [z3.sat, z3.sat, z3.unsat] * 2


def test_a_datatype_that_is_declared_again_has_its_new_constructors():
    context = z3.Context()
    solver, other = ours.Solver(ctx=context), z3.Datatype("Other", context)
    other.declare("box", ("text", z3.StringSort(context)))
    box = z3.Const("b", other.create())
    solver.add(box.sort().accessor(0, 0)(box) == "a")
    assert solver.check() == z3.sat
    model = solver.model()
    for names, answer in (("AB", z3.unsat), ("ABC", z3.sat), ("AB", z3.unsat)):
        declaration = z3.Datatype("D", context)
        for name in names:
            declaration.declare(name)
        sort = declaration.create()
        x = z3.Const("x", sort)
        with solver:
            solver.add(x != sort.A, x != sort.B)
            assert solver.check() == answer
    assert solver.check(box.sort().accessor(0, 0)(box) == "b") == z3.unsat
    assert model.eval(box.sort().accessor(0, 0)(box)).as_string() == "a"


def test_the_elements_of_a_declared_sort_are_distinct_values():
    sort = z3.DeclareSort("Thing")
    things, name = z3.Consts("a b c", sort), z3.Function("name", sort, z3.StringSort())
    solver = ours.Solver()
    solver.add([name(thing) == text for thing, text in zip(things, "xyz")])
    assert solver.check() == z3.sat
    model = solver.model()
    elements = [model[thing] for thing in things]
    assert [model.eval(name(each), True).as_string() for each in elements] == list("xyz")
    assert z3.is_false(model.eval(elements[0] == elements[1], True))
    assert {e.get_id() for e in elements} <= {e.get_id() for e in model.get_universe(sort)}
    assert solver.check(things[0] == elements[0], things[0] == elements[1]) == z3.unsat


@pytest.mark.parametrize("more", [True, z3.Length(z3.StringVal("a")) == 1])
def test_eval_keeps_the_model_s_division_by_zero(more):
    solver, five = ours.Solver(), z3.IntVal(5)
    solver.add(five / 0 == 7, more, z3.Distinct(five))
    assert solver.check() == z3.sat
    terms = [five / 0, z3.StrToInt(z3.IntToStr(five / 0)), z3.Length(z3.StringVal("abcde")) / 0]
    assert [solver.model().eval(term, True) for term in terms] == [7, 7, 7]


def test_a_limit_set_through_the_c_function_holds():
    solver, limit = ours.Solver(), z3.args2params((), {"rlimit": 1000})
    z3.Z3_solver_set_params(solver.ctx.ref(), solver.solver, limit.params)
    solver.add(endless())
    assert solver.check() == z3.unknown
    assert "resource" in z3.Z3_solver_get_reason_unknown(solver.ctx.ref(), solver.solver)


def test_an_optimiser_of_z3_s_brings_its_assertions_and_objectives():
    own = z3.Optimize()
    own.add(z3.Length(S) < 4)
    own.maximize(z3.Length(S))
    optimiser = ours.Optimize(own.optimize, own.ctx)
    assert optimiser.check() == z3.sat
    assert len(optimiser.model()[S].as_string()) == 3
