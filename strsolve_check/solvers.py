"""The solvers that can be given the query: z3's library, or any program that reads SMT-LIB."""

from __future__ import annotations

import os
import sys
from ctypes import CDLL, c_char_p, c_void_p

from smtlib_frontend.hints import Final
from strsolve_check.errors import UnusableInput

_FILE_NAME: Final = {"darwin": "libz3.dylib", "win32": "libz3.dll"}.get(sys.platform, "libz3.so")


class Z3Interpreter:
    """The library of the z3-solver package, which loads far sooner than `import z3` does."""

    def __init__(self) -> None:
        paths = (os.path.join(folder, "z3", "lib", _FILE_NAME) for folder in sys.path)
        try:
            z3 = self._z3 = CDLL(next(filter(os.path.exists, paths), _FILE_NAME))
        except OSError as error:
            raise UnusableInput(f"z3 cannot be loaded: {error}") from None
        z3.Z3_mk_context.restype = c_void_p
        z3.Z3_eval_smtlib2_string.restype = c_char_p
        self._context = c_void_p(z3.Z3_mk_context(None))
        z3.Z3_set_error_handler(self._context, None)

    def run(self, commands: str) -> str:
        """The responses. Declarations and assertions last from one call to the next."""
        responses: bytes = self._z3.Z3_eval_smtlib2_string(self._context, commands.encode())
        return responses.decode().strip()

    def close(self) -> None:
        self._z3.Z3_del_context(self._context)


def ask_z3(query: str, seconds: float) -> str:
    z3 = Z3Interpreter()
    try:
        milliseconds = min(int(1000 * seconds) + 1, 2**32 - 1)
        return z3.run(f"{query}(check-sat-using (try-for smt {milliseconds}))")
    finally:
        z3.close()


def ask_program(command: str, query: str, seconds: float) -> str:
    """What a program prints when it is given the query's file as its last argument."""
    import shlex
    import subprocess
    import tempfile

    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "query.smt2")
        with open(path, "w") as file:
            file.write(query + "(check-sat)\n")
        try:
            words = [*shlex.split(command), path]
            run = subprocess.run(words, input=b"", stdout=subprocess.PIPE, timeout=seconds)
        except subprocess.TimeoutExpired:
            return "timeout"
        except (OSError, ValueError) as error:
            raise UnusableInput(f"the solver cannot be run: {error}") from None
    answer = run.stdout.decode(errors="replace").strip()
    return answer if run.returncode == 0 else f"{answer} (exit status {run.returncode})"
