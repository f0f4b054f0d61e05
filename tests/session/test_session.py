import subprocess
from shutil import which

import pytest

from strsolve import run

DECLARATIONS = "(declare-const x String)(declare-const n Int)(declare-const p Bool)"


def responses(script):
    return run(DECLARATIONS + script, timeout=60)


def kinds(script):
    return ["error" if r.startswith('(error "line ') else r for r in responses(script)]


def test_values_of_any_term():
    script = """(assert (= x "a""b"))(assert (= n (- 3)))(check-sat)(declare-const |y z| String)
        (get-value (x ( + n  1) |y z| (str.to_re x)))(eval (str.len x) :completion true)"""
    values = '((x "a""b") ((+ n 1) (- 2)) (|y z| "") ((str.to_re x) (str.to_re "a""b")))'
    assert responses(script) == ["sat", values, "3"]


MODEL_SCRIPT = r"""(declare-const |a "b"| String)(declare-const unused Int)
    (declare-fun f (String Int) Int)(declare-const r RegLan)"""
MODEL_FORMULAS = (
    r"""(assert (= r ((_ re.loop 2 3) (re.range "\u{e9}" "\u{ff}"))))
    (assert (str.in_re x r))(assert (= |a "b"| (str.++ "\u{5c}u{41}|"""
    + '""" x)))'
    + """
    (assert (< (f x n) (f "" 2) n 0))"""
)


@pytest.mark.parametrize("reader", ["strsolve", "z3", "cvc5"])
def test_a_model_reads_back(reader):
    model = responses(MODEL_SCRIPT + MODEL_FORMULAS + "(check-sat)(get-model)")[1]
    assert model.count("define-fun") == 7
    formulas = MODEL_FORMULAS[MODEL_FORMULAS.index("(assert (str.in_re") :]
    script = "(set-logic ALL)" + model[1:-1] + formulas + "(check-sat)"
    if reader == "strsolve":
        assert run(script) == ["sat"]
    elif reader == "z3":
        command = [which("z3") or pytest.skip("z3 is not on the path"), "-in"]
        assert (
            subprocess.run(command, input=script, capture_output=True, text=True).stdout == "sat\n"
        )
    else:
        cvc5 = pytest.importorskip("cvc5")
        solver = cvc5.Solver(cvc5.TermManager())
        parser = cvc5.InputParser(solver)
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "model")
        output = ""
        while not (command := parser.nextCommand()).isNull():
            output += command.invoke(solver, parser.getSymbolManager())
        assert output == "sat\n"


def test_a_model_lasts_until_the_assertions_change():
    script = "(get-model)(check-sat)(get-value (p))(assert p)(get-value (p))(get-unsat-core)"
    assert kinds(script) == ["error", "sat", "((p false))", "error", "error"]


def test_an_earlier_model_is_used_only_if_it_fits():
    script = '(push)(assert (= x "ab"))(check-sat)(pop)(assert (str.prefixof "a" x))(check-sat)'
    script += '(get-value (x))(assert (= x "ac"))(check-sat)(get-value (x))'
    assert responses(script) == ["sat", "sat", '((x "ab"))', "sat", '((x "ac"))']


def test_a_function_can_be_declared_anew_with_other_sorts():
    script = "(push)(declare-fun f (Int) Bool)(assert (f 0))(check-sat)(pop)"
    script += "(declare-fun f (Int) Int)(assert (> (f 0) 0))(assert (< (f 0) 2))(check-sat)"
    assert responses(script + "(get-value ((f 0)))") == ["sat", "sat", "(((f 0) 1))"]


def test_levels():
    script = """(push 1000000000000)(assert false)(push 2)(get-info :assertion-stack-levels)
        (pop 2)(check-sat)(pop 1)(check-sat)(pop 1000000000000)(get-assertions)"""
    levels = "(:assertion-stack-levels 1000000000002)"
    assert kinds(script) == [levels, "unsat", "sat", "error", "()"]


@pytest.mark.parametrize(("setting", "expected"), [("true", []), ("false", ["error"])])
def test_global_declarations(setting, expected):
    script = f"(set-option :global-declarations {setting})(push)(declare-const q Bool)(pop)"
    assert kinds(script + "(assert q)") == expected


def test_reset_forgets_all_but_how_to_respond():
    script = "(set-option :timeout 5)(assert false)(set-option :print-success true)(reset)"
    script += "(check-sat)(get-option :timeout)(assert p)"
    assert kinds(script) == ["success", "success", "sat", "60000", "error"]


def test_after_reset_assertions_a_name_may_be_used_or_declared_anew():
    script = "(push)(assert false)(reset-assertions)(assert p)(declare-const x Int)(assert (= x 1))"
    script += "(check-sat)(get-value (x p))(declare-const x Int)"
    assert kinds(script) == ["sat", "((x 1) (p true))", "error"]


def test_assignment_and_assertions():
    script = "(assert (! (or (! p :named a) (! (> n 0) :named b)) :named c))(assert (not p))"
    assert responses(script + "(check-sat)(get-assignment)(get-assertions)")[1:] == [
        "((a false) (b true) (c true))",
        "((or p (> n 0)) (not p))",
    ]


def test_cores_are_minimal():
    named = "".join(f"(assert (! (distinct n {i}) :named |not {i}|))" for i in range(12))
    script = named + "(assert (=> p (<= 3 n 5)))(check-sat-assuming ((= x x) p))"
    assert responses(script + "(get-unsat-core)(get-unsat-assumptions)(check-sat)") == [
        "unsat",
        "(|not 3| |not 4| |not 5| p)",
        "(p)",
        "sat",
    ]


def test_a_core_keeps_what_sequences_were_refuted_by_as_strings():
    script = """(declare-const q (Seq Int))(assert (! (> n 0) :named other))
        (assert (! (=> p (= (seq.++ (seq.unit 1) q) (seq.++ q (seq.unit 2)))) :named shift))
        (check-sat-assuming (p))(get-unsat-core)(get-unsat-assumptions)(check-sat)"""
    assert responses(script) == ["unsat", "(shift p)", "(p)", "sat"]


def test_a_rejected_assertion_leaves_each_optimum_open():
    script = "(assert (<= n 5))(assert (<= n limit))(maximize n)(check-sat)(get-objectives)"
    error, answer, objectives = kinds(script)
    assert (error, answer) == ("error", "unknown")
    assert "(n (interval (* (- 1) oo) oo))" in objectives


@pytest.mark.parametrize(
    ("script", "optima"),
    [
        ('(assert (str.contains x "abc"))(minimize (str.len x))', ["((str.len x) 3)"]),
        ("(assert (< (* 3 n) 1000000))(maximize n)", ["(n 333333)"]),
        ("(assert (> n (- 50)))(minimize n :id goal)", ["(n (- 49))"]),
        (
            "(assert (and (> n 1) (<= (+ n (str.len x)) 9)))(maximize (str.len x))(maximize n)",
            ["((str.len x) 7)", "(n 2)"],
        ),
        ("(assert (< n 5))(minimize n)", ["(n (* (- 1) oo))"]),
        (
            '(assert (str.in_re x (re.* (str.to_re "ab"))))(maximize (str.len x))',
            ["((str.len x) oo)"],
        ),
        ("(assert (< (str.len x) 300))(maximize (str.len x))", ["((str.len x) 299)"]),
        ("(push)(minimize n)(pop)", []),
    ],
)
def test_objectives(script, optima):
    answer, objectives = responses(script + "(check-sat)(get-objectives)")
    assert answer == "sat"
    assert [line.strip() for line in objectives.splitlines()] == ["(objectives", *optima, ")"]


def test_the_model_is_the_optimal_one():
    script = "(assert (< 10 n 1000))(maximize n)(check-sat)(get-value (n))"
    assert responses(script) == ["sat", "((n 999))"]


@pytest.mark.parametrize(
    "rejected",
    ["(assert (= x 1))", "(asert p)", "(set-info :a (assert p) b)", "p", "(define-fun-rec r)"],
)
def test_sat_is_not_said_while_a_rejected_assertion_is_in_scope(rejected):
    script = f"(push){rejected}(push)(pop)(check-sat)(get-info :reason-unknown)(get-model)"
    script += "(check-sat-assuming (false))(pop)(check-sat)"
    reason = '(:reason-unknown "an assertion was rejected")'
    assert kinds(script) == ["error", "unknown", reason, "error", "unsat", "sat"]


def test_other_errors_leave_sat_possible():
    assert kinds("(declare-const r Rational))(check-sat)") == ["error", "error", "sat"]


def test_a_rejected_command_names_nothing():
    assert kinds("(get-value ((! p :named a) y))(declare-const a Int)") == ["error"]


def test_the_logic_does_not_restrict():
    assert run("(set-logic QF_LIA)" + DECLARATIONS + "(assert (= n (str.len x)))(check-sat)") == [
        "sat"
    ]


def test_options():
    script = """(set-option :smt.arith.solver 2)(set-option :strings-exp true)
        (set-option :nonsense 1)(set-option :produce-models 3)(get-option :smt.arith.solver)
        (get-option :nonsense)(get-info :nonsense)"""
    assert kinds(script) == ["unsupported", "error", "2", "unsupported", "unsupported"]


def test_echo_is_z3_s_unless_the_standard_is_asked_for():
    script = '(echo "a""b")(set-option :smtlib2_compliant true)(echo "a""b")(exit)(echo "late")'
    assert responses(script) == ['a"b', "success", '"a""b"', "success"]


def test_an_error_is_one_line_and_one_literal():
    (error,) = responses('(assert |a"\n")|)')
    assert error == """(error "line 1 column 76: unknown symbol '|a""\\u{a}"")|'")"""


@pytest.mark.parametrize(
    ("constraint", "goal", "optimum"),
    [
        ("(= (str.len x) 3)", "(str.to_int x)", 999),
        ("(= (str.len x) 1)", "(str.to_code x)", 0x2FFFF),
        ("(= (str.len x) 70)", '(str.indexof x "a" 0)', 69),
        ("true", "(mod n 1000)", 999),
        ("true", "(ite (< n 500) n 500)", 500),
    ],
)
def test_a_distant_bound_is_not_taken_for_none(constraint, goal, optimum):
    script = f"(assert {constraint})(maximize {goal})(check-sat)(get-objectives)"
    assert responses(script) == ["sat", f"(objectives\n ({goal} {optimum})\n)"]


@pytest.mark.parametrize(
    "option, default, other",
    [
        ("opt.priority", "lex", "box"),
        ("encoding", '"unicode"', "ascii"),
        ("strings-alpha-card", "196608", "256"),
        ("regular-output-channel", '"stdout"', '"a\0b"'),
    ],
)
def test_a_value_that_cannot_be_honoured_is_an_error(option, default, other):
    assert kinds(f"(set-option :{option} {default})(set-option :{option} {other})") == ["error"]


def test_a_long_run_of_quantifiers():
    nest = "(exists ((k Int)) " * 20_000 + "(< 0 k n 3)" + ")" * 20_000
    assert responses(f"(assert {nest})(assert (< n 2))(check-sat)") == ["unsat"]


def test_a_model_past_the_limit_is_refused_without_a_search():
    script = '(assert (str.in_re x ((_ re.^ 1000000000) (str.to_re "ab"))))(check-sat)'
    reason = '(:reason-unknown "a model needs more than 50000000 characters")'
    assert responses(script + "(get-info :reason-unknown)") == ["unknown", reason]


def test_a_length_past_the_limit_names_it(monkeypatch):
    monkeypatch.setattr("strsolve.solver.procedures.local_search.procedure._MAX_STEPS", 10_000)
    script = "(assert (= (str.len x) 50000001))(check-sat)(get-info :reason-unknown)"
    assert "more than 50000000 characters" in responses(script)[1]


def test_a_constructor_may_have_a_name_that_only_z3_reserves():
    script = """(declare-datatype T ((leaf) (if (c Bool) (t T) (e T)) (and (l T) (r T))))
        (assert (and p (= n (if p 1 2))))(check-sat)(get-value (n))
        (assert (= (if true leaf (and leaf leaf)) leaf))(check-sat)"""
    assert responses(script) == ["sat", "((n 1))", "unsat"]


def test_a_parameter_in_a_model_hides_no_symbol():
    script = """(declare-const x!0 Int)(declare-fun f (Int) Int)(assert (= x!0 3))
        (assert (forall ((y Int)) (= (f y) (+ y x!0))))(check-sat)(get-model)"""
    model = run(script)[1]
    assert run(model[1:-1] + "(check-sat)(get-value ((f 1)))") == ["sat", "(((f 1) 4))"]


def test_a_parameter_of_a_model_hides_no_constructor():
    script = """(declare-datatype D ((x!0) (b))) (declare-fun f (D) D)
        (assert (= (f b) x!0)) (assert (= (f x!0) b)) (check-sat) (get-model)"""
    assert "(define-fun f ((xx!0 D)) D" in run(script)[1]


def test_a_model_says_which_constructor_of_a_name_it_means():
    script = """(declare-datatype A ((k) (l))) (declare-datatype B ((k) (m)))
        (declare-const a A) (declare-const b B) (assert (distinct a l)) (assert (= b m))
        (check-sat) (get-model)"""
    assert "(define-fun a () A (as k A))\n  (define-fun b () B m)" in run(script)[1]
