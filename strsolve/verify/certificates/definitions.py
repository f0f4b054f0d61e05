"""The axioms that define each term of a case by lengths, substrings and searches."""

from __future__ import annotations

from smtlib_frontend.build import ZERO
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import STRING
from smtlib_frontend.terms import Term, make
from smtlib_frontend.walk import postorder
from strsolve.verify.certificates.abstraction import QuerySolver
from strsolve.verify.certificates.case import StringCase
from strsolve.verify.certificates.lemmas import LemmaStore, auxiliary
from strsolve_check.axioms import CODE, COMMON

# Operator: an axiom about its arguments, for the solver alone.
_FACTS: Final = {
    "str.++": "concat",
    "str.replace_all": "replace-all-length",
    "str.substr": "substr",
    "str.to_int": "to-int",
}
# Operator: an axiom about its arguments, whose literals and terms join the case.
_DEFINITIONS: Final = {
    "str.at": "at",
    "str.prefixof": "prefixof",
    "str.suffixof": "suffixof",
    "str.contains": "contains",
    "str.indexof": "indexof",
    "str.replace": "replace",
    "str.<=": "less-equal",
    "str.is_digit": "is-digit",
    "str.from_code": "from-code",
    "str.from_int": "from-int",
}


def define_terms(case: StringCase) -> None:
    for term in case.terms:
        define(term, case.lemmas)


def define(root: Term, lemmas: LemmaStore) -> None:
    """Defines a term, and in turn the terms that its definition brings in."""
    pending = [root]
    while pending:
        term = pending.pop()
        if term in lemmas.defined:
            continue
        lemmas.defined.add(term)
        if term.sort == STRING and term.op != "string":
            lemmas.axiom("length", term)
        if term.op in _FACTS:
            lemmas.axiom(_FACTS[term.op], *term.args)
        if term.op in _DEFINITIONS:
            definition = lemmas.axiom(_DEFINITIONS[term.op], *term.args)
            lemmas.attach(term, definition)
            pending += postorder([definition], {*term.args, term})
        elif term.op == "str.to_code":
            lemmas.axiom("to-code", *term.args)
            lemmas.axiom("code", term.args[0], ZERO)
            lemmas.attach(term, auxiliary(CODE, term.args[0], ZERO))
        elif term.op == "str.<":
            read_first_difference(term, lemmas)


def split_on_matches(case: StringCase, model: QuerySolver) -> None:
    """A `str.replace_all` may find nothing. That doubles the cases, so it is not said at first."""
    for term in case.strings:
        if term.op == "str.replace_all":
            case.lemmas.attach(term, case.lemmas.axiom("replace-all-absent", *term.args))


def share_equalities(case: StringCase, model: QuerySolver) -> None:
    """Tells the case of equalities that the solver may have drawn from other theories."""
    foreign = [term for term in case.strings if term.op in ("apply", "foreign", "selector")]
    if foreign:
        model.fetch(case.strings)
    for term in foreign:
        case.lemmas.budget.spend(len(case.strings))
        for other in case.strings:
            is_apart = case.representative(term) is not case.representative(other)
            if is_apart and model.value(term) == model.value(other):
                case.lemmas.attach(term, make("=", term, other))


def read_first_difference(atom: Term, lemmas: LemmaStore) -> None:
    """Brings in the characters at which the two arguments of `atom` first differ."""
    place = auxiliary(COMMON, *atom.args)
    lemmas.axiom("common", *atom.args)
    for side in atom.args:
        lemmas.axiom("code", side, place)
        lemmas.attach(atom, auxiliary(CODE, side, place))
