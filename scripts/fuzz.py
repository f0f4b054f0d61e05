#!/usr/bin/env python3
"""Differential fuzzing of strsolve against brute force, z3 and cvc5.

Exits with 1 on a wrong answer, a rejected model or certificate, or a crash, after printing each
reproducer.
"""

from __future__ import annotations

import argparse
import os
import sys

from fuzzing.campaign import Settings, run_campaign
from fuzzing.kinds import kind_names
from fuzzing.report import Report


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--count", type=int, default=200, help="how many formulas (200)")
    add("--seed", type=int, default=0, help="the first seed; each formula takes the next (0)")
    add("--kind", action="append", choices=kind_names(), help="may be repeated (all, in turn)")
    add("--jobs", type=int, default=1, help="processes to share the formulas between (1)")
    add("--timeout", type=float, default=2.0, metavar="SEC", help="for strsolve (2)")
    add(
        "--peers",
        choices=["all", "unsat", "none"],
        default="all",
        help="ask z3 and cvc5 about every formula, only where strsolve says unsat, or never (all)",
    )
    add(
        "--peer-timeout",
        type=float,
        metavar="SEC",
        help="for each peer (as --timeout, or 0.25 with --peers unsat)",
    )
    add("--show-unknown", action="store_true", help="print what strsolve leaves unknown, too")
    options = parser.parse_args()
    if options.count < 1 or options.jobs < 1:
        parser.error("--count and --jobs must be at least 1")

    os.environ["STRSOLVE_STRICT"] = "1"
    peer_timeout = options.peer_timeout or (0.25 if options.peers == "unsat" else options.timeout)
    settings = Settings(options.kind or kind_names(), options.timeout, options.peers, peer_timeout)
    report = Report(options.show_unknown)
    seeds = range(options.seed, options.seed + options.count)
    for trial in run_campaign(seeds, settings, options.jobs):
        report.add(trial)
    print(report.summary())
    return 1 if report.defects else 0


if __name__ == "__main__":
    sys.exit(main())
