"""Resuming, adding solvers, and refusing to mix what cannot be compared."""

import os
import signal
import subprocess

import pytest

from strsolve.evaluation.cli import main
from strsolve.evaluation.records import BenchError, Settings
from strsolve.evaluation.results import load, open_journal
from strsolve.version import VERSION

SETTINGS = Settings("single", 10.0, None, 8192, None)


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_run_resumes_without_loss_or_repeats(bench, stop):
    for name in "abcd":
        bench.file(f"{name}.smt2", f"; {name}")
    solver = bench.mock(
        "m",
        'if grep -q c "$1" && [ ! -e pids ]; then echo $$ >> pids; exec sleep 600; fi\n'
        'cat "$1" >> finished; echo sat',
    )
    with subprocess.Popen(
        bench.command(solver, "--timeout", "600"),
        start_new_session=True,
    ) as run:
        bench.wait_until(bench.pids)
        os.killpg(run.pid, stop)
    assert run.returncode == (130 if stop == signal.SIGINT else -9)
    bench.wait_until(lambda: not bench.survivors())
    assert bench.run(solver, "--timeout", "600") == 0
    assert [record["file"] for record in bench.records()] == [f"suite/{n}.smt2" for n in "abcd"]
    assert (bench.root / "finished").read_text() == "; a\n; b\n; c\n; d\n"


def test_a_file_cut_at_any_byte_keeps_its_whole_lines(bench):
    bench.file("a.smt2")
    bench.file("b.smt2")
    bench.run(bench.mock("m", "echo sat"))
    path = bench.out / "results.jsonl"
    whole = path.read_bytes()
    for cut in range(0, len(whole), 37):
        path.write_bytes(whole[:cut])
        kept = whole[: whole.rfind(b"\n", 0, cut) + 1]
        with open_journal(bench.out, SETTINGS) as journal:
            assert len(journal.results.rows) == kept.count(b'"result"')
        assert path.read_bytes() == (kept or whole.splitlines(keepends=True)[0])


def test_a_later_run_adds_a_solver_and_rewrites_nothing(bench):
    for number in range(4):
        bench.file(f"{number}.smt2", status="sat")
    assert bench.run(bench.mock("first", "echo unsat"), "--jobs", "2") == 1
    before = (bench.out / "results.jsonl").read_bytes()
    assert bench.run(bench.mock("second", "echo sat")) == 1
    assert (bench.out / "results.jsonl").read_bytes().startswith(before)
    assert len(bench.records()) == 8
    assert [record["version"] for record in bench.records("solver")] == ["mock 1.0"] * 2
    assert len(bench.records("machine")) == 1


def test_other_settings_solvers_or_files_are_refused(bench, capsys):
    bench.file("a.smt2")
    solver = bench.mock("m", "echo sat")
    assert bench.run(solver) == 0
    before = (bench.out / "results.jsonl").read_bytes()
    assert bench.run(solver, "--timeout", "3") == 2
    assert "timeout was 10.0, is 3.0" in capsys.readouterr().err
    assert bench.run(bench.mock("m", "echo unsat")) == 2
    assert "m has changed" in capsys.readouterr().err
    with open_journal(bench.out, SETTINGS):
        assert bench.run(solver) == 2
    assert "another run" in capsys.readouterr().err
    bench.file("a.smt2", "(assert false)(check-sat)")
    assert bench.run(solver) == 2
    assert "is not the suite/a.smt2" in capsys.readouterr().err
    assert (bench.out / "results.jsonl").read_bytes() == before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--solver", "ostrich"], "ostrich=COMMAND"),
        (["--solver", "a=no-such-program"], "cannot find an executable"),
        (["--solver", "a='x"], "cannot read the command"),
        (["--solver", "a=true", "--solver", "a=false"], "a name of its own"),
        (["--family", "typo"], "found: suite"),
    ],
)
def test_mistakes_are_explained(bench, capsys, options, message):
    bench.file("a.smt2")
    assert bench.run(*options) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "message"),
    [('{"kind": "settings", "format": 2}\n', "has format 2"), ("[]\n", "line 1"), ("", "no res")],
)
def test_unreadable_results_are_explained(tmp_path, text, message):
    (tmp_path / "results.jsonl").write_text(text)
    with pytest.raises(BenchError, match=message):
        load(tmp_path)


def test_the_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"strsolve-bench {VERSION}\n"
