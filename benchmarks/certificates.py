#!/usr/bin/env python3
"""The share of each family's `unsat` answers that get a certificate, and what certificates cost.

Each file is solved, solved again with --proof, and checked, by the installed commands. The ratios
are geometric means of CPU time over the certified files: "extra" is (proving + checking) / solving,
and "all" counts the solving in as well.
"""

from __future__ import annotations

import argparse
import csv
import resource
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from statistics import geometric_mean

from strsolve.verify.certificates.prover import NoCertificateError, prove
from strsolve_check.checking import check
from strsolve_check.script import read_check


@dataclass
class FamilyShare:
    unsat: int = 0
    certified: int = 0
    extra: list[float] = field(default_factory=list)


def timed(command: list[str]) -> tuple[subprocess.CompletedProcess[str], float]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return done, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def run_commands(path: Path, share: FamilyShare, options: argparse.Namespace) -> str:
    """Why there is no certificate for an `unsat`, if there is none."""
    solver = [*shlex.split(options.solver), f"--timeout={options.timeout}", str(path)]
    solved, solving = timed(solver)
    if "unsat" not in solved.stdout.split("\n"):
        return ""
    share.unsat += 1
    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder, "proof")
        proved, proving = timed([*solver, f"--proof={proof}"])
        if not proof.stat().st_size:
            return proved.stderr.strip()
        checked, checking = timed([*shlex.split(options.checker), str(path), str(proof)])
    if checked.returncode:
        sys.exit(f"{path}: {checked.stderr}")
    share.certified += 1
    share.extra.append((max(proving - solving, 0) + checking) / solving)
    return ""


def prove_in_process(path: Path, share: FamilyShare, options: argparse.Namespace) -> str:
    share.unsat += 1
    script = path.read_bytes().decode()
    try:
        check(script, prove(read_check(script, 1)[0], 1, options.timeout))
    except NoCertificateError as reason:
        return str(reason)
    share.certified += 1
    return ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add, commands = parser.add_argument, Path(sys.executable).parent
    add("index", type=Path, help="the corpus's index.csv")
    add("--family", help="only these, separated by commas")
    add("--every", type=int, default=1, metavar="N", help="only every Nth file")
    add("--timeout", type=float, default=10, metavar="SEC", help="to solve, and to prove (10)")
    add("--solver", default=shlex.quote(str(commands / "strsolve")), metavar="COMMAND")
    add("--checker", default=shlex.quote(str(commands / "strsolve-check")), metavar="COMMAND")
    add(
        "--answers",
        type=Path,
        metavar="FILE",
        help="lines of a file and its answer: solve nothing, time nothing, and prove in process "
        "what is unsat there or in the index",
    )
    options = parser.parse_args()
    sys.setrecursionlimit(20_000)
    with options.index.open() as index:
        rows = [row for row in csv.DictReader(index) if row["expected"] != "sat"]
    if options.family:
        rows = [row for row in rows if row["family"] in options.family.split(",")]
    if options.answers:
        answers = dict(line.split()[:2] for line in options.answers.read_text().splitlines())
        rows = [row for row in rows if "unsat" in (row["expected"], answers.get(row["file"]))]
    shares: defaultdict[str, FamilyShare] = defaultdict(FamilyShare)
    for row in rows[:: options.every]:
        run = prove_in_process if options.answers else run_commands
        reason = run(options.index.parent / "files" / row["file"], shares[row["family"]], options)
        if reason:
            print(f"{row['file']}: {reason}", file=sys.stderr, flush=True)
    every = list(shares.values())
    ratios = [ratio for share in every for ratio in share.extra]
    total = FamilyShare(sum(s.unsat for s in every), sum(s.certified for s in every), ratios)
    print("| family | unsat | certified | share | extra | all |\n" + "| --- " * 6 + "|")
    for name, share in [*sorted(shares.items()), ("all", total)]:
        cells = [name, share.unsat, share.certified, f"{share.certified / max(share.unsat, 1):.0%}"]
        for own in (0, 1):
            cells.append(
                f"{geometric_mean([own + r for r in share.extra]):.1f}" if share.extra else ""
            )
        print("| " + " | ".join(map(str, cells)) + " |")


if __name__ == "__main__":
    main()
