"""Decide each claim of sanitizer_suite.py, and run each witness through the real function.

    python benchmarks/sanitizers.py [--crosshair PYTHON] [--timeout SECONDS] [NAME ...]

PYTHON is an interpreter that has crosshair-tool. Each claim gets a process of its own, so its CPU
time includes starting Python and all imports.
"""

import argparse
import ast
import re
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from sanitizer_suite import CLAIMS

import strsolve

_CONTRACT = '''
import re, sys
sys.path += {paths!r}
from sanitizer_suite import CLAIMS

def holds(text: str) -> bool:
    """post: _"""
    return not CLAIMS[{index}].is_violated(re, text)
'''


def decide(claim, timeout):
    """ "proved", "unknown", or the repr of a witness."""
    text = strsolve.String("text")
    result = strsolve.Solver().check(claim.is_violated(strsolve.re, text), timeout=timeout)
    if result == "sat":
        return ascii(result.model[text])
    return "proved" if result == "unsat" else "unknown"


def timed(command):
    def seconds():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = seconds()
    output = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=False).stdout
    return output.strip(), seconds() - before


def run_crosshair(python, claim, timeout):
    with tempfile.TemporaryDirectory() as folder:
        contract = Path(folder, "contract.py")
        paths = [str(Path(__file__).resolve().parent)]
        contract.write_text(_CONTRACT.format(paths=paths, index=CLAIMS.index(claim)))
        options = ["--report_all", "--per_condition_timeout", str(timeout)]
        output, seconds = timed([python, "-m", "crosshair", "check", *options, contract])
    if witness := re.search(r"false when calling holds\((.*?)\) \(which returns", output):
        return witness[1], seconds
    return "proved" if "Confirmed over all paths" in output else "unknown", seconds


def judged(claim, answer):
    if answer in ("unknown", ""):
        return "unknown"
    if answer == "proved":
        return "WRONG" if claim.is_flawed else "proved"
    return "witness" if claim.is_violated(re, ast.literal_eval(answer)) else "WRONG"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*")
    parser.add_argument("--crosshair", metavar="PYTHON")
    parser.add_argument("--timeout", type=float, default=10)
    parser.add_argument("--here", action="store_true", help="only print answers, from this process")
    options = parser.parse_args()
    verdicts = []
    for claim in CLAIMS:
        if options.names and claim.name not in options.names:
            continue
        if options.here:
            print(decide(claim, options.timeout))
            continue
        alone = [sys.executable, __file__, "--here", f"--timeout={options.timeout}", claim.name]
        runs = [timed(alone)]
        if options.crosshair:
            runs.append(run_crosshair(options.crosshair, claim, options.timeout))
        verdicts.append(judged(claim, runs[0][0]))
        cells = [f"{judged(claim, answer):8}{seconds:6.2f} s" for answer, seconds in runs]
        print(f"{claim.name:36}", *cells, runs[0][0] * claim.is_flawed, sep="  ", flush=True)
    return 1 if "WRONG" in verdicts else 0


if __name__ == "__main__":
    sys.exit(main())
