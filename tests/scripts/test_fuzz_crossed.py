"""A slice of the fuzzer that crosses all features, and proof that its judge notices lies."""

import subprocess
import sys
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest

SCRIPTS = Path(__file__).parents[2] / "scripts"
sys.path.insert(0, str(SCRIPTS))

from fuzzing.crossed.judge import Judge, Settings  # noqa: E402
from fuzzing.crossed.shrinking import shrink  # noqa: E402
from fuzzing.crossed.solver import DefectError, Solver  # noqa: E402
from fuzzing.crossed.syntax import read_all, show  # noqa: E402

DIALOGUE = """
(declare-fun x () Int)
(planted 0 (define-fun x () Int 2))
(planted 1 (define-fun x () Int 0))
(planted 2 (define-fun x () Int 9))
(assert (! (and (< 1 (+ x 0) 4) (distinct x 7)) :named small))
(push 1)
(minimize x)
(check-sat)
(get-value ((+ x 1)))
(pop 1)
(check-sat-assuming ((= x 0)))
"""


@pytest.fixture(scope="module")
def solver():
    with closing(Solver([sys.executable, "-m", "strsolve", "-in"])) as solver:
        yield solver


class Liar:
    def __init__(self, solver, lies):
        self.solver, self.lies = solver, lies

    def ask(self, text):
        truth = self.solver.ask(text)
        return self.lies.get(text, truth)


def defect_of(solver, script, **settings):
    try:
        Judge(solver, Settings(milliseconds=0, **settings), Counter()).run(list(script))
    except DefectError as defect:
        return defect.kind
    return None


def test_a_slice_finds_no_defect():
    command = [sys.executable, str(SCRIPTS / "fuzz_crossed.py"), "--seed", "10", "--count", "10"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    counts = {line[9:]: int(line[:8]) for line in result.stdout.splitlines()}
    assert counts["checks"] == 120
    assert counts["models confirmed in full"] > 30 and counts["cores"] > 10


def test_nothing_unrelated_matters_in_a_slice():
    command = [sys.executable, str(SCRIPTS / "fuzz_crossed.py"), "--count", "4", "--unrelated"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    counts = {line[9:]: int(line[:8]) for line in result.stdout.splitlines()}
    assert counts["checks asked again"] > 200


@pytest.mark.parametrize(
    "lies, kind",
    [
        ({}, None),
        ({"(check-sat)": "unsat"}, "wrong unsat"),
        ({"(get-model)": "((define-fun x () Int 4))"}, "wrong model"),
        ({"(get-model)": "((define-fun x () Int (private 2)))"}, "unreadable model"),
        ({"(get-value ((+ x 1)))": "(((+ x 1) 4))"}, "wrong value"),
        ({"(get-unsat-core)": "(small)"}, "wrong core"),
        ({"(get-unsat-core)": "((= x 0))"}, "wrong core"),
        ({"(get-unsat-assumptions)": "()"}, "wrong core"),
        ({"(get-objectives)": "(objectives (x 1))"}, "optimum that the model misses"),
        ({"(get-objectives)": "(objectives (x (+ 2 epsilon)))"}, "wrong optimum"),
        ({"(push 1)": '(error "internal error")'}, "error: internal error"),
        (
            {"(check-sat)": "unknown", "(get-info :reason-unknown)": '"internal error"'},
            "internal error",
        ),
    ],
)
def test_the_judge_notices_a_lie(solver, lies, kind):
    assert defect_of(Liar(solver, lies), read_all(DIALOGUE)) == kind


def test_the_judge_notices_an_answer_lost_to_an_unrelated_assertion(solver):
    class Distracted:
        has_real = False

        def ask(self, text):
            self.has_real |= "Real" in text
            return "unknown" if self.has_real and "check-sat" in text else solver.ask(text)

    script = read_all("(check-sat)")
    assert defect_of(Distracted(), script) is None
    assert defect_of(Distracted(), script, unrelated=True) == "answer lost on adding a real"


def test_a_crash_is_a_defect_and_the_solver_starts_again():
    with closing(Solver([sys.executable, "-c", "input(); {}[0]"])) as dying:
        kinds = [defect_of(dying, []) for _ in range(2)]
    assert kinds == ["crash with status 1"] * 2


def test_a_defect_is_shrunk(solver):
    class Misreading:
        def ask(self, text):
            return solver.ask(text.replace("(distinct x 7)", "false"))

    def fails(script):
        try:
            return defect_of(Misreading(), script) == "wrong unsat"
        except Exception:
            return False

    small = shrink(list(read_all(DIALOGUE)), fails, 200)
    commands = [show(command) for command in small if command[0] != "planted"]
    assert commands == ["(declare-fun x () Int)", "(assert (distinct x 7))", "(check-sat)"]
