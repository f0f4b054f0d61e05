"""z3 and cvc5, each in a long-lived process that is replaced when it hangs or dies."""

from __future__ import annotations

import json
import select
import subprocess
import sys
from pathlib import Path

from smtlib_frontend.parser import parse_term
from smtlib_frontend.terms import Term
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.verify.evaluator.evaluate import evaluate

PEER_NAMES = ("z3", "cvc5")

# How long after its own limit a peer is killed.
_GRACE_SECONDS = 0.5


class Peer:
    def __init__(self, name: str, seconds: float) -> None:
        self.name = name
        self._seconds = seconds
        self._process: subprocess.Popen[str] | None = None

    def ask(self, script: str, variables: list[Term]) -> tuple[str, list[str]]:
        """sat, unsat, unknown or error; and after sat, what `model_from` reads."""
        process = self._process or self._start()
        assert process.stdin and process.stdout
        query = [script, [variable.text for variable in variables], int(self._seconds * 1000)]
        print(json.dumps(query), file=process.stdin, flush=True)
        ready = select.select([process.stdout], [], [], self._seconds + _GRACE_SECONDS)[0]
        reply = process.stdout.readline() if ready else ""
        if not reply:
            self.close()
            return "unknown", []
        answer, values = json.loads(reply)
        return answer if answer in ("sat", "unsat", "unknown") else "error", values

    def close(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.communicate()
            self._process = None

    def _start(self) -> subprocess.Popen[str]:
        command = [sys.executable, str(Path(__file__).with_name("peer_worker.py")), self.name]
        self._process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        )
        assert self._process.stdout
        if not self._process.stdout.readline():
            self.close()
            raise SystemExit(f"cannot load {self.name}: install it, or pass --peers none")
        return self._process


def model_from(responses: list[str], variables: list[Term]) -> Model:
    """Reads one `((name value))` for each variable."""
    values = [parse_term(response[2:-2].split(None, 1)[1]) for response in responses]
    return Model(dict(zip(variables, evaluate(values, Model(), Budget()))))
