"""The command `strsolve-check`."""

from __future__ import annotations

import _thread
import gc
import os
import sys
import time

from smtlib_frontend.decoding import decode_whole
from smtlib_frontend.hints import Final, NoReturn
from strsolve_check.certificate import MAX_CHARACTERS
from strsolve_check.checking import DEFAULT_SECONDS, check
from strsolve_check.errors import NotProved, UnusableInput
from strsolve_check.languages import DEFAULT_STEPS

_HELP: Final = f"""\
usage: strsolve-check [OPTION]... SCRIPT CERTIFICATE

Checks that CERTIFICATE, written by strsolve --proof=CERTIFICATE SCRIPT, proves SCRIPT unsat.

  --solver COMMAND    give the query without strings to COMMAND, as a file, instead of to z3
  --steps N           allow N steps of work on the lemmas (default {DEFAULT_STEPS})
  --timeout SEC       allow the solver SEC seconds (default {DEFAULT_SECONDS:.0f}), and
                      the whole check twice that and a second
  --version           print the version
  -h, --help          print this message

Exit status: 0 if it is proved, 1 if it is not, 2 if the input is unusable."""


def main() -> NoReturn:
    gc.disable()
    sys.setrecursionlimit(20_000)
    try:
        _finish(0, _run(sys.argv[1:]))
    except NotProved as error:
        _finish(1, f"not proved: {error}")
    except (MemoryError, RecursionError):
        _finish(1, "not proved: the input is too large or nests too deeply")
    except UnusableInput as error:
        _finish(2, str(error))
    except KeyboardInterrupt:
        _finish(130, "interrupted")


def _finish(status: int, message: str) -> NoReturn:
    if status:
        print(f"strsolve-check: {message}", file=sys.stderr, flush=True)
    else:
        print(message, flush=True)
    os._exit(status)


def _run(words: list[str]) -> str:
    """Reads the command line by hand: to import argparse takes as long as a typical check."""
    options = {"--solver": "", "--steps": str(DEFAULT_STEPS), "--timeout": str(DEFAULT_SECONDS)}
    paths: list[str] = []
    while words:
        word = words.pop(0)
        name, equals, value = word.partition("=")
        if word in ("-h", "--help", "--version"):
            # Status 0 must not be mistaken for a proof, so no file may go with it.
            if paths or words:
                raise UnusableInput(f"{word} takes no other argument")
            return _version() if word == "--version" else _HELP
        if not word.startswith("-"):
            paths.append(word)
        elif name not in options:
            raise UnusableInput(f"unknown option {name} (see strsolve-check --help)")
        else:
            options[name] = value if equals or not words else words.pop(0)
            if not options[name].strip():
                raise UnusableInput(f"{name} needs a value")
    if len(paths) != 2:
        raise UnusableInput("expected a script and a certificate (see strsolve-check --help)")
    steps, seconds = int(_amount("--steps", options)), _amount("--timeout", options)
    _thread.start_new_thread(_stop_after, (seconds,))
    certificate, solver = decode_whole(_read(paths[1], MAX_CHARACTERS)), options["--solver"] or None
    return "certified: " + check(
        _read(paths[0], None), certificate, solver=solver, steps=steps, timeout=seconds
    )


def _version() -> str:
    from importlib.metadata import distributions

    installed = [package.version for package in distributions(name="strsolve")]
    return f"strsolve-check {installed[0] if installed else '(not installed)'}"


def _amount(name: str, options: dict[str, str]) -> float:
    try:
        if 0 < float(options[name]) < 1e15:
            return float(options[name])
    except ValueError:
        pass
    raise UnusableInput(f"{name} needs a positive number, not '{options[name]}'")


def _stop_after(seconds: float) -> None:
    """A last resort, since z3 does not heed its time limit everywhere."""
    time.sleep(min(2 * seconds + 1, 1e9))
    _finish(1, "not proved: the time limit has passed")


def _read(path: str, limit: int | None) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(-1 if limit is None else limit + 1)
    except OSError as error:
        raise UnusableInput(f"{path}: {error.strerror}") from None
    if limit is not None and len(data) > limit:
        raise UnusableInput(f"{path} is larger than the limit of {limit} bytes")
    return data
