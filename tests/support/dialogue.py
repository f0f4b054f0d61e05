"""The `strsolve` command in a process of its own, over real pipes."""

import os
import select
import subprocess
import sys
from contextlib import contextmanager

COMMAND = [sys.executable, "-m", "strsolve"]
PATIENCE = 60

# Flushing must be the solver's own doing, and compiling its source for each test would be slow.
_UNSET = ("PYTHONUNBUFFERED", "PYTHONDONTWRITEBYTECODE")
ENVIRONMENT = {name: value for name, value in os.environ.items() if name not in _UNSET}

# 21 pigeons in 20 holes: no solver ends on it within a test's patience.
ENDLESS = (
    "".join(f"(declare-const k{i} Int)(assert (<= 1 k{i} 20))" for i in range(21))
    + f"(assert (distinct {' '.join(f'k{i}' for i in range(21))}))"
)


def run_command(*arguments, stdin=b""):
    command = [*COMMAND, *map(str, arguments)]
    done = subprocess.run(
        command, input=stdin, capture_output=True, env=ENVIRONMENT, timeout=PATIENCE
    )
    return done.returncode, done.stdout.decode(), done.stderr.decode()


class Dialogue:
    def __init__(self, process):
        self.process = process

    def tell(self, text):
        self.process.stdin.write(text.encode())

    def line(self):
        assert select.select([self.process.stdout], [], [], PATIENCE)[0], "no response"
        return self.process.stdout.readline().decode().removesuffix("\n")

    def ask(self, text):
        """No newline follows: a complete command is enough."""
        self.tell(text)
        return self.line()

    def finish(self):
        """The exit status, and whatever is still to be read of both outputs."""
        output, errors = self.process.communicate(timeout=PATIENCE)
        return self.process.returncode, (output or b"") + errors


@contextmanager
def dialogue(arguments=""):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(
        [*COMMAND, *arguments.split()], bufsize=0, env=ENVIRONMENT, **pipes
    ) as process:
        try:
            yield Dialogue(process)
        finally:
            process.kill()
