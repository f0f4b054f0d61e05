#!/usr/bin/env python3
"""Wall time on scripts with no strings, beside z3's, each without its start-up.

Both run in this process, but for z3's worker, after a first script has loaded everything. Each
family has several seeds, since the time of one search says little.
"""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable
from random import Random

import z3

import strsolve


def declared(names: list[str], sort: str) -> str:
    return "".join(f"(declare-const {name} {sort})" for name in names)


def factors(rng: Random) -> str:
    """QF_BV: a product of two numbers of 12 bits."""
    product = rng.randrange(1 << 21, 1 << 23) | 1
    wide = "((_ zero_extend 12) {})"
    return declared(["x", "y"], "(_ BitVec 12)") + (
        f"(assert (= (bvmul {wide.format('x')} {wide.format('y')}) (_ bv{product} 24)))"
    )


def spheres(rng: Random) -> str:
    """QF_NRA: a point in the unit ball, outside sixteen balls that may cover it."""
    script = declared(["x", "y", "z"], "Real") + "(assert (< (+ (* x x) (* y y) (* z z)) 1))"
    for _ in range(16):
        offsets = [f"({rng.choice('+-')} {axis} 0.{rng.randrange(7)})" for axis in "xyz"]
        script += f"(assert (> (+ {' '.join(f'(* {d} {d})' for d in offsets)}) 0.9))"
    return script


def rounding(rng: Random) -> str:
    """QF_FP: an addition that is not associative."""
    least = f"((_ to_fp 8 24) RNE {rng.randrange(1, 99)}.5)"
    return declared(["a", "b", "c"], "Float32") + (
        "(assert (fp.lt (fp.add RNE (fp.add RNE a b) c) (fp.add RNE a (fp.add RNE b c))))"
        f"(assert (fp.lt {least} a b c))"
    )


def schedule(rng: Random, sort: str) -> str:
    """QF_LIA or QF_LRA: seven tasks on one machine, with a little too little time."""
    lengths = [rng.randint(2, 9) for _ in range(7)]
    script = declared([f"t{i}" for i in range(7)], sort)
    for i, length in enumerate(lengths):
        script += f"(assert (<= 0 t{i} {sum(lengths) - length - 1}))"
        for j in range(i):
            script += f"(assert (or (<= (+ t{i} {length}) t{j}) (<= (+ t{j} {lengths[j]}) t{i})))"
    return script


def swaps(rng: Random) -> str:
    """QF_AX: stores at different places commute."""
    places = [f"i{n}" for n in range(40)]
    arrays = []
    for _ in range(2):
        rng.shuffle(places)
        arrays.append("(store " * 40 + "a" + "".join(f" {p} (f {p}))" for p in places))
    return (
        "(declare-sort U 0)(declare-fun f (U) U)(declare-const a (Array U U))"
        f"{declared(places, 'U')}(assert (distinct {' '.join(arrays)}))"
    )


def wishes(rng: Random) -> str:
    """MaxSAT: random clauses with weights."""
    script = declared([f"p{i}" for i in range(40)], "Bool")
    for _ in range(170):
        literals = [rng.choice(["p{}", "(not p{})"]).format(i) for i in rng.sample(range(40), 2)]
        script += f"(assert-soft (or {' '.join(literals)}) :weight {rng.randint(1, 9)})"
    return script


def long_and_easy(rng: Random) -> str:
    """QF_BV: 300 definitions and no search, so that reading and checking are all the work."""
    script = declared([f"v{i}" for i in range(301)], "(_ BitVec 32)")
    for i in range(300):
        mixed = f"(bvxor v{rng.randint(0, i)} #x{rng.getrandbits(32):08x})"
        script += f"(assert (= v{i + 1} (bvadd v{i} {mixed})))"
    return script


FAMILIES: dict[str, Callable[[Random], str]] = {
    "factors": factors,
    "spheres": spheres,
    "rounding": rounding,
    "integer schedule": lambda rng: schedule(rng, "Int"),
    "real schedule": lambda rng: schedule(rng, "Real"),
    "swaps": swaps,
    "wishes": wishes,
    "long and easy": long_and_easy,
}


def by_z3(script: str) -> str:
    context = z3.Context()
    return str(z3.Z3_eval_smtlib2_string(context.ref(), script)).strip()


def by_strsolve(script: str) -> str:
    return strsolve.run(script)[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5, help="scripts of each family (5)")
    parser.add_argument("--family", action="append", choices=FAMILIES, help="may be repeated")
    options = parser.parse_args()
    for solve in (by_z3, by_strsolve):
        solve(declared(["f"], "Float16") + "(assert (fp.isNaN f))(assert-soft true)(check-sat)")
    print("| family | z3 | strsolve | ratio |\n| --- | --- | --- | --- |")
    for name in options.family or FAMILIES:
        seconds = dict.fromkeys([by_z3, by_strsolve], 0.0)
        for seed in range(options.seeds):
            script, answers = FAMILIES[name](Random(seed)) + "(check-sat)", set()
            for solve in seconds:
                started = time.perf_counter()
                answers.add(solve(script))
                seconds[solve] += time.perf_counter() - started
            if len(answers) > 1:
                raise SystemExit(f"{name}, seed {seed}: the answers are {answers}")
        theirs, ours = seconds.values()
        print(f"| {name} | {theirs:.2f} s | {ours:.2f} s | {ours / theirs:.2f} |", flush=True)


if __name__ == "__main__":
    main()
