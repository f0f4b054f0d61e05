"""Turn `NAME` or `NAME=COMMAND` into a command line, and ask a solver for its version."""

from __future__ import annotations

import importlib.util
import os
import shlex
import shutil
import sys
from pathlib import Path

from strsolve.evaluation.process import Limits, execute
from strsolve.evaluation.records import BenchError, SolverSpec

_FILE = "{file}"
_KNOWN = ("strsolve", "z3", "cvc5")
_VERSION_LIMITS = Limits(wall=3, cpu=None, memory=1 << 32)


def parse_solver(text: str) -> SolverSpec:
    name, equals, command = text.partition("=")
    try:
        words = tuple(shlex.split(command))
    except ValueError as error:
        raise BenchError(f"cannot read the command of {name}: {error}") from None
    if not name or (equals and not words):
        raise BenchError(f"expected NAME or NAME=COMMAND, not {text!r}")
    if not equals and name not in _KNOWN:
        raise BenchError(
            f"only {', '.join(_KNOWN)} are found by name; give a command as in '{name}=COMMAND'"
        )
    return SolverSpec(name, words)


def command_line(solver: SolverSpec, file: Path | None) -> list[str]:
    """The command that solves `file`, or with None the one that reads standard input."""
    words = _command(solver, incremental=file is None)
    if file is None:
        return [word.replace(_FILE, "/dev/stdin") for word in words]
    return _with_argument(words, str(file))


def version(solver: SolverSpec) -> str:
    """The first line with a digit that `--version` prints, or "" if there is no such option."""
    words = _with_argument(_command(solver, incremental=False), "--version")
    run = execute(words, _VERSION_LIMITS)
    lines = run.stdout[:1000].decode(errors="replace").splitlines() if run.ending == "exit" else []
    return next((line.strip() for line in lines if any(map(str.isdigit, line))), "")


def is_installed(solver: SolverSpec) -> bool:
    try:
        _command(solver, incremental=False)
    except BenchError:
        return False
    return True


def _with_argument(words: list[str], argument: str) -> list[str]:
    if any(_FILE in word for word in words):
        return [word.replace(_FILE, argument) for word in words]
    return [*words, argument]


def _command(solver: SolverSpec, incremental: bool) -> list[str]:
    if solver.command:
        program, *arguments = solver.command
        if path := shutil.which(program) or _executable(program):
            return [path, *arguments]
        raise BenchError(f"{solver.name}: cannot find an executable named {program!r}")
    path = _executable(solver.name)
    if solver.name == "strsolve":
        return [path] if path else [sys.executable, "-m", "strsolve"]
    if solver.name == "z3" and path:
        return [path, "-in"] if incremental else [path]
    if solver.name == "cvc5":
        options = ["--incremental"] if incremental else []
        if path:
            return [path, "--lang=smt2", "--strings-exp", *options]
        if importlib.util.find_spec("cvc5"):
            # Run by path, so that importing this package is not charged to cvc5.
            driver = Path(__file__).with_name("cvc5_driver.py")
            return [sys.executable, "-P", str(driver), *options]
    package = "z3-solver" if solver.name == "z3" else solver.name
    raise BenchError(f"{solver.name} is not installed (pip install {package})")


def _executable(name: str) -> str | None:
    """Look beside the interpreter first: its environment need not be activated."""
    return shutil.which(name, path=os.path.dirname(sys.executable)) or shutil.which(name)
