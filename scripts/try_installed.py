#!/usr/bin/env python3
"""Try each command and dependency of the strsolve that is installed beside this Python.

The argument is the build to expect: "compiled" or "pure Python".
"""

import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

# It needs arithmetic, so it loads z3's library.
SCRIPT = """
(declare-const x String) (declare-const y String)
(assert (str.in_re x (re.* (str.to_re "ab"))))
(assert (= (str.len x) (+ (* 2 (str.len y)) 4))) (check-sat)
(assert (= (mod (str.len x) 2) 1)) (check-sat)
"""
Z3PY = "from strsolve.z3 import *; s = String('s'); solve(s + s == 'abab')"


def expect(words: list[str], wanted: str, script: str = "") -> None:
    command = [str(Path(sysconfig.get_path("scripts"), words[0])), *words[1:]]
    with tempfile.TemporaryDirectory() as empty:
        done = subprocess.run(command, input=script, cwd=empty, capture_output=True, text=True)
    if done.returncode or wanted not in done.stdout:
        sys.exit(f"{' '.join(words)} did not print {wanted!r}:\n{done.stdout}{done.stderr}")


def main(build: str) -> None:
    expect(["strsolve", "--version"], f"({build})")
    expect(["strsolve"], "sat\nunsat\n", SCRIPT)
    expect(["strsolve-regex", "equiv", "(ab)*a", "a(ba)*"], "yes")
    expect(["strsolve-logic", "ltl", "G F p"], "sat")
    expect(["strsolve-bench", "--help"], "usage")
    expect(["python", "-c", Z3PY], '[s = "ab"]')
    print(f"strsolve works, {build}, on Python {sys.version.split()[0]}")


if __name__ == "__main__":
    main(sys.argv[1])
