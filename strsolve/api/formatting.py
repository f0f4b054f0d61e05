"""A term's text."""

from __future__ import annotations

from smtlib_frontend.operators import MAX_CHAR, REGLAN
from smtlib_frontend.printer import print_term
from smtlib_frontend.terms import Term, make, make_from, string, with_args
from smtlib_frontend.walk import postorder


def text_of(root: Term) -> str:
    """In SMT-LIB, whose classes of characters end where its alphabet does."""
    cut: dict[Term, Term] = {}
    for term in postorder([root]):
        rebuilt = with_args(term, [cut[arg] for arg in term.args]) if term.args else term
        cut[term] = _within_smtlib(rebuilt) if term.sort == REGLAN else rebuilt
    return print_term(cut[root])


def _within_smtlib(regex: Term) -> Term:
    args, nothing = regex.args, make("re.none")
    if regex.op == "re.union":
        kept = [arg for arg in args if arg is not nothing] or [nothing]
        return kept[0] if len(kept) == 1 else make_from("re.union", kept)
    if regex.op not in ("str.to_re", "re.range") or max(args[-1].text + " ") <= chr(MAX_CHAR):
        return regex
    if regex.op == "str.to_re" or args[0].text > chr(MAX_CHAR):
        return nothing
    return make("re.range", args[0], string(chr(MAX_CHAR)))
