"""Solvers that misbehave are recorded, and leave nothing running."""

import os
import shlex
import signal
import sys

import pytest

from strsolve.evaluation.supervisor import Supervisors

PYTHON = shlex.quote(sys.executable) + " -S -c"
HOLD = "import time; x = b'x' * (40 << 20); time.sleep(600)"


def test_each_way_of_ending_gets_its_verdict(bench):
    bench.file("a.smt2", status="sat")
    mocks = {
        "solved": "echo success; echo sat; echo '(error \"no model\")'; exit 1",
        "unknown": "echo 'unknown (INCOMPLETE)'",
        "error": "echo '(error \"skipped an assertion\")'; echo unsat",
        "crash": "echo last words >&2; kill -SEGV $$",
        "flood": "exec yes",
    }
    assert bench.run(*(bench.mock(name, body) for name, body in mocks.items())) == 0
    assert bench.verdicts() == {name: name for name in mocks}
    [crash] = [record for record in bench.records() if record["verdict"] == "crash"]
    assert (crash["exit_code"], crash["detail"]) == (-11, "last words")
    assert (bench.out / "results.jsonl").stat().st_size < 10_000


@pytest.mark.parametrize(("ending", "verdict"), [("echo sat", "solved"), ("wait", "timeout")])
def test_children_die_with_the_run_even_in_their_own_session(bench, ending, verdict):
    bench.file("a.smt2")
    body = (
        "trap '' TERM; sleep 600 & echo $! $$ >> pids\n"
        f"(setsid sleep 600 & echo $! >> pids)\n{ending}"
    )
    bench.run(bench.mock("forks", body), "--timeout", "1.5" if verdict == "timeout" else "60")
    assert bench.verdicts() == {"forks": verdict}
    assert len(bench.pids()) == 3
    assert bench.survivors() == []


def test_memory_is_summed_over_the_tree(bench):
    bench.file("a.smt2")
    body = f'{PYTHON} "{HOLD}" & {PYTHON} "{HOLD}" & wait'
    bench.run(bench.mock("two", body), "--memory", "70", "--timeout", "60")
    [record] = bench.records()
    assert record["verdict"] == "memout"
    assert 70 <= record["memory_mib"] < 120


def test_peak_memory_is_the_solvers_own(bench):
    bench.file("a.smt2")
    brief = f"{PYTHON} \"x = b'x' * (40 << 20)\"; echo sat"
    bench.run(bench.mock("shell", "echo sat"), bench.mock("brief", brief))
    shell, brief = (record["memory_mib"] for record in bench.records())
    assert shell < 8  # No Python process is as small as this.
    assert 40 < brief < 60


def test_cpu_time_of_an_orphan_counts(bench):
    bench.file("a.smt2")
    body = "(while :; do :; done & echo $! >> pids); sleep 600"
    bench.run(bench.mock("spins", body), "--cpu-limit", "0.1", "--timeout", "60")
    [record] = bench.records()
    assert record["verdict"] == "timeout"
    assert record["cpu"] >= 0.1 and record["wall"] < 60
    assert bench.survivors() == []


def test_closing_ends_a_supervisor_that_misses_the_signal():
    supervisors = Supervisors()
    supervisors.call(signal.pthread_sigmask, signal.SIG_BLOCK, [signal.SIGTERM])
    pid = supervisors.call(os.getpid)
    supervisors.close()
    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)


def test_a_child_that_nobody_waits_for_counts(bench):
    """So does z3's worker: it does the work, and outlives strsolve for a moment."""
    bench.file("a.smt2")
    work = "import time; x = b'x' * (40 << 20)\nwhile time.process_time() < 0.2: pass\n"
    bench.run(
        bench.mock(
            "leaves", f'({PYTHON} "{work}print(flush=True); time.sleep(600)" &) | read x; echo sat'
        )
    )
    [record] = bench.records()
    assert record["cpu"] >= 0.2 and record["memory_mib"] > 40
    assert bench.survivors() == []
