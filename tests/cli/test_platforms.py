"""Systems that lack or refuse the calls that Linux has, imitated in a process of their own."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.dialogue import ENVIRONMENT

SCRIPT = '(declare-const x String)(assert (= (str.++ x "b") "ab"))(check-sat)'
REFUSE = "def refuse(*arguments): raise ValueError('refused')\n"
NO_UNIX_MODULES = "sys.modules['resource'] = sys.modules['fcntl'] = None"
NO_LIMITS = [NO_UNIX_MODULES, REFUSE + "import resource; resource.setrlimit = refuse"]
NO_MEMORY_SIZE = [REFUSE + "os.sysconf = refuse", "os.sysconf = lambda name: -(name > 'SC_PB')"]


def run(system, module, *arguments):
    program = f"import os, sys\n{system}\nfrom strsolve.{module} import main\nsys.exit(main())"
    command = [sys.executable, "-c", program, *map(str, arguments)]
    done = subprocess.run(command, input=SCRIPT, capture_output=True, text=True, env=ENVIRONMENT)
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize("system", NO_LIMITS + NO_MEMORY_SIZE)
def test_the_solver_runs_without_limits(system):
    assert run(system, "cli.main") == (0, "sat\n", "")


@pytest.mark.parametrize("system", NO_LIMITS)
def test_a_memory_limit_that_cannot_be_set_is_reported(system):
    status, output, errors = run(system, "cli.main", "-memory:500")
    assert (status, output) == (0, "sat\n")
    assert "-memory has no effect" in errors


def test_reports_need_no_unix_module(tmp_path):
    sample = Path(__file__).parents[1] / "stored" / "results-format-1.jsonl"
    shutil.copy(sample, tmp_path / "results.jsonl")
    status, output, errors = run(NO_UNIX_MODULES, "evaluation.cli", "report", tmp_path)
    assert (status, errors) == (0, "")
    assert "strsolve" in output
