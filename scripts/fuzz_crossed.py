#!/usr/bin/env python3
"""Fuzzing of dialogues that cross all features, judged by planted models and an own evaluator.

Exits with 1 on a wrong result, an error or a crash, after printing a shrunk script of each kind.
"""

from __future__ import annotations

import argparse
import shlex
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path

from fuzzing.crossed.dialogues import dialogue
from fuzzing.crossed.features import NAMES
from fuzzing.crossed.judge import Judge, Settings
from fuzzing.crossed.shrinking import Script, shrink
from fuzzing.crossed.solver import DefectError, Solver

# One process holds this many dialogues, whatever `--jobs` is, so that a run repeats.
_BATCH = 50

# A model may hold a numeral of any length.
sys.set_int_max_str_digits(0)


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--count", type=int, default=100, help="how many dialogues, of 12 checks each (100)")
    add("--seed", type=int, default=0, help="that of the first dialogue (0)")
    add("--jobs", type=int, default=1, help="how many solvers run at once (1)")
    add("--features", nargs="+", default=[], choices=NAMES, help="in every dialogue")
    add("--steps", type=int, default=Settings.steps, help="the limit of a check (%(default)s)")
    add("--unrelated", action="store_true", help="ask again, also with an unrelated assertion")
    add("--shrink", type=int, default=500, help="how many smaller scripts are tried (500)")
    add("--examples", type=int, default=1, help="how many defects of a kind are shown (1)")
    add("--save", type=Path, help="a folder for the scripts, which are then not printed")
    add("--solver", type=shlex.split, default=[sys.executable, "-P", "-m", "strsolve", "-in"])
    return parser.parse_args()


def _judge(options: argparse.Namespace, solver: Solver, counts: Counter[str]) -> Judge:
    return Judge(solver, Settings(options.steps, unrelated=options.unrelated), counts)


def _run(options: argparse.Namespace, seeds: range) -> tuple[Counter[str], dict[int, DefectError]]:
    counts: Counter[str] = Counter()
    defects = {}
    with closing(Solver(options.solver)) as solver:
        for seed in seeds:
            try:
                _judge(options, solver, counts).run(dialogue(seed, options.features))
            except DefectError as defect:
                defects[seed] = defect
    return counts, defects


def _example(options: argparse.Namespace, seed: int, first: DefectError) -> str:
    """The smallest script found that shows the same kind of defect, under a comment on it."""
    found = (first, ["; This shows only after the dialogues before it."])

    def fails(script: Script) -> bool:
        nonlocal found, checks
        counts: Counter[str] = Counter()
        judge = _judge(options, solver, counts)
        try:
            judge.run(script)
        except DefectError as defect:
            if defect.kind == first.kind:
                found, checks = (defect, judge.transcript), counts["checks"]
                return True
        except Exception:
            pass  # The smaller script makes no sense.
        return False

    script, checks = dialogue(seed, options.features), 0
    with closing(Solver(options.solver)) as solver:
        if fails(script) and first.kind != "no response":
            ends = [i for i, command in enumerate(script) if command[0] == "get-value"]
            if checks and fails(script[: ends[checks - 1] + 1]):
                script = script[: ends[checks - 1] + 1]
            shrink(script, fails, options.shrink)
    comment = [f"seed {seed}: {first.kind}", *found[0].detail.splitlines()]
    return "\n".join([*["; " + line for line in comment], *found[1], ""])


def main() -> int:
    options = _options()
    seeds = range(options.seed, options.seed + options.count)
    batches = [seeds[start : start + _BATCH] for start in range(0, len(seeds), _BATCH)]
    counts: Counter[str] = Counter(defects=0)
    kinds: dict[str, list[int]] = {}
    examples = {}
    with ProcessPoolExecutor(options.jobs) as pool:
        for batch_counts, defects in pool.map(partial(_run, options), batches):
            counts.update(batch_counts, defects=len(defects))
            print(counts["checks"], "checks", file=sys.stderr)
            for seed, defect in defects.items():
                print(f"seed {seed}: {defect.kind}", flush=True)
                kinds.setdefault(defect.kind, []).append(seed)
                if len(kinds[defect.kind]) <= options.examples:
                    examples[seed] = pool.submit(_example, options, seed, defect)
        print("\n".join(f"{count:8} {name}" for name, count in sorted(counts.items())), flush=True)
        for seed, example in examples.items():
            if options.save:
                options.save.mkdir(parents=True, exist_ok=True)
                (options.save / f"{seed}.smt2").write_text(example.result())
            else:
                print(example.result(), flush=True)
    return 1 if kinds else 0


if __name__ == "__main__":
    sys.exit(main())
