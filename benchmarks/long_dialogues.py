"""That a check's cost follows the change and not the stack, and that memory stays bounded.

python benchmarks/long_dialogues.py [--fields N] [--checks N] [COMMAND]

The stack is a form of optional fields. Each round pushes a new demand on one of them, checks and
pops. The time of the first four rounds, which read and solve the form, is left out.
"""

import argparse
import shlex

from measure import measure


def form(fields: int) -> str:
    return "".join(
        f"(declare-const set{i} Bool)(declare-const amount{i} Int)(declare-const tax{i} Int)"
        f"(declare-const code{i} String)"
        f"(assert (ite set{i} (> amount{i} 0) (= amount{i} 0)))"
        f"(assert (= tax{i} (div (* 19 amount{i}) 100)))"
        f'(assert (ite set{i} (str.in_re code{i} (re.+ (re.range "0" "9"))) (= code{i} "")))\n'
        for i in range(fields)
    )


def demand(number: int, fields: int) -> str:
    """No two are alike, and one in four cannot be met."""
    i = number * 7919 % fields
    return [
        f"(= amount{i} {number + 1})",
        f'(= code{i} "{number}")',
        f"(and (not set{i}) (> amount{i} {number}))",
        f"(> tax{i} {number})",
    ][number % 4]


def script(fields: int, checks: int) -> str:
    rounds = (f"(push 1)(assert {demand(n, fields)})(check-sat)(pop 1)\n" for n in range(checks))
    return form(fields) + "".join(rounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", nargs="?", default="strsolve")
    parser.add_argument("--fields", type=int, default=300, help="and ten times as many")
    parser.add_argument("--checks", type=int, default=10_000, help="and ten times as many")
    parser.add_argument("--timeout", type=float, default=300)
    options = parser.parse_args()
    command, fields, checks = shlex.split(options.command), options.fields, options.checks
    print("| assertions | checks | ms a check | peak MB | right answers |\n|" + " --- |" * 5)
    for size, count in [(fields, checks), (10 * fields, checks), (fields, 10 * checks)]:
        start = measure(command, script(size, 4), options.timeout)
        run = measure(command, script(size, count), options.timeout)
        answers = enumerate(run.stdout.decode().split())
        right = sum(answer == ("unsat" if n % 4 == 2 else "sat") for n, answer in answers)
        milliseconds = 1000 * (run.cpu - start.cpu) / (count - 4)
        row = f"{3 * size} | {count} | {milliseconds:.3f} | {run.memory / 2**20:.0f} | {right}"
        print(f"| {row} |", flush=True)


if __name__ == "__main__":
    main()
