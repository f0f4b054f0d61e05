"""One run of a solver on a generated script, through strsolve-bench's supervisor."""

import tempfile
from contextlib import closing
from pathlib import Path

from strsolve.evaluation.process import Limits, Run, execute
from strsolve.evaluation.supervisor import Supervisors

_MEMORY_LIMIT = 4 << 30


def measure(command: list[str], script: str, timeout: float) -> Run:
    with tempfile.TemporaryDirectory() as folder, closing(Supervisors()) as supervisors:
        path = Path(folder, "input.smt2")
        path.write_text(script)
        limits = Limits(wall=10 * timeout, cpu=timeout, memory=_MEMORY_LIMIT)
        return supervisors.call(execute, [*command, str(path)], limits)
