"""Proofs that some function satisfies a definition, without which no answer can be `sat`.

`f(x) = f(x) + 1` contradicts itself, whether or not an assertion calls f. Each test here is enough
for a group of functions, whatever the functions and constants that it uses may mean.
"""

from __future__ import annotations

from smtlib_frontend.build import ZERO, equal, is_quantifier, less
from smtlib_frontend.hints import Callable, Final, Sequence
from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.terms import TRUE, Term
from smtlib_frontend.walk import postorder, transformed
from strsolve.base.linear.forms import linear_form
from strsolve.base.model import as_term, default_value
from strsolve.base.trace import TRACE
from strsolve.solver.context import Context
from strsolve.solver.theories.recursion.definitions import RecursiveDefinitions
from strsolve.solver.theories.recursion.termination import RecursiveGroup, entails


def possible_contradiction(definitions: RecursiveDefinitions, context: Context) -> str:
    """Why the definitions may have no solution, or nothing if they have one."""
    for names in definitions.groups():
        key = ("consistent", *[definitions.assertions[name] for name in names])
        known = context.languages.automata
        if key not in known:
            group = RecursiveGroup(names, definitions, context)
            reason = next((name for name, test in _TESTS.items() if test(group)), None)
            TRACE.inference(reason or "no-proof-of-consistency", ", ".join(names))
            known[key] = reason is not None
        if not known[key]:
            return (
                f"the recursion of {names[0]} may not end, so its definition may be contradictory"
            )
    return ""


def _is_tail_recursive(group: RecursiveGroup) -> bool:
    """Calls that never return can all have one value (Manolios, Moore, "Partial Functions in
    ACL2", 2003)."""
    return _calls_only_at(group, lambda term: term.args[1:] if term.op == "ite" else ())


def _is_monotone(group: RecursiveGroup) -> bool:
    """Predicates that call each other only positively have a least fixed point (Tarski)."""

    def positive_args(term: Term) -> Sequence[Term]:
        if term.op == "ite" or term.op == "=>":
            return term.args[1:]
        return term.args if term.op in ("and", "or") or is_quantifier(term) else ()

    are_predicates = all(function.body.sort == BOOL for function in group.functions.values())
    return are_predicates and _calls_only_at(group, positive_args)


def _calls_only_at(group: RecursiveGroup, allowed: Callable[[Term], Sequence[Term]]) -> bool:
    """Whether the way from a body to each call leads through `allowed` arguments only."""
    bodies = [function.body for function in group.functions.values()]
    for term in postorder(bodies, (), allowed):
        count = len(term.args) - len(allowed(term))
        if any(group.is_call(inner) for inner in postorder(term.args[:count])):
            return False
    return True


def _is_solvable_where_endless(group: RecursiveGroup) -> bool:
    """For one function whose calls all decrease an integer, such as a factorial that tests n = 0.

    From where the integer is negative, calls never leave. There the function can be a constant that
    the body reproduces; or, if the body only adds to one call, each value can be solved for the
    next. Elsewhere recursion gets there or ends.
    """
    if len(group.functions) > 1:
        return False
    ((name, function),) = group.functions.items()
    body, context = function.body, group.context
    constant = TRUE if body.sort == BOOL else as_term(default_value(body.sort))
    (result,) = transformed([body], lambda term: constant if group.is_call(term) else term)
    for measure in group.measures[name]:
        if measure.op != "_size" and all(
            entails(context, site.guard, less(site.after(measure), measure)) for site in group.sites
        ):
            if body.sort == INT and _only_adds_to_a_call(group, body):
                return True
            if entails(context, less(measure, ZERO), equal(result, constant)):
                return True
    return False


def _only_adds_to_a_call(group: RecursiveGroup, body: Term) -> bool:
    for term in postorder([body], (), lambda term: term.args[1:] if term.op == "ite" else ()):
        others = [term.args[0]] if term.op == "ite" else []
        if term.op != "ite":
            coefficients = linear_form(term).coefficients
            calls = [summand for summand in coefficients if group.is_call(summand)]
            if len(calls) > 1 or any(abs(coefficients[call]) != 1 for call in calls):
                return False
            others = [t for s in coefficients for t in (s.args if s in calls else [s])]
        if any(group.is_call(inner) for inner in postorder(others)):
            return False
    return True


_TESTS: Final[dict[str, Callable[[RecursiveGroup], bool]]] = {
    "tail-recursion": _is_tail_recursive,
    "monotone-recursion": _is_monotone,
    "size-change-termination": RecursiveGroup.terminates,
    "solvable-where-endless": _is_solvable_where_endless,
}
