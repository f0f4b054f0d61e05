"""A real Dask scheduler and two workers on loopback."""

import importlib.util
import json
import subprocess
import sys
from contextlib import ExitStack

import pytest

pytestmark = pytest.mark.skipif(
    not importlib.util.find_spec("distributed"), reason="needs the extra 'cluster'"
)
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def test_killing_a_worker_loses_and_repeats_no_result(bench):
    for number in range(8):
        bench.file(f"{number}.smt2", status="sat")
    # The doomed worker hangs in its first job. The other waits for that, so both take part.
    solver = bench.mock(
        "m",
        'if [ "$ROLE" = doomed ]; then echo $$ >> pids; exec sleep 600; fi\n'
        "until [ -e pids ]; do sleep 0.1; done; echo sat",
    )
    with ExitStack() as stack:

        def start(*command):
            process = stack.enter_context(subprocess.Popen(command))
            stack.callback(process.kill)
            return process

        contact = bench.root / "scheduler.json"
        dask = [sys.executable, "-m", "dask"]
        start(*dask, "scheduler", *LOOPBACK, "--port", "0", "--scheduler-file", contact)
        bench.wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        worker = [*dask, "worker", address, *LOOPBACK, "--nthreads", "1", "--no-nanny"]
        worker += ["--local-directory", bench.root]
        doomed = start("env", "ROLE=doomed", *worker)
        start("env", "ROLE=steady", *worker)
        run = start(*bench.command(solver, "--scheduler", address, "--timeout", "600"))
        bench.wait_until(lambda: bench.pids() and bench.records())
        doomed.kill()
        assert run.wait(120) == 0
        bench.wait_until(lambda: not bench.survivors())
    assert sorted(r["file"] for r in bench.records()) == [f"suite/{n}.smt2" for n in range(8)]
    assert {record["verdict"] for record in bench.records()} == {"solved"}
