"""A solver in a process of its own, which is started again after it dies."""

from __future__ import annotations

import os
import re
import select
import subprocess
import tempfile

_END = "end-of-response"
_PATIENCE_SECONDS = 15


class DefectError(Exception):
    """Defects of one `kind` are taken for the same when a dialogue is shrunk."""

    def __init__(self, kind: str, detail: str = "") -> None:
        super().__init__(kind, detail)
        self.kind, self.detail = kind, detail


class Solver:
    def __init__(self, command: list[str]) -> None:
        self._command = command
        self._process: subprocess.Popen[bytes] | None = None

    def ask(self, text: str) -> str:
        process = self._process or self._start()
        try:
            process.stdin.write(f'{text}\n(echo "{_END}")\n'.encode())
        except BrokenPipeError:
            raise self._crash() from None
        response = b""
        while not response.rstrip(b'"\n').endswith(_END.encode()) or response[-1:] != b"\n":
            if not select.select([process.stdout], [], [], _PATIENCE_SECONDS)[0]:
                self.close()
                raise DefectError("no response")
            more = os.read(process.stdout.fileno(), 1 << 16)
            if not more:
                raise self._crash()
            response += more
        return response.decode().rstrip().rpartition("\n")[0]

    def close(self) -> None:
        if self._process is not None:
            with self._process, self._errors:
                self._process.kill()
            self._process = None

    def _start(self) -> subprocess.Popen[bytes]:
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = subprocess.Popen(
            self._command,
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            # In strict mode an internal error ends the process, with a traceback.
            env=os.environ | {"STRSOLVE_STRICT": "1", "PYTHONHASHSEED": "0"},
        )
        return self._process

    def _crash(self) -> DefectError:
        status = self._process.wait()
        self._errors.seek(0)
        errors = self._errors.read().decode(errors="replace")
        self.close()
        functions = re.findall(r'File ".*?(\w+)\.py", line \d+, in (\S+)', errors)
        raised = re.findall(r"^[\w.]*?(\w+)(?::|$)", errors, re.MULTILINE)
        if status < 0 or not functions or not raised:
            return DefectError(f"crash with status {status}", errors[-600:])
        return DefectError(f"{raised[-1]} in {'.'.join(functions[-1])}", errors[-1500:])
