"""The real ISLa, unmodified, on strsolve. It checks each input against its own constraint."""

import importlib.util
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.dialogue import ENVIRONMENT

PROGRAM = """
import random, sys
sys.path.insert(0, sys.argv[1])
from isla_inputs import specification
from isla.solver import ISLaSolver
from strsolve.z3.backends import StrsolveBackend

checks, check = [], StrsolveBackend.check
StrsolveBackend.check = lambda *arguments: checks.append(1) or check(*arguments)
random.seed(1)
solver = ISLaSolver(*specification(sys.argv[2]))
inputs = [solver.solve() for _ in range(4)]
print(all(solver.check(each) for each in inputs), len(checks))
"""


@pytest.mark.skipif(
    not importlib.util.find_spec("isla"), reason="needs ISLa: see scripts/test_other_versions"
)
@pytest.mark.parametrize("name", ["csv", "xml", "rest", "scriptsize-c", "orders"])
def test_its_inputs_meet_their_constraints(name, tmp_path):
    (tmp_path / "generate.py").write_text(PROGRAM)
    benchmarks = Path(__file__).parents[2] / "benchmarks"
    command = [sys.executable, "-m", "strsolve.z3", tmp_path / "generate.py", benchmarks, name]
    done = subprocess.run(command, capture_output=True, text=True, env=ENVIRONMENT, timeout=300)
    assert done.stdout.startswith("True "), done.stderr
    # ISLa evaluates the other constraints by itself for the first few inputs.
    assert int(done.stdout.split()[1]) > 0 or name not in ("csv", "orders")
