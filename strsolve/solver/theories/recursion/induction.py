"""Induction along the recursion of a function that ends (Boyer, Moore, "A Computational Logic",
1979). No lemma is invented, but for one: that an integer function is never negative.
"""

from __future__ import annotations

from smtlib_frontend.build import ZERO, all_of, at_most, implies, negate
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder, substitute, variables
from strsolve.base.fragment import is_binder
from strsolve.base.trace import TRACE
from strsolve.solver.context import Context
from strsolve.solver.theories.recursion.definitions import RecursiveDefinitions, guards_in
from strsolve.solver.theories.recursion.termination import RecursiveGroup, entails


def induction_hypotheses(
    formulas: list[Term], call: Term, definitions: RecursiveDefinitions, context: Context
) -> list[Term]:
    """That no call which this one makes has the arguments of another model of the formulas.

    If there is a model, one is least in the order of the recursion, and satisfies these too.
    Precondition: the formulas bind no variable.
    """
    if [call.text] not in definitions.groups():
        return []
    group = RecursiveGroup([call.text], definitions, context)
    parameters = group.functions[call.text].parameters
    changing = [
        place
        for place, parameter in enumerate(parameters)
        if any(site.call.args[place] is not parameter for site in group.sites)
    ]
    unknowns = [call.args[place] for place in changing]
    constant = [arg for place, arg in enumerate(call.args) if place not in changing]
    are_variables = len({term for term in unknowns if term.op == "var"}) == len(unknowns)
    mentioned = variables([*constant, *definitions.assertions.values()])
    if not are_variables or not set(unknowns).isdisjoint(mentioned):
        return []
    if any(map(is_binder, postorder([group.functions[call.text].body]))) or not group.terminates():
        return []
    arguments, hypotheses = dict(zip(parameters, call.args)), []
    for site in group.sites:
        smaller = {call.args[p]: substitute(site.call.args[p], arguments) for p in changing}
        is_model = substitute(all_of(formulas), smaller)
        hypotheses.append(implies(substitute(site.guard, arguments), negate(is_model)))
        TRACE.lemma("induction-hypothesis", hypotheses[-1])
    return hypotheses


def never_negative(definitions: RecursiveDefinitions, context: Context) -> set[str]:
    """The functions that end, and whose bodies are not negative if the calls in them are not."""
    proved: set[str] = set()
    for names in definitions.groups()[::-1]:
        bodies = [definitions.functions[name].body for name in names]
        known = proved.union(names)
        if (
            all(body.sort == INT and _is_inductive(body, known, context) for body in bodies)
            and RecursiveGroup(names, definitions, context).terminates()
        ):
            proved.update(names)
    return proved


def _is_inductive(body: Term, known: set[str], context: Context) -> bool:
    hypotheses = [
        implies(guard, at_most(ZERO, term))
        for term, guard in guards_in(body).items()
        if term.op == "apply" and term.text in known
    ]
    return entails(context, all_of(hypotheses), at_most(ZERO, body))
