"""The manual against the product: its list of operators, its examples and its links."""

import csv
import doctest
import re
from pathlib import Path

import pytest

import strsolve
from smtlib_frontend.apply import CONSTANTS, INDEXED, OPERATORS
from smtlib_frontend.families import known_names
from smtlib_frontend.parser import COMMANDS

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
README = ROOT / "README.md"
PAGES = [README, *sorted(DOCS.rglob("*.md"))]


def listed(page, heading):
    """The code in the first column of the tables that have this heading there."""
    tables = re.findall(rf"^\| {heading} \|.*\n((?:\|.*\n)+)", (DOCS / page).read_text(), re.M)
    cells = [row.split("|")[1] for table in tables for row in table.splitlines()]
    return [code for cell in cells for code in re.findall(r"`([^`]+)`", cell)]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def links(page):
    """The file and the anchor of each link within the repository."""
    targets = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", re.sub("`[^`]*`", "", prose(page)))
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in targets]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_every_operator_is_listed_once():
    forms = listed("operators.md", "operators")
    names = [re.match(r"\(*(?:_ |as )?([^ )]+)", form)[1] for form in forms]
    assert sorted(names) == sorted({*OPERATORS, *CONSTANTS, *INDEXED, "char", *known_names()})


def test_every_command_is_listed_once():
    assert sorted(listed("command-line.md", "commands")) == sorted(COMMANDS)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve(page):
    assert [
        (target, anchor)
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ] == []


def test_the_readme_leads_to_every_page():
    assert set(PAGES) - {target for target, _ in links(README)} == {README}


def test_the_readme_counts_what_the_published_run_solved():
    rows = list(csv.DictReader((DOCS / "results.csv").read_text().splitlines()))
    counts = [sum(row[s] in ("sat", "unsat") for row in rows) for s in ("strsolve", "z3", "cvc5")]
    solved = re.search(r"^\| solved \|.*", README.read_text(), re.M)[0]
    assert [int(number) for number in re.findall(r"\d+", solved)] == counts


def test_the_examples_of_regexes():
    failed, tried = doctest.testfile(str(DOCS / "regex.md"), module_relative=False)
    assert tried and not failed


@pytest.mark.parametrize("page", ["quantifiers.md", "recursion.md"])
def test_a_script_gets_the_answers_in_its_comments(page):
    script = re.search(r"```smt2\n(.*?)```", (DOCS / page).read_text(), re.S)[1]
    assert strsolve.run(script) == re.findall(r"\(check-sat\) *; (\w+)", script)
