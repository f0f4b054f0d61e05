"""Systems as `--trace` shows them. The variables are x0, x1, ..., and letters are quoted."""

from __future__ import annotations

from itertools import groupby

from smtlib_frontend.printer import print_term
from smtlib_frontend.terms import string
from strsolve.base.linear.forms import LinearForm
from strsolve.solver.procedures.equations.system import ANYWHERE, AT_END, AT_START, WordSystem
from strsolve.solver.procedures.equations.words import FIRST_VARIABLE, Substitution, is_variable


def show_word(word: str) -> str:
    parts: list[str] = []
    for are_variables, run in groupby(word, is_variable):
        if are_variables:
            parts += [f"x{ord(symbol) - ord(FIRST_VARIABLE)}" for symbol in run]
        else:
            parts.append(print_term(string("".join(run))))
    return " ".join(parts) or '""'


def show_substitutions(substitutions: list[Substitution]) -> str:
    return ", ".join([f"{show_word(name)} -> {show_word(image)}" for name, image in substitutions])


def show_system(system: WordSystem) -> str:
    parts = [f"{show_word(left)} = {show_word(right)}" for left, right in system.equations]
    parts += [f"{show_word(chr(code))} in {show_word(a)}*" for code, a in system.powers.items()]
    parts += [f"{show_word(word)} in a regex" for word, _, _ in system.memberships]
    parts += [_show_inequality(form) for form in system.inequalities]
    for group in system.disequations:
        parts.append(" or ".join([f"{show_word(u)} != {show_word(v)}" for u, v in group]))
    verbs = {ANYWHERE: "contain", AT_START: "start with", AT_END: "end with"}
    for text, pattern, place in system.non_containments:
        parts.append(f"{show_word(text)} does not {verbs[place]} {show_word(pattern)}")
    return ", ".join(parts) or "true"


def _show_inequality(form: LinearForm) -> str:
    summands = [
        ("" if factor == 1 else "-" if factor == -1 else str(factor)) + f"|{show_word(name)}|"
        for name, factor in form.coefficients.items()
    ]
    return f"{' + '.join(summands).replace('+ -', '- ') or 0} >= {-form.constant}"
