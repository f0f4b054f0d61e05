"""Many strings under Boolean structure, each problem at one size and at ten times that.

python benchmarks/large_problems.py [--problem NAME] [--strings N] [COMMAND ...]
"""

import argparse
import shlex
from collections.abc import Callable
from random import Random

from measure import measure

_CODE = '(re.++ ((_ re.^ 2) (re.range "A" "Z")) (str.to_re "-") ((_ re.^ 4) (re.range "0" "9")))'


def _keys(count: int, constraint: str) -> str:
    """Keys that all differ. In the constraint, {0} is a key's number."""
    lines = [f"(declare-const key{i} String){constraint.format(i)}" for i in range(count)]
    return "\n".join(lines) + f"(assert (distinct {' '.join(f'key{i}' for i in range(count))}))"


def distinct_keys(count: int) -> str:
    return _keys(count, '(assert (not (= key{0} "")))')


def formatted_keys(count: int) -> str:
    return _keys(count, f"(assert (str.in_re key{{0}} {_CODE}))")


def too_few_words(count: int) -> str:
    """The format has a third as many words as there are keys, or fewer."""
    digits = len(str(count // 3)) - 1
    return _keys(count, f'(assert (str.in_re key{{0}} ((_ re.^ {digits}) (re.range "0" "9"))))')


def function_arguments(count: int) -> str:
    """The strings must differ because a function tells them apart."""
    return "(declare-fun row (String) Int)" + "\n".join(
        f"(declare-const key{i} String)(assert (str.in_re key{i} {_CODE}))"
        f"(assert (= (row key{i}) {i}))"
        for i in range(count)
    )


def configurator(count: int) -> str:
    """Options with six values each, and 13.3 rules an option that a hidden choice satisfies."""
    rng = Random(count)
    values = ["none", "basic", "plus", "sport", "comfort", "premium"]
    hidden = [rng.choice(values) for _ in range(count)]
    lines = []
    for i in range(count):
        choices = " ".join(f'(= option{i} "{value}")' for value in values)
        lines.append(f"(declare-const option{i} String)(assert (or {choices}))")
    while len(lines) < count + count * 40 // 3:
        a, b, c = rng.sample(range(count), 3)
        u, v, w = (rng.choice(values) for _ in range(3))
        conclusion, holds = rng.choice(
            [
                (f'(not (= option{b} "{v}"))', hidden[b] != v),
                (f'(or (= option{b} "{v}") (= option{c} "{w}"))', v == hidden[b] or w == hidden[c]),
                (f"(not (= option{b} option{c}))", hidden[b] != hidden[c]),
            ]
        )
        if holds or hidden[a] != u:
            lines.append(f'(assert (=> (= option{a} "{u}") {conclusion}))')
    return "\n".join(lines)


PROBLEMS: dict[str, Callable[[int], str]] = {
    "distinct-keys": distinct_keys,
    "formatted-keys": formatted_keys,
    "too-few-words": too_few_words,
    "function-arguments": function_arguments,
    "configurator": configurator,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commands", nargs="*", default=["strsolve", "z3"])
    parser.add_argument("--problem", action="append", choices=PROBLEMS)
    parser.add_argument("--strings", type=int, action="append", help="300 and 3000")
    parser.add_argument("--timeout", type=float, default=10)
    options = parser.parse_args()
    print("| problem | strings | solver | answer | CPU s |\n|" + " --- |" * 5)
    for problem in options.problem or PROBLEMS:
        for count in options.strings or [300, 3000]:
            script = PROBLEMS[problem](count) + "\n(check-sat)\n"
            for command in options.commands:
                run = measure(shlex.split(command), script, options.timeout)
                answer = run.stdout.decode().strip() or "timeout"
                print(f"| {problem} | {count} | {command} | {answer} | {run.cpu:.2f} |", flush=True)


if __name__ == "__main__":
    main()
