"""z3 may crash or overrun a limit: that costs one answer."""

import contextlib
import os
import signal
import subprocess
import sys
import threading

import pytest

import strsolve
from smtlib_frontend.build import equal, less
from smtlib_frontend.lexer import read_expressions
from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.terms import integer, make, variable
from strsolve.base.budget import Budget
from strsolve.bridge import worker
from strsolve.bridge.session import Z3Session
from strsolve.bridge.solver import ArithSolver
from strsolve.session.session import Options, Session
from strsolve.solver.engine import Engine

BYTE = """(declare-const s String)(declare-const b (_ BitVec 8))
(assert (= (str.len s) (ite (= b #x05) 2 3)))(assert (= (bvmul b #x03) #x0f))"""
# z3 does not look at its clock while it turns these into clauses.
WIDE = """(declare-const p (_ BitVec 2048))(declare-const q (_ BitVec 2048))
(assert (= (bvmul p q) (bvudiv (bvnot p) q)))(assert (bvugt q (_ bv7 2048)))"""
REMAINDER = f"(fp.rem (fp #b0 #b{'1' * 29}0 #b0000011) (fp #b0 #b{'0' * 29}1 #b0000101))"
WHY = "(check-sat)(get-info :reason-unknown)"


def crash_in(monkeypatch, function):
    """The worker's next call of the function reads from address 8."""
    send = worker._send

    def spoilt(pipe, calls):
        if any(name == function for name, _, _ in calls):
            monkeypatch.undo()
            calls = [(name, (8, *a[1:]) if name == function else a, h) for name, a, h in calls]
        send(pipe, calls)

    monkeypatch.setattr(worker, "_send", spoilt)


def test_a_time_limit_holds_and_the_dialogue_goes_on():
    script = f"{BYTE}(check-sat)(push)(set-option :timeout 200){WIDE}{WHY}(pop)"
    script += "(set-option :timeout 60000)(assert (distinct b #x05))(check-sat)"
    assert strsolve.run(script) == ["sat", "unknown", '(:reason-unknown "timeout")', "unsat"]


def test_a_time_limit_holds_in_one_ground_operation():
    script = f"(check-sat)(set-option :timeout 200)(get-value ({REMAINDER}))"
    script += f"(assert (fp.isZero {REMAINDER})){WHY}"
    _, value, *answer = strsolve.run(script)
    assert "time limit" in value and answer == ["unknown", '(:reason-unknown "timeout")']


@pytest.mark.parametrize(
    "term",
    [
        "(bvmul (bvnot (_ bv0 16000000)) (bvnot (_ bv0 16000000)))",
        "(^ (/ 3.0 7.0) 400000.0)",
    ],
)
def test_long_arithmetic_of_the_checker_ends_too(term):
    script = f"(check-sat)(set-option :timeout 50)(get-value ({term}))"
    assert strsolve.run(script)[1].startswith("(error")


def test_a_time_limit_holds_on_products_in_the_string_procedures():
    script = f"""(declare-const s String)(declare-const x Int)(declare-const y Int)
        (define-fun q ((a Int)) Int (+ (* a a) y 1))(assert (> x 3))
        (assert (= {"(q " * 9}x{")" * 9} (+ 33 (* 81 (str.len s)))))
        (assert (str.in_re s (re.* (str.to_re "ab"))))(assert (< y (- 100)))"""
    assert strsolve.solve(script, timeout=0.5).reason == "timeout"


def test_a_solver_keeps_its_scopes_when_it_moves():
    x = variable("x", "Int")
    solver = ArithSolver(Z3Session(), Budget())
    solver.add(less(integer(0), x))
    solver.push()
    solver.add(less(x, integer(3)))
    square = equal(make("*", x, x), integer(9))
    assert solver.check() and not solver.check([square]) and solver.core() == [square]
    worker._this_thread.worker.stop()
    assert not solver.check([square])
    solver.pop()
    assert solver.check([square]) and solver.int_value(x) == 3


def test_a_crash_in_the_tactics_leaves_the_core_its_turn(monkeypatch):
    crash_in(monkeypatch, "solver_check_assumptions")
    script = "(declare-const b (_ BitVec 8))(assert (= (bvmul b #x03) #x0f))(check-sat)"
    answer, statistics = strsolve.run(script + "(get-info :all-statistics)")
    assert answer == "sat" and ":answered-by-core 1" in statistics


@pytest.mark.parametrize("function", ["solver_assert", "solver_check_assumptions", "mk_value"])
def test_a_crash_costs_one_answer(monkeypatch, function):
    crash_in(monkeypatch, function)
    script = (
        f"{BYTE}(push){WHY}(check-sat)(get-value (b))(pop)(assert (distinct b #x05))(check-sat)"
    )
    crashed = ["unknown", '(:reason-unknown "z3 crashed")']
    assert strsolve.run(script) == [*crashed, "sat", "((b #x05))", "unsat"]


def test_a_crash_of_the_optimiser_costs_nothing(monkeypatch):
    crash_in(monkeypatch, "optimize_check")
    script = "(declare-const b (_ BitVec 8))(assert (bvult b #x07))(maximize b)(check-sat)"
    assert strsolve.run(script + "(get-value (b))") == ["sat", "((b #x06))"]


def test_an_interrupt_ends_what_z3_does_not_stop(monkeypatch):
    engine, send = Engine(), worker._send

    def interrupting(pipe, calls):
        send(pipe, calls)
        if calls[-1][0] == "solver_check_assumptions":
            engine.interrupt()

    monkeypatch.setattr(worker, "_send", interrupting)
    assert engine.check(parse_assertions(BYTE + WIDE)).reason == "interrupted"
    monkeypatch.undo()
    assert engine.check(parse_assertions(BYTE)).model


def test_a_dialogue_may_change_threads_and_be_forked():
    session, answers = Session(Options(), True), []

    def say(script):
        answers.extend(filter(None, map(session.respond, read_expressions(script))))

    say(BYTE + "(check-sat)(push)(assert (distinct b #x05))(check-sat)(pop)")
    refuted = "(push)(assert (bvugt b #x05))(check-sat)(pop)"
    thread = threading.Thread(target=say, args=[refuted])
    thread.start()
    thread.join()
    say(refuted)
    child = os.fork()
    if child == 0:
        try:
            say(refuted)
        finally:
            os._exit(answers.count("unsat"))
    say(refuted)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 4
    assert answers == ["sat", *["unsat"] * 4]


def test_a_worker_that_died_in_a_pause_is_replaced():
    assert strsolve.solve(BYTE).status == "sat"
    pid = worker._this_thread.worker.pid
    os.kill(pid, signal.SIGKILL)
    os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
    assert strsolve.solve(BYTE).status == "sat"


@pytest.mark.parametrize("executable", ["", "/nowhere/python"])
def test_z3_runs_in_this_process_where_no_worker_can(monkeypatch, executable):
    monkeypatch.setattr(worker, "_this_thread", threading.local())
    monkeypatch.setattr(sys, "executable", executable)
    assert strsolve.solve(BYTE).model["b"] == 5
    assert not hasattr(worker._this_thread, "worker")


def test_the_worker_ends_with_a_program_that_is_killed():
    program = f"""import os, strsolve
from strsolve.bridge import worker
def send(pipe, calls, send=worker._send):
    send(pipe, calls)
    if calls[-1][0] == "solver_check_assumptions":
        print(worker._this_thread.worker.pid, flush=True)
        os.kill(os.getpid(), 9)
worker._send = send
strsolve.solve({BYTE + WIDE!r})"""
    psutil = pytest.importorskip("psutil")
    pid = int(subprocess.run([sys.executable, "-c", program], capture_output=True).stdout)
    with contextlib.suppress(psutil.NoSuchProcess):
        while psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
            assert psutil.Process(pid).cpu_times().user < 2, "it goes on solving"


def test_linear_integers_need_no_worker():
    program = """import sys, strsolve
script = "(declare-const s String)(declare-fun f (Int) Int)(assert (> (f (str.len s)) (* 2 (f 0))))"
print(strsolve.solve(script).status, *[module in sys.modules for module in sys.argv[1:]])"""
    command = [sys.executable, "-c", program, "strsolve.bridge.solver", "strsolve.bridge.worker"]
    assert subprocess.check_output(command, text=True).split() == ["sat", "True", "False"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits memory")
@pytest.mark.parametrize("patch", ["", "worker._check_memory = int"], ids=["both", "worker alone"])
def test_the_memory_limit_holds_in_the_worker(patch):
    script = f"{BYTE}(push){WIDE}{WHY}(pop)(check-sat)"
    program = f"from strsolve.bridge import worker\n{patch}\nimport strsolve.__main__"
    command = [sys.executable, "-c", program, "-memory:150", "--timeout", "60", "-in"]
    output = subprocess.check_output(command, input=script, text=True).splitlines()
    assert output == ["unknown", '(:reason-unknown "memout")', "sat"]
