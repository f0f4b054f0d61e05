#!/usr/bin/env python3
"""Offers the checker of certificates forgeries for scripts that have a model.

Exits with 1 if it accepts one, after printing it.
"""

from __future__ import annotations

import argparse
import sys

from fuzzing.forgeries import run_forgeries
from fuzzing.kinds import kind_names

from strsolve_check import checking
from strsolve_check.solvers import Z3Interpreter

_KINDS = ["memberships", "mixed", "memberships", "identities", "memberships", "numerals"]
_VERDICTS = ["unreadable", "false lemma", "no refutation", "accepted"]


def share_one_z3() -> None:
    """To start z3 takes ten times as long as the rest of such a small check."""
    z3 = Z3Interpreter()
    z3.run("(set-logic ALL)")

    def ask(query: str, seconds: float) -> str:
        commands = query.removeprefix("(set-logic ALL)")
        return z3.run(f"(push){commands}(check-sat-using (try-for smt {int(1000 * seconds)}))(pop)")

    checking.ask_z3 = ask


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--count", type=int, default=2000, help="at least how many forgeries (2000)")
    add("--seed", type=int, default=0, help="the first seed; each script takes the next (0)")
    add("--kind", action="append", choices=kind_names(), help="of script; may be repeated")
    options = parser.parse_args()
    share_one_z3()
    counts = run_forgeries(options.kind or _KINDS, options.seed, options.count)
    print(f"{'':24}" + "".join(f"{verdict:>15}" for verdict in _VERDICTS))
    for kind in sorted({kind for kind, _ in counts}):
        print(f"{kind:24}" + "".join(f"{counts[kind, verdict]:15}" for verdict in _VERDICTS))
    accepted = sum(count for (_, verdict), count in counts.items() if verdict == "accepted")
    print(f"accepted: {accepted} of {counts.total()}")
    return 1 if accepted else 0


if __name__ == "__main__":
    sys.exit(main())
