import subprocess
import sys
from pathlib import Path

import pytest

from strsolve.pattern import Regex

SCRIPT = Path(__file__).parents[2] / "benchmarks" / "regex_equivalence.py"
PATTERNS = ["[ab]+", "(a|bc*)+", "a[ab]*", "(ab?)+", "[ab]*a"]


@pytest.mark.skipif(sys.platform != "linux", reason="the harness needs Linux")
def test_a_small_run_prints_a_table(tmp_path):
    for index, pattern in enumerate(PATTERNS):
        script = f"(declare-const r RegLan) (assert (= r {Regex(pattern).to_smtlib()}))"
        (tmp_path / f"{index}.smt2").write_text(script)
    options = ["--out", tmp_path / "out", "--per-group", "1", "--seconds", "20"]
    solvers = ["--solvers", "bisimulation", "determinisation"]
    run = subprocess.run(
        [sys.executable, SCRIPT, tmp_path, *options, *solvers], capture_output=True
    )
    assert b"| solved of 6 | 6 | 6 |" in run.stdout
    assert b"Disagreements: none" in run.stdout
