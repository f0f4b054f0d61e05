"""Time and memory when one dimension of a problem grows tenfold.

python benchmarks/growth.py [--problem NAME] [COMMAND]
"""

import argparse
import random
import shlex
from collections.abc import Callable

from measure import measure

_LETTERS = '(re.range "a" "z")'


def text(length: int) -> str:
    return "".join(random.Random(length).choices("abcdefgh <", k=length))


def declared(count: int) -> str:
    return "".join(f"(declare-const v{i} String)" for i in range(count))


def each(count: int, formula: Callable[[int], str]) -> str:
    return "".join(f"(assert {formula(i)})" for i in range(count))


def escaped_literal(length: int) -> str:
    escaped = text(length).replace("<", "&lt;")
    return (
        f'{declared(1)}(assert (= (str.replace_all v0 "<" "&lt;") "{escaped}"))'
        '(assert (not (str.contains v0 "&")))'
    )


def split_literal(length: int) -> str:
    return (
        f'{declared(2)}(assert (= (str.++ v0 "<" v1) "{text(length)}<a"))'
        "(assert (> (str.len v0) (* 2 (str.len v1))))"
    )


def searched_literal(length: int) -> str:
    return (
        f'{declared(1)}(declare-const n Int)(assert (= (str.substr "{text(length)}xyz" n 3) v0))'
        '(assert (str.prefixof "xy" v0))'
    )


def counted_pairs(bound: int) -> str:
    return (
        f"{declared(1)}(assert (str.in_re v0 ((_ re.loop {bound} {2 * bound}) (re.++ {_LETTERS}"
        ' (re.range "0" "9")))))(assert (str.contains v0 "z9"))'
    )


def odd_length(bound: int) -> str:
    return (
        f"{declared(1)}(declare-const n Int)(assert (str.in_re v0 ((_ re.loop 1 {bound})"
        ' (str.to_re "ab"))))(assert (= (str.len v0) (+ (* 2 n) 1)))'
    )


def far_offset(offset: int) -> str:
    return (
        f"{declared(1)}(assert (= (str.len v0) {2 * offset}))"
        f'(assert (= (str.indexof v0 "key" 0) {offset}))'
        f"(assert (str.in_re v0 (re.* {_LETTERS})))"
    )


def joined_fields(count: int) -> str:
    joined = " ".join(f'v{i} ","' for i in range(count))
    return (
        declared(count)
        + each(count, lambda i: f"(str.in_re v{i} (re.+ {_LETTERS}))")
        + f'(assert (str.contains (str.++ {joined}) ",,"))'
    )


def growing_lengths(count: int) -> str:
    return declared(count + 1) + each(count, lambda i: f"(< (str.len v{i}) (str.len v{i + 1}))")


def excluded_words(count: int) -> str:
    return (
        declared(1)
        + '(assert (str.in_re v0 (re.+ (re.range "0" "9"))))'
        + each(count, lambda i: f'(not (= v0 "{i}"))')
    )


def fixed_characters(count: int) -> str:
    return declared(1) + each(count, lambda i: f'(= (str.at v0 {2 * i}) "{"abc"[i % 3]}")')


def list_cells(count: int) -> str:
    return (
        "(declare-datatype L ((end) (cell (word String) (rest L))))"
        + "".join(f"(declare-const v{i} L)" for i in range(count + 1))
        + each(count, lambda i: f'(= v{i + 1} (cell "k{i}" v{i}))')
    )


def match_cases(count: int) -> str:
    names = "".join(f"(e{i})" for i in range(count))
    cases = "".join(f'(e{i} "w{i}")' for i in range(count))
    return (
        f"{declared(1)}(declare-datatype E ({names}))(declare-const e E)"
        f'(assert (= v0 (match e ({cases}))))(assert (str.suffixof "{count - 2}" v0))'
    )


def array_stores(count: int) -> str:
    stored = "(store " * count + "a" + "".join(f' "k{i}" {i})' for i in range(count))
    return (
        f"{declared(1)}(declare-const a (Array String Int))"
        f"(assert (= (select {stored} v0) {count // 2}))(assert (< (select a v0) 0))"
    )


def folded_elements(count: int) -> str:
    return (
        f"(declare-const s (Seq Int))(assert (= (seq.len s) {count}))"
        "(assert (= (seq.foldl (lambda ((sum Int) (e Int)) (+ sum e)) 0 s) 7))"
    )


# The dimension that grows, the smaller size, the answer, and the problem at a size.
PROBLEMS: dict[str, tuple[str, int, str, Callable[[int], str]]] = {
    "escaped-literal": ("literal length", 2000, "sat", escaped_literal),
    "split-literal": ("literal length", 2000, "sat", split_literal),
    "searched-literal": ("literal length", 2000, "sat", searched_literal),
    "counted-pairs": ("loop bound", 2000, "sat", counted_pairs),
    "odd-length": ("loop bound", 2000, "unsat", odd_length),
    "far-offset": ("offset", 5000, "sat", far_offset),
    "joined-fields": ("variables", 300, "unsat", joined_fields),
    "growing-lengths": ("variables", 100, "sat", growing_lengths),
    "excluded-words": ("assertions", 300, "sat", excluded_words),
    "fixed-characters": ("assertions", 300, "sat", fixed_characters),
    "list-cells": ("cells", 300, "sat", list_cells),
    "match-cases": ("constructors", 300, "sat", match_cases),
    "array-stores": ("stores", 300, "sat", array_stores),
    "folded-elements": ("elements", 100, "sat", folded_elements),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", nargs="?", default="strsolve")
    parser.add_argument("--problem", action="append", choices=PROBLEMS)
    parser.add_argument("--timeout", type=float, default=20)
    options = parser.parse_args()
    print("| problem | what grows | sizes | CPU s | peak MB |\n|" + " --- |" * 5)
    for name in options.problem or PROBLEMS:
        dimension, size, answer, problem = PROBLEMS[name]
        times, memory = [], []
        for script in (problem(size), problem(10 * size)):
            run = measure(shlex.split(options.command), script + "(check-sat)", options.timeout)
            said = run.stdout.decode().strip() or run.ending
            times.append(f"{run.cpu:.2f}" if said == answer else said)
            memory.append(f"{run.memory / 2**20:.0f}")
        cells = [
            name,
            dimension,
            f"{size:,} → {10 * size:,}",
            " → ".join(times),
            " → ".join(memory),
        ]
        print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
