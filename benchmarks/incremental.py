"""Rounds of push, assert, check-sat and pop on a shared prefix: time and memory by solver.

python benchmarks/incremental.py [--rounds N] [--workload NAME] [COMMAND ...]
"""

import argparse
import shlex
from collections.abc import Callable

from measure import measure

_DECLARATIONS = "".join(f"(declare-const {name} String)" for name in ("url", "host", "path", "id"))
_LETTERS = '(re.range "a" "z")'
_SHAPE = f'(re.++ (re.+ {_LETTERS}) (str.to_re "-") (re.+ (re.range "0" "9")))'
_URL = f"""
(assert (= url (str.++ "https://" host "/" path)))
(assert (str.in_re host (re.++ (re.+ {_LETTERS}) (str.to_re ".org"))))
(assert (str.in_re path (re.* (re.union {_LETTERS} (re.range "/" "9")))))"""
_MANY = "".join(
    f'(declare-const f{i} String)(assert (str.in_re f{i} {_SHAPE}))(assert (not (= f{i} "a-{i}")))'
    for i in range(100)
)

# The prefix, and the assertion of round i.
WORKLOADS: dict[str, tuple[str, Callable[[int], str]]] = {
    "values": (f"(assert (str.in_re id {_SHAPE}))", lambda i: f'(= id "item-{i}")'),
    "contains": (f"(assert (str.in_re id {_SHAPE}))", lambda i: f'(str.contains id "{i}")'),
    "lengths": (_URL, lambda i: f"(= (str.len url) {10 + i % 50})"),
    "concatenation": (_URL, lambda i: f'(str.suffixof "/{i}" url)'),
    "substrings": (
        '(assert (> (str.indexof url ":" 0) 2))(assert (< (str.len url) 100))',
        lambda i: f'(= (str.substr url {i % 7} {len(str(i))}) "{i}")',
    ),
    "arithmetic": (
        "(declare-const n Int)(assert (= n (+ (str.len host) (* 2 (str.len path)))))",
        lambda i: f"(and (> n {i % 40}) (< (+ n (str.len host)) {i}))",
    ),
    "long-prefix": (_MANY, lambda i: f'(str.suffixof "{i}" f{i % 100})'),
}


def script(workload: str, rounds: int) -> str:
    prefix, assertion = WORKLOADS[workload]
    body = [f"(push 1)(assert {assertion(i)})(check-sat)(pop 1)\n" for i in range(rounds)]
    return _DECLARATIONS + prefix + "\n" + "".join(body)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commands", nargs="*", default=["strsolve", "z3"])
    parser.add_argument("--rounds", type=int, default=1000)
    parser.add_argument("--workload", action="append", choices=WORKLOADS)
    parser.add_argument("--timeout", type=float, default=60)
    options = parser.parse_args()
    print("| workload | solver | CPU s | peak MB | sat | unsat |\n|" + " --- |" * 6)
    for workload in options.workload or WORKLOADS:
        for command in options.commands:
            run = measure(shlex.split(command), script(workload, options.rounds), options.timeout)
            answers = run.stdout.decode().split()
            print(
                f"| {workload} | {command} | {run.cpu:.2f} | {run.memory / 2**20:.0f} "
                f"| {answers.count('sat')} | {answers.count('unsat')} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
