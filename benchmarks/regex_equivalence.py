"""Equivalence of intersections of RegExLib regexes; docs/regex.md has the method and the results.

The experiment is §6.2 of D'Antoni, Kincaid and Wang, "A Symbolic Decision Procedure for Symbolic
Alternating Finite Automata". A run resumes where the last one with the same --out stopped.
"""

from __future__ import annotations

import argparse
import shlex
import shutil
import sys
from contextlib import redirect_stdout
from functools import cache
from io import StringIO
from itertools import combinations
from pathlib import Path
from random import Random
from statistics import median

from smtlib_frontend.build import concat
from smtlib_frontend.operators import REGLAN
from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.printer import print_term
from smtlib_frontend.terms import Term, make, with_args
from smtlib_frontend.walk import postorder
from strsolve.evaluation import cli
from strsolve.evaluation.records import DECISIVE, RunResult, SolverSpec
from strsolve.evaluation.results import FILE_NAME, load
from strsolve.evaluation.solvers import command_line
from strsolve.languages.regex.languages import Languages

# Each kind of query with its number of different regexes.
GROUPS = [("plain", 3), ("plain", 4), ("plain", 5), ("forced", 2), ("forced", 3), ("forced", 4)]
COLUMNS = ("bisimulation", "determinisation", "schedule", "z3", "cvc5")
# The limit is on CPU time. This one only ends a run that hangs.
WALL_TIME_FACTOR = 20


def read_regexes(folder: Path) -> list[Term]:
    """The different terms that the files give to `RegLan` constants."""
    found: dict[str, Term] = {}
    for path in sorted(folder.glob("*.smt2")):
        text = path.read_text(encoding="latin-1")
        for assertion in parse_assertions(text) if "RegLan" in text else []:
            if assertion.op == "=" and assertion.args[0].sort == REGLAN:
                found[print_term(assertion.args[1])] = assertion.args[1]
    return [with_literals_joined(found[text]) for text in sorted(found)]


def with_literals_joined(regex: Term) -> Term:
    new: dict[Term, Term] = {}
    for term in postorder([regex]):
        args = [new[arg] for arg in term.args]
        new[term] = concat(args) if term.op == "str.++" else with_args(term, args)
    return new[regex]


def respelled(regex: Term) -> Term:
    """The same language with other states, since a solver would drop a repeated operand."""
    new: dict[Term, Term] = {}
    for term in postorder([regex]):
        new[term] = with_args(term, [new[arg] for arg in term.args])
        if term.op in ("re.*", "re.+"):
            body = new[term.args[0]]
            star = make("re.++", make("re.*", make("re.++", body, body)), make("re.opt", body))
            new[term] = star if term.op == "re.*" else make("re.++", body, star)
    return new[regex]


def query(left: list[Term], extra: Term) -> str:
    """Unsatisfiable when intersecting `left` with `extra` changes nothing."""
    lines = ["(set-logic QF_S)", "(declare-const x String)"]
    for index, regex in enumerate([*left, extra]):
        lines.append(f"(define-fun r{index} () RegLan {print_term(regex)})")
    names = " ".join(f"r{index}" for index in range(len(left)))
    sides = [f"(str.in_re x (re.inter {names}{more}))" for more in ("", f" r{len(left)}")]
    return "\n".join([*lines, f"(assert (distinct {' '.join(sides)}))", "(check-sat)", ""])


def generate(regexes: list[Term], folder: Path, per_group: int) -> None:
    """A smaller `per_group` gives the first queries of a larger one."""
    languages = Languages()

    @cache
    def overlap(chosen: tuple[Term, ...]) -> bool:
        if len(chosen) > 2 and not all(map(overlap, combinations(chosen, 2))):
            return False
        return languages.witness(languages.intersection(map(languages.of, chosen))) is not None

    for kind, size in GROUPS:
        (folder / f"{kind}-{size}").mkdir(parents=True, exist_ok=True)
        choices = [(chosen, last) for chosen in combinations(regexes, size) for last in chosen]
        Random(f"{kind}-{size}").shuffle(choices)
        written = 0
        for chosen, last in choices:
            if written == per_group:
                break
            if not overlap(chosen):
                continue
            others = [regex for regex in chosen if regex is not last]
            text = query(others, last) if kind == "plain" else query(list(chosen), respelled(last))
            (folder / f"{kind}-{size}" / f"{written:03}.smt2").write_text(text)
            written += 1


def solver_option(column: str) -> str:
    if column in ("z3", "cvc5"):
        return column
    command = command_line(SolverSpec("strsolve"), Path("{file}"))
    if column == "bisimulation":
        command = ["env", "STRSOLVE_ONLY=Bisimulation", *command]
    if column == "determinisation":
        command = [sys.executable, str(Path(__file__).resolve().with_name("regex_determinise.py"))]
    return f"{column}={shlex.join(command)}"


def run(column: str, out: Path, seconds: float) -> None:
    limits = ["--cpu-limit", str(seconds), "--timeout", str(WALL_TIME_FACTOR * seconds)]
    places = [str(out / "queries"), "--out", str(out / column)]
    with redirect_stdout(StringIO()):
        status = cli.main(["run", *places, "--solver", solver_option(column), *limits])
    if status > 1:
        sys.exit(status)


def report(out: Path) -> bool:
    """Prints the table, and says whether the answers agree with each other and with the method."""
    solved: dict[str, list[RunResult]] = {}
    for column in COLUMNS:
        if (out / column / FILE_NAME).exists():
            rows = list(load(out / column).rows.values())
            solved[column] = [r for r in rows if r.verdict == "solved" and r.answers[0] in DECISIVE]
    table = [["queries", *solved], ["---"] * (1 + len(solved))]
    groups = [f"{kind}-{size}" for kind, size in GROUPS]
    sizes = [len(list((out / "queries" / group).glob("*.smt2"))) for group in groups]
    for group, size in zip(groups, sizes):
        counts = [sum(row.family == group for row in rows) for rows in solved.values()]
        table.append([f"{group.replace('-', ', ')} regexes ({size})", *map(str, counts)])
    table.append([f"solved of {sum(sizes)}", *[str(len(rows)) for rows in solved.values()]])
    times = [[1000 * row.cpu for row in rows] for rows in solved.values()]
    table.append(["median solved, ms", *[f"{median(ms):.0f}" if ms else "-" for ms in times]])
    print("\n".join(f"| {' | '.join(row)} |" for row in table))
    answers: dict[str, set[str]] = {}
    for rows in solved.values():
        for row in rows:
            known = {"unsat"} if row.family.startswith("forced") else set()
            answers.setdefault(row.file, known).add(row.answers[0])
    disputed = sorted(file for file, given in answers.items() if len(given) > 1)
    print(f"\nDisagreements: {', '.join(disputed) or 'none'}")
    return not disputed


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("regexes", type=Path, help="a folder of regexlib_* files from regex-smt-benchmarks")
    add("--out", type=Path, required=True, help="a folder for the queries and the results")
    add("--solvers", nargs="*", choices=COLUMNS, default=COLUMNS, help="none: only print the table")
    add("--again", action="store_true", help="first discard the results of these solvers")
    add("--per-group", type=int, default=50, help="queries in each of six groups (default: 50)")
    add("--seconds", type=float, default=5.0, help="CPU time for a query (default: 5)")
    options = parser.parse_args(arguments)
    out = options.out
    if not (out / "queries").exists():
        regexes = read_regexes(options.regexes)
        if not regexes:
            parser.error(f"no file in {options.regexes} defines a RegLan constant")
        shutil.rmtree(out / "unfinished", ignore_errors=True)
        generate(regexes, out / "unfinished", options.per_group)
        (out / "unfinished").rename(out / "queries")
    for column in options.solvers if options.again else []:
        (out / column / FILE_NAME).unlink(missing_ok=True)
    for column in options.solvers:
        run(column, out, options.seconds)
    return 0 if report(out) else 1


if __name__ == "__main__":
    sys.exit(main())
