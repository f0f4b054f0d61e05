"""Certificates for "unsat"."""

from __future__ import annotations

from typing import NamedTuple

from smtlib_frontend.operators import MAX_CHAR, MAX_CODE_POINT
from smtlib_frontend.printer import print_term
from smtlib_frontend.spelling import print_sort, spell_symbol
from smtlib_frontend.terms import Term, is_declared, make, string
from smtlib_frontend.walk import postorder, substitute
from strsolve.verify.certificates.prover import NoCertificateError, prove
from strsolve_check.checking import check
from strsolve_check.errors import UnusableInput
from strsolve_check.script import alphabet_statement, read_check

__all__ = ["Certificate", "NoCertificateError"]


class Certificate(NamedTuple):
    """The two files that `strsolve-check` takes: `text` proves that `script` is unsatisfiable."""

    script: str
    text: str

    def check(self, *, solver: str | None = None) -> None:
        """Raises `NotProved` or `UnusableInput`, of `strsolve_check.errors`, unless it does."""
        check(self.script, self.text, solver=solver)


def certificate_of(formulas: list[Term], timeout: float | None) -> Certificate:
    """For formulas that no script states yet."""
    formulas = _with_open_ranges(formulas)
    lines = dict.fromkeys([alphabet_statement(MAX_CODE_POINT), "(set-logic ALL)"])
    for term in postorder(formulas):
        if is_declared(term):
            domain = " ".join([print_sort(arg.sort) for arg in term.args])
            signature = f"{spell_symbol(term.text)} ({domain}) {print_sort(term.sort)}"
            lines[f"(declare-fun {signature})"] = None
    script = "\n".join([*lines, *[f"(assert {print_term(f)})" for f in formulas], "(check-sat)\n"])
    try:
        # The checker will see the terms as they read back.
        read = read_check(script, 1, MAX_CODE_POINT)[0]
        return Certificate(script, prove(read, 1, timeout, MAX_CODE_POINT))
    except UnusableInput as error:
        raise NoCertificateError(f"the formulas cannot be written as a script: {error}") from None


def _with_open_ranges(formulas: list[Term]) -> list[Term]:
    """A range up to the last character becomes a complement, which any solver can read."""
    complements = {}
    for term in postorder(formulas):
        if term.op == "re.range" and term.args[1].text == chr(MAX_CODE_POINT):
            below = ord(term.args[0].text) - 1
            if 0 <= below <= MAX_CHAR:
                others = make("re.range", string("\0"), string(chr(below)))
                complements[term] = make("re.diff", make("re.allchar"), others)
    return [substitute(formula, complements) for formula in formulas]
