"""`peer_worker.py z3|cvc5` answers queries, a line of JSON each way, until its input ends.

A query is [script, variable names, milliseconds]; a reply is [answer, get-value responses].
"""

from __future__ import annotations

import json
import resource
import sys
from collections.abc import Callable

_MAX_BYTES = 3 << 30

_Session = Callable[[str], str]


def _z3_solver() -> Callable[[int], _Session]:
    import z3

    context = z3.Context()

    def run(commands: str) -> str:
        return str(z3.Z3_eval_smtlib2_string(context.ref(), commands))

    def start(milliseconds: int) -> _Session:
        run(f"(reset)(set-option :timeout {milliseconds})")
        return run

    return start


def _cvc5_solver() -> Callable[[int], _Session]:
    import cvc5

    def start(milliseconds: int) -> _Session:
        solver = cvc5.Solver(cvc5.TermManager())
        options = {
            "strings-exp": "true",
            "arrays-exp": "true",
            "produce-models": "true",
            "incremental": "false",
        }
        for name, value in {**options, "tlimit-per": str(milliseconds)}.items():
            solver.setOption(name, value)
        parser = cvc5.InputParser(solver)

        def run(commands: str) -> str:
            parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, commands, "query")
            output = ""
            while not (command := parser.nextCommand()).isNull():
                output += command.invoke(solver, parser.getSymbolManager())
            return output

        return run

    return start


def main() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (_MAX_BYTES, _MAX_BYTES))
    start = _z3_solver() if sys.argv[1] == "z3" else _cvc5_solver()
    print("ready", flush=True)
    for line in sys.stdin:
        script, names, milliseconds = json.loads(line)
        answer, values = "error", []
        try:
            run = start(milliseconds)
            if not run("(set-logic ALL)" + script):
                answer = run("(check-sat)").split()[0]  # cvc5 adds a reason to `unknown`.
            if answer == "sat":
                values = [run(f"(get-value ({name}))").strip() for name in names]
        except Exception:  # Each peer has its own exceptions for what it does not support.
            pass
        print(json.dumps([answer, values]), flush=True)


if __name__ == "__main__":
    main()
