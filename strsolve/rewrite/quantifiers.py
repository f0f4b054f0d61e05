"""Removing quantifiers: by fresh constants where they are existential, or else by MSO."""

from __future__ import annotations

from smtlib_frontend.build import all_of, any_of, is_quantifier, negate
from smtlib_frontend.operators import INT, STRING
from smtlib_frontend.terms import Term, fresh
from smtlib_frontend.walk import postorder, substitute
from strsolve.budget import Budget, Unsupported
from strsolve.logics.positions import eliminate_quantifiers
from strsolve.regex.languages import Languages
from strsolve.rewrite.rewriter import Rewriter


def without_quantifiers(assertions: list[Term], languages: Languages) -> list[Term]:
    """Equisatisfiable assertions. Raises `Unsupported` if some quantifier cannot be removed."""
    return [_without_quantifiers(assertion, languages) for assertion in assertions]


def _without_quantifiers(assertion: Term, languages: Languages) -> Term:
    """Alternation is best eliminated whole: that leaves one regex, and a witness leaves cases."""
    assertion = _with_constants_folded(assertion, languages)
    opened = _skolemised(assertion, languages.budget)
    if opened is not assertion and any(is_quantifier(t) for t in postorder([opened])):
        try:
            return eliminate_quantifiers(assertion, languages)
        except Unsupported:
            pass
    return eliminate_quantifiers(opened, languages)


def _with_constants_folded(assertion: Term, languages: Languages) -> Term:
    """The fragment asks for literals, and the rewriter does not look under quantifiers."""
    quantified = [term for term in postorder([assertion]) if is_quantifier(term)]
    if not quantified:
        return assertion
    rewriter = Rewriter(languages)
    ground: set[Term] = set()
    values: dict[Term, Term] = {}
    for term in postorder(quantified):
        if term.op not in ("var", "apply") and all(arg in ground for arg in term.args):
            ground.add(term)
            if term.args and term.sort in (INT, STRING):
                values[term] = rewriter.rewrite(term)
    return substitute(assertion, values)


def _skolemised(assertion: Term, budget: Budget) -> Term:
    """Opens the existential quantifiers that only conjunctions and disjunctions lie above."""
    parts: dict[Term, list[Term]] = {}

    def children(formula: Term) -> list[Term]:
        budget.check_time()
        parts[formula] = _monotone_parts(formula)
        return parts[formula]

    images: dict[Term, Term] = {}
    for formula in postorder([assertion], (), children):
        operands = [images[part] for part in parts[formula]]
        if operands == parts[formula] and len(operands) != 1:
            images[formula] = formula
        else:
            images[formula] = all_of(operands) if _is_conjunction(formula) else any_of(operands)
    return images[assertion]


def _is_conjunction(formula: Term) -> bool:
    return formula.args[0].op != "and" if formula.op == "not" else formula.op == "and"


def _monotone_parts(formula: Term) -> list[Term]:
    positive = formula.op != "not"
    inner = formula if positive else formula.args[0]
    if inner.op == "and" or inner.op == "or":
        parts = list(inner.args)
    elif inner.op == "=>":
        parts = [negate(inner.args[0]), inner.args[1]]
    elif inner.op == "not":
        return [negate(inner)]
    elif inner.op == ("exists" if positive else "forall"):
        # A run of like quantifiers is opened at once, since each substitution copies the body.
        constants: dict[Term, Term] = {}
        body = inner
        while body.op == inner.op:
            constants.update({bound: fresh(bound.text, bound.sort) for bound in body.args[:-1]})
            body = body.args[-1]
        parts = [substitute(body, constants)]
    else:
        return []
    return parts if positive else [negate(part) for part in parts]
