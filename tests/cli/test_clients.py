"""What real clients send, replayed over pipes."""

import pytest

from tests.support.dialogue import COMMAND, ENDLESS, dialogue, run_command


def test_pysmt_s_generic_solver():
    pytest.importorskip("pysmt")
    from pysmt.environment import Environment
    from pysmt.logics import QF_SLIA
    from pysmt.smtlib.solver import SmtLibSolver
    from pysmt.typing import STRING

    with Environment() as environment:
        terms = environment.formula_manager
        x = terms.Symbol("x", STRING)
        command = [*COMMAND, "-smt2", "-in"]
        with SmtLibSolver(command, environment, QF_SLIA, random_seed=1) as solver:
            solver.add_assertion(terms.Equals(terms.StrToInt(x), terms.Int(42)))
            solver.push()
            solver.add_assertion(terms.Equals(terms.IntToStr(terms.Int(7)), x))
            assert not solver.solve()
            solver.pop()
            solver.add_assertion(terms.Equals(terms.StrLength(x), terms.Int(3)))
            assert solver.solve()
            assert solver.get_py_value(x) == "042"


@pytest.mark.parametrize("arguments", ["-nw -in -smt2", "--lang smt --incremental --nl-cov"])
def test_sbv(arguments):
    options = """:print-success true, :global-declarations true, :smtlib2_compliant true,
        :diagnostic-output-channel "stdout", :pp.max_depth 4294967295,
        :pp.min_alias_size 4294967295, :model.inline_def true, :produce-models true,
        :produce-unsat-cores true, :timeout 60000, :tlimit-per 60000"""
    with dialogue(arguments) as solver:
        for option in options.split(","):
            assert solver.ask(f"(set-option {option})") == "success"
        for command in [
            "(set-logic ALL) ; a comment\n",
            "(declare-fun s0 () String)",
            "(define-fun s1 () Int (seq.len s0))",
            "(push 1)",
            '(define-fun s2 () Bool (and (= s1 2) (seq.prefixof "hi" s0)))',
            "(assert s2)",
        ]:
            assert solver.ask(command) == "success"
        assert solver.ask('(echo "sync")') == '"sync"'
        assert solver.ask("(check-sat)") == "sat"
        assert solver.ask("(get-value (s0))") == '((s0 "hi"))'
        for key in ["name", "version", "authors", "error-behavior", "reason-unknown"]:
            assert solver.ask(f"(get-info :{key})").startswith(f"(:{key} ")
        assert ":total-time " in solver.ask("(get-info :all-statistics)")
        assert solver.ask("(get-info :assertion-stack-levels)") == "(:assertion-stack-levels 1)"
        assert solver.ask("(pop 1)") == "success"
        assert solver.ask("(assert (not s2))") == "success"
        assert solver.ask("(exit)") == "success"
        assert solver.finish() == (0, b"")


@pytest.mark.parametrize("limit", ["-t:100", "--tlimit=100"])
def test_why3_with_a_limit(tmp_path, limit):
    path = tmp_path / "goal.smt2"
    path.write_text(ENDLESS + "(check-sat)(get-info :reason-unknown)")
    assert run_command(limit, path) == (0, 'unknown\n(:reason-unknown "timeout")\n', "")


@pytest.mark.parametrize("arguments", ["-smt2 -in", "-L smt2 -q -m -i"])
def test_rosette(arguments):
    with dialogue(arguments) as solver:
        for value in "12":
            solver.tell(
                "(reset)(set-option :auto-config true)(set-option :smt.mbqi.max_iterations 9)"
            )
            solver.tell("(set-option :smt.relevancy 2)(set-option :produce-unsat-cores false)")
            solver.tell(f"(declare-fun c0 () Int)(define-fun e1 () Bool (= c0 {value}))(assert e1)")
            assert solver.ask("(check-sat)") == "sat"
            model = [solver.ask("(get-model)"), solver.line(), solver.line()]
            assert model == ["(", f"  (define-fun c0 () Int {value})", ")"]
        assert solver.finish() == (0, b"")


@pytest.mark.parametrize("arguments", ["-smt2 -in -v:0", "--quiet --lang=smt2 --incremental"])
def test_easy_smt_and_simple_smt(arguments):
    with dialogue(arguments) as solver:
        for command in [
            "(set-option :print-success true)",
            "(declare-fun x () String)",
            "(declare-const short Bool)",
            '(assert (! (str.contains x "abc") :named has))',
            "(assert (= short (< (str.len x) 3)))",
        ]:
            assert solver.ask(command) == "success"
        assert solver.ask("(check-sat-assuming (short))") == "unsat"
        assert solver.ask("(get-unsat-core)") == "(has short)"
        assert solver.ask("(check-sat-assuming ((not short)))") == "sat"
        assert solver.ask("(get-value (short))") == "((short false))"


def test_the_trace_executor_gets_one_line_for_each_command():
    trace = {
        "(set-option :print-success true)": "success",
        "(set-info :source |two\nlines|)": "success",
        "(declare-fun x () String)": "success",
        "(push 1)": "success",
        '(assert\n(str.< x ""))': "success",
        "(check-sat)": "unsat",
        "(pop 1)": "success",
        "(check-sat )": "sat",
    }
    with dialogue() as solver:
        assert {command: solver.ask(command + "\n") for command in trace} == trace
        assert solver.finish() == (0, b"")


def test_a_decided_check_has_an_empty_reason_as_in_z3():
    script = b"(assert false)(check-sat)(get-info :reason-unknown)"
    assert run_command("-smt2", stdin=script)[1] == 'unsat\n(:reason-unknown "")\n'
