"""The whole check."""

from __future__ import annotations

from smtlib_frontend.errors import ParseError
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import MAX_CHAR
from strsolve_check.certificate import CertificateReader
from strsolve_check.errors import NotProved, UnusableInput
from strsolve_check.languages import DEFAULT_STEPS
from strsolve_check.query import StringFreeQuery
from strsolve_check.script import read_check
from strsolve_check.solvers import ask_program, ask_z3

DEFAULT_SECONDS: Final = 60.0


def check(
    script: str | bytes,
    certificate: str,
    *,
    solver: str | None = None,
    steps: int = DEFAULT_STEPS,
    timeout: float = DEFAULT_SECONDS,
) -> str:
    """Returns a sentence that says which check of the script the certificate proves `unsat`.

    Raises `NotProved` or `UnusableInput` otherwise. `steps` limits the work on the lemmas, and
    `timeout` the seconds of the solver: z3's library, or else the command line `solver`.
    """
    try:
        reader = CertificateReader(certificate)
    except ParseError as error:
        raise UnusableInput(f"the certificate: {error}") from None
    formulas, symbols, checks = read_check(script, reader.check, reader.last_character)
    query = StringFreeQuery()
    for formula in formulas + reader.lemmas(symbols, steps):
        query.add(formula)
    text = query.take_commands()
    answer = ask_z3(text, timeout) if solver is None else ask_program(solver, text, timeout)
    if answer == "sat":
        raise NotProved("the last step: the lemmas hold, but do not refute the script")
    if answer != "unsat":
        raise NotProved(f"the last step: the solver answered {answer[:200]!r}, not unsat")
    last = reader.last_character
    alphabet = "" if last == MAX_CHAR else f", with characters up to U+{last:X}"
    return f"check {reader.check} of {checks} is unsat{alphabet}"
