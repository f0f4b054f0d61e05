#!/usr/bin/env python3
"""Assemble a benchmark set from clones of the public repositories that it comes from.

    scripts/assemble_benchmarks.py benchmarks/sets/corpus.csv CLONES OUT

CLONES holds each repository as OWNER/NAME. A file that has changed or gone since it was listed is
looked for in the clone's history. OUT gets `files/` and an `index.csv` for `strsolve-bench`.
"""

from __future__ import annotations

import argparse
import csv
import hashlib
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

# A prefix of SHA-256 is enough to tell the versions of one path apart.
HASH_DIGITS = 16


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("list", type=Path, help="file, family, tier, expected, source, sha256")
    parser.add_argument("clones", type=Path)
    parser.add_argument("out", type=Path)
    options = parser.parse_args(arguments)
    with options.list.open(newline="", encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    problems: Counter[str] = Counter()
    for row in rows:
        repository, _, path = row["source"].partition(":")
        clone = options.clones / repository
        if not clone.is_dir():
            problems[f"git clone https://github.com/{repository} {clone}"] += 1
            continue
        candidates = (as_listed(text, row["family"]) for text in versions(clone, path))
        text = next((text for text in candidates if digest(text) == row["sha256"]), None)
        if text is None:
            problems[f"no version of {row['source']} has the listed hash"] += 1
            continue
        target = options.out / "files" / row["file"]
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(text)
    options.out.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(options.list, options.out / "index.csv")
    for problem, count in problems.items():
        print(f"{count} missing: {problem}", file=sys.stderr)
    print(f"{len(rows) - problems.total()} of {len(rows)} files are in {options.out}")
    return 1 if problems else 0


def versions(clone: Path, path: str) -> Iterator[bytes]:
    """The file as it is checked out, and then as each commit that touched it left it."""
    if (clone / path).is_file():
        yield (clone / path).read_bytes()
    for commit in git(clone, "log", "--all", "--format=%H", "--", path).decode().split():
        yield git(clone, "show", f"{commit}:{path}")


def git(clone: Path, *arguments: str) -> bytes:
    command = ["git", "--literal-pathspecs", "-C", str(clone), *arguments]
    return subprocess.run(command, capture_output=True).stdout


def as_listed(text: bytes, family: str) -> bytes:
    """The public copy of pcp has lost the equation that makes both chains read one input."""
    equation = b"(assert (= x y))"
    return text.replace(equation, b"(assert (= x_0 y_0))\n" + equation) if family == "pcp" else text


def digest(text: bytes) -> str:
    return hashlib.sha256(text).hexdigest()[:HASH_DIGITS]


if __name__ == "__main__":
    sys.exit(main())
