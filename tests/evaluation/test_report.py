"""Scores, reports and comparisons, from results written by hand."""

import csv
from dataclasses import astuple, replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

from strsolve.evaluation.cli import main
from strsolve.evaluation.records import RunResult, Settings
from strsolve.evaluation.results import Entrant, load, open_journal
from strsolve.evaluation.scores import SCHEMES, Scoreboard


def result(solver, file, said, wall=1.0, expected="unknown", detail=""):
    answers = [said] if said in ("sat", "unsat") else []
    verdict = said if not answers else "solved" if expected in (said, "unknown") else "wrong"
    score = int(verdict == "solved")
    return RunResult(
        solver,
        file,
        file,
        "0",
        [expected],
        answers,
        verdict,
        score,
        wall,
        wall,
        5.0,
        0,
        detail,
        "h",
    )


def write(folder, *results):
    with open_journal(folder, Settings("single", 10.0, None, 100, None)) as journal:
        for name in dict.fromkeys(result.solver for result in results):
            journal.append(Entrant(name, [name], "1"))
        for record in results:
            journal.append(record)
    return Scoreboard(load(folder))


def test_par2_median_unique_solves_and_virtual_best(tmp_path):
    board = write(
        tmp_path,
        *(result("a", "1", "sat", 1), result("a", "2", "sat", 3), result("a", "3", "timeout", 10)),
        *(result("b", "1", "sat", 4), result("b", "2", "crash", 1), result("b", "3", "unsat", 6)),
    )
    assert [(s.solver, s.solved, s.unique, s.wall, s.par2, s.median) for s in board.ranking()] == [
        ("a", 2, 1, 4, 8, 2),
        ("b", 2, 1, 10, 10, 5),
        ("virtual best", 3, 0, 10, pytest.approx(10 / 3), 3),
    ]
    ratio = board.ratio("b", "a")
    assert (ratio.par2, ratio.both_solved, ratio.median) == (1.25, 1, 4)


def test_one_error_outweighs_any_number_solved(tmp_path):
    board = write(
        tmp_path,
        *(result("rash", file, "sat") for file in "123"),
        result("rash", "4", "sat", expected="unsat"),
        result("slow", "4", "timeout"),
    )
    assert [score.solver for score in board.ranking()] == ["slow", "rash", "virtual best"]


def test_a_file_on_which_sound_solvers_disagree_is_not_scored(tmp_path):
    board = write(tmp_path, result("a", "1", "sat"), result("b", "1", "unsat"))
    assert board.disagreements == ["1"]
    assert {(score.errors, score.solved) for score in board.ranking()} == {(0, 0)}
    assert main(["report", str(tmp_path)]) == 1


def test_a_solver_that_is_wrong_elsewhere_loses_a_disagreement(tmp_path):
    board = write(
        tmp_path,
        *(result("a", "1", "sat"), result("b", "1", "unsat")),
        result("b", "2", "sat", expected="unsat"),
    )
    assert [(s.solver, s.errors, s.solved) for s in board.ranking()[:2]] == [
        ("a", 0, 1),
        ("b", 2, 0),
    ]


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.text += data


def test_names_and_output_stay_text_everywhere(tmp_path, capsys):
    name, solver = '=1+1|<script>x</script>",\x1b\udcff\n', '<b x="'
    write(
        tmp_path,
        result(solver, name, "sat"),
        result("b", name, "crash", detail="@SUM(1) <img src=x>"),
    )
    assert main(["report", str(tmp_path)]) == 0
    assert "\x1b" not in capsys.readouterr().out
    page = Page((tmp_path / "report.html").read_text())
    assert {"polyline", "circle", "table"} <= page.tags
    assert not page.tags & {"script", "img", "b", "link"}
    assert not page.attributes & {"src", "href"}
    assert "<script>x</script>" in page.text and "<img src=x>" in page.text
    assert f"{solver} (1)" in "".join(
        ElementTree.parse(tmp_path / "cactus.svg").getroot().itertext()
    )
    assert r"=1+1\|\<script\>" in (tmp_path / "report.md").read_text()
    with (tmp_path / "results.csv").open(newline="") as stream:
        _, row = csv.DictReader(stream)
    assert row["file"] == "'=1+1|<script>x</script>\",\\x1b\\udcff\\n"
    assert row["detail"] == "'@SUM(1) <img src=x>"


def test_compare_lists_each_kind_of_change(tmp_path, capsys):
    changes = {
        "lost": (("sat", 1), ("timeout", 10)),
        "gained": (("unknown", 1), ("unsat", 2)),
        "slowed": (("sat", 1), ("sat", 2)),
        "sped up": (("sat", 2), ("sat", 1)),
        "newly wrong": (("sat", 1), ("unsat", 1)),
        "noise": (("sat", 0.01), ("sat", 0.03)),
    }
    for side, solver in enumerate(("old", "new")):
        write(tmp_path / solver, *(result(solver, f, *runs[side]) for f, runs in changes.items()))
    arguments = ["compare", str(tmp_path / "old"), str(tmp_path / "new")]
    assert main(arguments) == 2
    assert main([*arguments, "--solver", "old=new"]) == 1
    sections = [section.splitlines() for section in capsys.readouterr().out.split("## ")[2:]]
    listed = {s[0].lower(): [row.split("|")[1].strip() for row in s[4:] if row] for s in sections}
    assert listed == {name: [name] for name in changes if name != "noise"}


def test_the_sequential_sat_unsat_and_24_second_scores(tmp_path):
    board = write(
        tmp_path,
        replace(result("a", "parallel", "sat", 4), cpu=16),
        replace(result("a", "slow", "unsat", 30), cpu=2),
        result("a", "mistaken", "sat", 1, expected="unsat"),
        result("a", "open", "timeout", 10),
        result("b", "open", "unsat", 3),
    )
    scores = {scheme: astuple(board.scheme_score("a", scheme)) for scheme in SCHEMES}
    assert scores == {
        "sequential": (1, 1, 2),
        "sat": (0, 1, 4),
        "unsat": (1, 1, 30),
        "24-second": (1, 1, 4),
    }
    assert main(["report", str(tmp_path)]) == 1
    assert "24-second" in (tmp_path / "report.html").read_text()
