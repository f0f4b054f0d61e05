"""What python-sat gains, by CPU time with and without it.

    python -m benchmarks.dependencies CORPUS/files/regex-boolean

It needs the uncompiled source, since it replaces a part of it.
"""

import argparse
import os
import time
from pathlib import Path
from unittest.mock import patch

from smtlib_frontend.parser import parse_assertions
from strsolve.base.model import Unknown
from strsolve.languages.automata.congruence import Congruence
from strsolve.solver.engine import Engine

SECONDS = 3


def bisimulate(title, problems):
    started = time.process_time()
    solved = sum(not isinstance(Engine().check(each, SECONDS), Unknown) for each in problems)
    print(f"{title}: {solved} of {len(problems)} in {time.process_time() - started:.1f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("regexes", type=Path, help="a folder of regex problems")
    paths = sorted(parser.parse_args().regexes.glob("*.smt2"))
    os.environ["STRSOLVE_ONLY"] = "Bisimulation"
    problems = [parse_assertions(path.read_text(encoding="latin-1")) for path in paths]
    bisimulate("with python-sat", problems)
    with patch.object(Congruence, "_ask_sat_solver", lambda *arguments: False):
        bisimulate("without", problems)


if __name__ == "__main__":
    main()
