"""strsolve against z3's Python API, both already loaded in one process.

python benchmarks/warm.py CORPUS_FILES_FOLDER [--timeout SECONDS]

Each suite file of the regex and replace families is parsed and solved by a new solver object of
each kind in turn. A file that a solver leaves undecided counts for it as the time that it took.
"""

import argparse
import csv
import time
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean

import z3

import strsolve

FAMILIES = ["automatark", "regex-boolean", "sygus-qgen", "replace", "replace-all", "replace-re"]
_WARM_UP = '(declare-const x String)(assert (str.in_re x (re.+ (str.to_re "a"))))(check-sat)'


def with_strsolve(script: str, timeout: float) -> str:
    return strsolve.solve(script, timeout=timeout).status


def with_z3(script: str, timeout: float) -> str:
    solver = z3.Solver()
    solver.set(timeout=int(1000 * timeout))
    solver.from_string(script)
    return str(solver.check())


def timed(solve: Callable[[str, float], str], script: str, timeout: float) -> tuple[float, bool]:
    start = time.perf_counter()
    answer = solve(script, timeout)
    return time.perf_counter() - start, answer != "unknown"


def row(name: str, runs: list[list[tuple[float, bool]]]) -> str:
    ours, theirs = (geometric_mean(run[side][0] for run in runs) for side in (0, 1))
    solved = [sum(run[side][1] for run in runs) for side in (0, 1)]
    return (
        f"| {name} | {len(runs)} | {solved[0]} | {solved[1]} "
        f"| {1000 * ours:.2f} | {1000 * theirs:.2f} | {ours / theirs:.2f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path)
    parser.add_argument("--timeout", type=float, default=10)
    options = parser.parse_args()
    with open(options.files.parent / "index.csv") as index:
        suite = [entry for entry in csv.DictReader(index) if entry["tier"] != "wide"]
    solvers = (with_strsolve, with_z3)
    for solve in solvers:
        solve(_WARM_UP, options.timeout)
    print("| family | files | strsolve solved | z3 solved | strsolve ms | z3 ms | ratio |")
    print("|" + " --- |" * 7)
    every_run = []
    for family in FAMILIES:
        scripts = [(options.files / e["file"]).read_text() for e in suite if e["family"] == family]
        runs = [[timed(solve, script, options.timeout) for solve in solvers] for script in scripts]
        every_run += runs
        print(row(family, runs), flush=True)
    print(row("all", every_run))


if __name__ == "__main__":
    main()
