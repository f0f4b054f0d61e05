"""Time and memory on inputs of extreme shape, at a tenth of the size and at the whole.

python benchmarks/input_size.py [--shape NAME] [--scale FRACTION] [COMMAND]
"""

import argparse
import shlex
from collections.abc import Callable

from measure import measure

_DECLARATIONS = "(declare-const x String)(declare-const n Int)(declare-const p Bool)\n"


def nest(opening: str, core: str, closing: str, depth: int) -> str:
    return opening * depth + core + closing * depth


def doubling(first: str, operator: str, formula: str, depth: int) -> str:
    """`formula` about a term `t` that is 2^depth copies of `first` when it is written out."""
    return (
        f"(assert (let ((t {first})) {nest(f'(let ((t ({operator} t t))) ', formula, ')', depth)}))"
    )


def many_assertions(size: int) -> str:
    line = '(declare-const v{0} String)(assert (= v{0} "the value of variable number {0}"))\n'
    return "".join(line.format(i) for i in range(size // 86))


_A = '(str.to_re "a")'

# The whole size, and the assertions at a size. All are satisfiable.
SHAPES: dict[str, tuple[int, Callable[[int], str]]] = {
    "nested-not": (100_000, lambda k: f"(assert {nest('(not ', 'p', ')', k)})"),
    "nested-and-or": (
        100_000,
        lambda k: f"(assert {nest('(and p (or (> n 0) ', 'p', '))', k // 2)})",
    ),
    "nested-sum": (100_000, lambda k: f"(assert (= 0 {nest('(+ 1 ', 'n', ')', k)}))"),
    "nested-ite": (100_000, lambda k: f"(assert (= 1 {nest('(ite p 0 ', 'n', ')', k)}))"),
    "nested-concatenation": (
        100_000,
        lambda k: "(assert (str.contains " + nest('(str.++ "a" ', "x", ")", k) + ' "b"))',
    ),
    "nested-regex": (
        100_000,
        lambda k: f"(assert (str.in_re x {nest(f'(re.++ {_A} ', 're.all', ')', k)}))",
    ),
    "nested-star": (
        100_000,
        lambda k: f"(assert (str.in_re x {nest(f'(re.* (re.union {_A} ', _A, '))', k // 2)}))",
    ),
    "nested-let": (
        100_000,
        lambda k: f"(assert {nest('(let ((n (+ n 1))) ', '(= n 0)', ')', k)})",
    ),
    "doubling-formula": (10_000, lambda k: doubling("p", "and", "t", k)),
    "doubling-sum": (10_000, lambda k: doubling("n", "+", "(> t 0)", k)),
    "doubling-string": (1_000, lambda k: doubling("x", "str.++", "(> (str.len t) 0)", k)),
    "doubling-regex": (1_000, lambda k: doubling(f"(re.opt {_A})", "re.++", "(str.in_re x t)", k)),
    "loop-bound": (
        10**9,
        lambda k: f"(assert (str.in_re x ((_ re.loop 3 {k}) {_A})))(assert (> (str.len x) 5))",
    ),
    "long-literal": (50_000_000, lambda k: f'(assert (= x "{"ab" * (k // 2)}"))'),
    "long-comments": (50_000_000, lambda k: ("; " + "c" * 97 + "\n") * (k // 100)),
    "repeated-assertions": (50_000_000, lambda k: '(assert (str.prefixof "abc" x))\n' * (k // 32)),
    "many-variables": (50_000_000, many_assertions),
}


def script(shape: str, size: int) -> str:
    return _DECLARATIONS + SHAPES[shape][1](size) + "\n(check-sat)\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", nargs="?", default="strsolve")
    parser.add_argument("--shape", action="append", choices=SHAPES)
    parser.add_argument("--scale", type=float, default=1.0)
    parser.add_argument("--timeout", type=float, default=120)
    options = parser.parse_args()
    print("| shape | size | answer | CPU s | peak MB |\n|" + " --- |" * 5)
    for shape in options.shape or SHAPES:
        whole = int(SHAPES[shape][0] * options.scale)
        for size in (whole // 10, whole):
            run = measure(shlex.split(options.command), script(shape, size), options.timeout)
            answer = run.stdout.decode().strip()[:60] or run.ending
            print(
                f"| {shape} | {size:,} | {answer} | {run.cpu:.2f} | {run.memory / 2**20:.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
