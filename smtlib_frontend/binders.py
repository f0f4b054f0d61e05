"""The parts of quantifiers, the terms outside binders, and instances."""

from __future__ import annotations

from smtlib_frontend.build import is_quantifier
from smtlib_frontend.hints import Callable, Sequence
from smtlib_frontend.operators import BOOL, Op
from smtlib_frontend.terms import BINDERS, Term, make_from, operation
from smtlib_frontend.walk import affected, free_variables, postorder, substitute


def quantify(
    op: Op, variables: Sequence[Term], body: Term, triggers: Sequence[Sequence[Term]] = ()
) -> Term:
    """`forall` or `exists` over bound variables. A trigger is the terms of one `:pattern`."""
    if not variables:
        return body
    for trigger in triggers:
        body = operation("pattern", BOOL, [body, *trigger]) if trigger else body
    return make_from(op, [*variables, body])


def body_of(quantifier: Term) -> Term:
    body = quantifier.args[-1]
    while body.op == "pattern":
        body = body.args[0]
    return body


def triggers_of(quantifier: Term) -> list[tuple[Term, ...]]:
    triggers = []
    body = quantifier.args[-1]
    while body.op == "pattern":
        triggers.append(body.args[1:])
        body = body.args[0]
    return triggers[::-1]


def ground_terms(formulas: Sequence[Term]) -> list[Term]:
    """The subterms that lie under no binder, arguments first."""
    return postorder(formulas, (), lambda term: () if term.op in BINDERS else term.args)


def outermost_quantifiers(formulas: Sequence[Term]) -> list[Term]:
    return [term for term in ground_terms(formulas) if is_quantifier(term)]


def instance(root: Term, values: dict[Term, Term], spend: Callable[[int], None]) -> Term:
    """`substitute`, with `spend` told of the work, in steps."""
    order = affected(root, values)
    spend(3 * len(order))
    return substitute(root, values, order)


def constant_for(variable: Term) -> Term:
    """The fresh constant that stands for a bound variable in a query. It is always the same."""
    return operation("var", variable.sort, (), variable.text, variable.number)


def grounded(term: Term) -> Term:
    """With constants for its free variables, since a solver takes only closed terms."""
    return substitute(term, {variable: constant_for(variable) for variable in free_variables(term)})
