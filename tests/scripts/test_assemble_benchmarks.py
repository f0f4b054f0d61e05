import csv
import subprocess
from pathlib import Path

import pytest

from scripts.assemble_benchmarks import digest, main
from strsolve.evaluation import benchmarks

ROOT = Path(__file__).parents[2]
OLD, NEW, PCP = b"(check-sat)\n", b"(assert false)(check-sat)\n", b"(assert (= x y))\n"


def commit(clone, files):
    for name, text in files.items():
        (clone / name).write_bytes(text) if text else (clone / name).unlink()
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init", "-q"], ["add", "-A"], [*identity, "commit", "-qm", "Change"]):
        subprocess.run(["git", "-C", clone, *words], check=True)


def assemble(tmp_path, *rows):
    lines = ["file,family,tier,expected,source,sha256"]
    lines += [f"{f},{f.split('/')[0]},core,sat,{source},{digest(text)}" for f, source, text in rows]
    (tmp_path / "list.csv").write_text("\n".join(lines) + "\n")
    return main([str(tmp_path / name) for name in ("list.csv", "clones", "out")])


@pytest.fixture
def clone(tmp_path):
    path = tmp_path / "clones" / "owner" / "name"
    path.mkdir(parents=True)
    commit(path, {"same": OLD, "changed": OLD, "gone": OLD, "pcp": PCP})
    commit(path, {"changed": NEW, "gone": None})


def test_files_come_from_the_checkout_or_its_history(tmp_path, clone):
    rows = [(f"a/{name}.smt2", f"owner/name:{name}", OLD) for name in ("same", "changed", "gone")]
    rows.append(("pcp/0.smt2", "owner/name:pcp", b"(assert (= x_0 y_0))\n" + PCP))
    assert assemble(tmp_path, *rows) == 0
    for file, _, text in rows:
        assert (tmp_path / "out" / "files" / file).read_bytes() == text
    found = benchmarks.select(benchmarks.find([tmp_path / "out"], None), ["a"], ["core"])
    assert len(found) == 3


def test_a_missing_clone_or_another_content_is_reported(tmp_path, clone, capsys):
    rows = ("a/0.smt2", "owner/name:same", NEW), ("a/1.smt2", "other/name:same", OLD)
    assert assemble(tmp_path, *rows) == 1
    errors = capsys.readouterr().err
    assert "no version of owner/name:same" in errors
    assert "git clone https://github.com/other/name" in errors
    assert not (tmp_path / "out" / "files").exists()


@pytest.mark.parametrize("name", ["corpus", "applications"])
def test_the_lists_describe_the_sets_that_were_measured(name):
    files = ROOT.parent / "shared" / name / "files"
    if not files.is_dir():
        pytest.skip("the benchmark sets are not beside the checkout")
    with (ROOT / "benchmarks" / "sets" / f"{name}.csv").open(newline="") as stream:
        rows = list(csv.DictReader(stream))
    assert all(digest((files / row["file"]).read_bytes()) == row["sha256"] for row in rows[::20])
