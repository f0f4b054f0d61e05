"""Rules for the patterns of programming languages, and for OSTRICH's longest matches."""

from __future__ import annotations

from smtlib_frontend.build import EMPTY_STRING, ZERO, equal, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import STRING, Op
from smtlib_frontend.terms import Term, make, operation
from strsolve.solver.rewrite.entailment import Entailment, Rule


def search_by_transducer(term: Term, known: Entailment) -> Term | None:
    """s in pattern(p, o) ---> up_to_group(s, p, o, 0) != ""  if no regex has the same language"""
    text, regex = term.args
    if regex.op != "re.pattern" or known.is_ground(regex):
        return None
    before = operation("str.up_to_group", STRING, [text, regex.args[0], regex.args[1], ZERO])
    return negate(equal(before, EMPTY_STRING))


def longest_word(term: Term, known: Entailment) -> Term | None:
    """replace_re_longest(s, to_re(p), r) ---> replace(s, p, r);  and likewise for all matches"""
    source, regex, replacement = term.args
    if regex.op != "str.to_re":
        return None
    if term.op == "str.replace_re_longest":
        return make("str.replace", source, regex.args[0], replacement)
    return make("str.replace_all", source, regex.args[0], replacement)


RULES: Final[dict[Op, list[Rule]]] = {
    "str.in_re": [search_by_transducer],
    "str.replace_re_longest": [longest_word],
    "str.replace_re_longest_all": [longest_word],
}
