"""CPU time on sequences, and on characters that pass through bit-vectors.

python benchmarks/sequences.py [--problem NAME] [COMMAND...]
"""

import argparse
import shlex
from functools import reduce

from measure import measure

_LISTS = "(declare-const x (Seq Int))(declare-const y (Seq Int))(declare-const e Int)"


def integers(name: str, count: int) -> str:
    return "".join(f"(declare-const {name}{k} Int)" for k in range(count))


def commuting_updates(count: int) -> str:
    def updated(order: range) -> str:
        return reduce(lambda s, k: f"(seq.update {s} i{k} (seq.unit v{k}))", order, "x")

    indices = " ".join(f"i{k}" for k in range(count))
    return (
        f"{_LISTS}{integers('i', count)}{integers('v', count)}(assert (distinct {indices}))"
        f"(assert (distinct {updated(range(count))} {updated(range(count - 1, -1, -1))}))"
    )


def member_of_a_part(count: int) -> str:
    parts = [f"p{k}" for k in range(count)]
    script = _LISTS + "".join(f"(declare-const {part} (Seq Int))" for part in parts)
    script += "".join(f"(assert (not (seq.contains {part} (seq.unit e))))" for part in parts)
    return script + f"(assert (seq.contains (seq.rev (seq.++ {' '.join(parts)})) (seq.unit e)))"


def queue(count: int) -> str:
    """Each step takes the head and appends an element, so the last head was appended."""
    script = f"{_LISTS}{integers('v', count)}(define-fun q0 () (Seq Int) x)"
    for k in range(count):
        rest = f"(seq.extract q{k} 1 (- (seq.len q{k}) 1))"
        script += f"(declare-const q{k + 1} (Seq Int))"
        script += f"(assert (= q{k + 1} (seq.++ {rest} (seq.unit v{k}))))(assert (> v{k} 0))"
    return script + f"(assert (<= 1 (seq.len x) {count}))(assert (< (seq.nth q{count} 0) 0))"


def table_lookup(count: int) -> str:
    table = " ".join(f"(seq.unit {k * k})" for k in range(count))
    return (
        f"{_LISTS}(assert (= x (seq.++ {table})))(assert (< 0 e {count}))"
        f"(assert (= (seq.nth x e) {(count - 2) ** 2}))"
    )


def long_list(count: int) -> str:
    return (
        f"{_LISTS}(assert (= (seq.len x) {count}))(assert (not (seq.contains x (seq.unit 0))))"
        f"(assert (= y (seq.rev x)))(assert (= (seq.indexof y (seq.unit e) 0) {count // 2}))"
    )


def hashed(step: str, width: int, count: int, value: int) -> str:
    codes = [f"((_ int2bv {width}) (str.to_code (str.at s {k})))" for k in range(count)]
    result = reduce(step.format, codes, f"(_ bv0 {width})")
    return (
        f'(declare-const s String)(assert (str.in_re s ((_ re.^ {count}) (re.range "a" "z"))))'
        f"(assert (= {result} (_ bv{value} {width})))"
    )


# The answer and the script.
PROBLEMS = {
    "10 updates commute": ("unsat", commuting_updates(10)),
    "a member of one of 30 parts": ("unsat", member_of_a_part(30)),
    "12 steps of a queue": ("unsat", queue(12)),
    "a table of 500": ("sat", table_lookup(500)),
    "a list of 100,000": ("sat", long_list(100_000)),
    "Java's hash of 8 letters": ("sat", hashed("(bvadd (bvmul {} #x0000001f) {})", 32, 8, 12345)),
    "the xor of 32 letters": ("sat", hashed("(bvxor {} {})", 8, 32, 0x1B)),
    "the xor of 32 letters is small": ("unsat", hashed("(bvxor {} {})", 8, 32, 0x2B)),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commands", nargs="*", default=["strsolve"])
    parser.add_argument("--problem", action="append", choices=PROBLEMS)
    parser.add_argument("--timeout", type=float, default=10)
    options = parser.parse_args()
    print(
        f"| problem | {' | '.join(options.commands)} |\n|" + " --- |" * (1 + len(options.commands))
    )
    for name in options.problem or PROBLEMS:
        answer, script = PROBLEMS[name]
        cells = [name]
        for command in options.commands:
            text = f"(set-logic ALL){script}(check-sat)"
            run = measure(shlex.split(command), text, options.timeout)
            said = run.stdout.decode().strip() or run.ending
            cells.append(f"{run.cpu:.2f}" if said == answer else said[:20])
        print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
