"""Prints a run of strsolve-bench as the CSV that docs/results.csv is: a row for each file."""

import argparse
import csv
import sys
from pathlib import Path

from strsolve.evaluation.results import load


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the --out of a run on the single query track")
    results = load(parser.parse_args().folder).rows
    solvers = list(dict.fromkeys(solver for solver, _ in results))
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["file", *[title for name in solvers for title in (name, f"{name} ms")]])
    for file in sorted({file for _, file in results}):
        row = [file]
        for result in [results[solver, file] for solver in solvers]:
            outcome = result.answers[0] if result.verdict == "solved" else result.verdict
            row += [outcome, f"{1000 * result.wall:.1f}"]
        writer.writerow(row)


if __name__ == "__main__":
    main()
