"""What earlier releases stored. These samples are never written again."""

import pickle
import shutil
from pathlib import Path

from strsolve import Regex
from strsolve.evaluation.cli import main
from strsolve.evaluation.results import load

HERE = Path(__file__).parent


def test_regexes_pickled_by_the_first_release():
    address, number, either, nothing, empty = pickle.loads(
        (HERE / "regexes-0.1.0.pickle").read_bytes()
    )
    assert address == Regex(r"[a-z]+@\w{2,5}(\.com)?")
    assert number == Regex(r"\d+") & ~Regex(r"0.*")
    assert either == Regex("[aA]|[bB][cC]*")
    assert nothing == Regex("a") & Regex("b")
    assert empty == Regex("")
    assert repr(either) == "Regex('(?i)a|bc*')"


def test_results_of_format_1(tmp_path):
    shutil.copy(HERE / "results-format-1.jsonl", tmp_path / "results.jsonl")
    assert {key: row.answers[0] for key, row in load(tmp_path).rows.items()} == {
        (solver, f"suite/{name}.smt2"): answer
        for solver in ("strsolve", "z3")
        for name, answer in (("loop-large", "sat"), ("replace-all-length", "unsat"))
    }
    assert main(["report", str(tmp_path)]) == 0
    assert "strsolve" in (tmp_path / "report.html").read_text()
