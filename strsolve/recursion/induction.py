"""The one fact that is proved by induction for any function: that an integer is never negative.

Unfolding alone cannot show that a list has no length below 0, nor bound a search by one.
"""

from __future__ import annotations

from smtlib_frontend.build import ZERO, all_of, at_most, implies
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term
from strsolve.procedures.interface import Context
from strsolve.recursion.definitions import Definitions, guards_in
from strsolve.recursion.termination import RecursiveGroup, entails


def never_negative(definitions: Definitions, context: Context) -> set[str]:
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
