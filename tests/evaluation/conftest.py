import json
import shlex
import sys
import time
from pathlib import Path

import pytest

from strsolve.evaluation.cli import main


class Bench:
    """Benchmark files, mock solvers and a results folder under one temporary folder."""

    def __init__(self, root):
        self.root = root
        self.files = root / "suite"
        self.out = root / "out"
        self.files.mkdir()

    def file(self, name, text="(check-sat)", status=None):
        path = self.files / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text((f"(set-info :status {status})\n" if status else "") + text + "\n")
        return path

    def mock(self, name, body):
        """A shell script as a solver. It runs in `root`, with the benchmark in $1."""
        path = self.root / f"mock{len(list(self.root.glob('mock*')))}.sh"
        version = '[ "$1" = --version ] && exec echo mock 1.0'
        path.write_text(f"{version}\ncd {shlex.quote(str(self.root))}\n{body}\n")
        return f"--solver={name}=sh {shlex.quote(str(path))}"

    def arguments(self, *options):
        return ["run", str(self.files), "--out", str(self.out), *options]

    def command(self, *options):
        return [sys.executable, "-m", "strsolve.evaluation", *self.arguments(*options)]

    def run(self, *options):
        return main(self.arguments(*options))

    def records(self, kind="result"):
        lines = (self.out / "results.jsonl").read_text().splitlines()
        return [record for record in map(json.loads, lines) if record["kind"] == kind]

    def verdicts(self, key="solver"):
        return {record[key]: record["verdict"] for record in self.records()}

    def pids(self):
        """The process numbers that mocks have appended to the file `pids`."""
        path = self.root / "pids"
        return [int(word) for word in path.read_text().split()] if path.exists() else []

    def survivors(self):
        return [pid for pid in self.pids() if Path(f"/proc/{pid}").exists()]

    @staticmethod
    def wait_until(condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline, "gave up waiting"
            time.sleep(0.02)


@pytest.fixture
def bench(tmp_path):
    if sys.platform != "linux":
        pytest.skip("running solvers needs Linux")
    return Bench(tmp_path)
