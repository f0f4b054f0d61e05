"""Compare strsolve.re, String's methods and OSTRICH's operators with the real functions.

    python scripts/fuzz_dialects.py python 50000
    python scripts/fuzz_dialects.py node 10000
    python scripts/fuzz_dialects.py str 3000

With STRSOLVE_ONLY=Propagation no lucky guess can stand in for a transducer.
"""

import argparse
import os
import sys
from collections import Counter
from contextlib import nullcontext
from random import Random

from fuzzing import dialects


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("oracle", choices=["python", "node", "str"])
    parser.add_argument("cases", type=int)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first case")
    parser.add_argument("--texts", type=int, default=1, help="how many texts each case gets")
    options = parser.parse_args()
    os.environ["STRSOLVE_STRICT"] = "1"
    counts = Counter()
    with dialects.Node() if options.oracle == "node" else nullcontext() as node:
        for seed in range(options.first, options.first + options.cases):
            random = Random(seed)
            if options.oracle == "str":
                case = dialects.method_case(random, dialects.METHODS[seed % len(dialects.METHODS)])
            else:
                case = (
                    dialects.ecmascript_case(random, node) if node else dialects.python_case(random)
                )
            counts["cases"] += 1
            try:
                dialects.check(case, random, options.texts, counts)
            except Exception as error:
                counts["failures"] += 1
                print(f"seed {seed}: {error!r} in {case.description}", flush=True)
            if counts["cases"] % 1000 == 0 or counts["cases"] == options.cases:
                print(dict(sorted(counts.items())), flush=True)
    return 1 if counts["failures"] else 0


if __name__ == "__main__":
    sys.exit(main())
