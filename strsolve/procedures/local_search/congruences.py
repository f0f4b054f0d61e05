"""Ackermann's reduction on demand, for functions with too many calls to compare them all.

A model that ignores congruence is repaired by local search. Only the calls that still clash get
their lemmas, and the problem is solved again. Fewer lemmas make it weaker, so `unsat` stands.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import REGLAN
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.model import Answer, Sat, Unsat
from strsolve.procedures.interface import Context
from strsolve.procedures.local_search.assignment import Assignment
from strsolve.procedures.local_search.repair import CongruenceRepair
from strsolve.rewrite.functions import Functions

# After this many rounds, or steps for each lemma left out, all lemmas are added: one of them may
# refute at once what is hard without it.
_ROUNDS: Final = 8
_STEPS_PER_LEMMA: Final = 1000


def solve_with_functions(assertions: list[Term], functions: Functions, context: Context) -> Answer:
    """The assertions have a variable for each call, and none of the congruences."""
    with context.budget.at_most(_STEPS_PER_LEMMA * functions.count_congruences()):
        answer = _refine(assertions, functions, context)
        if answer is not None:
            return answer
    return context.solve(assertions + functions.congruences(list(functions.results)))


def _refine(assertions: list[Term], functions: Functions, context: Context) -> Answer | None:
    operands = [t for call, result in functions.results.items() for t in (*call.args, result)]
    suspects: dict[Term, None] = {}
    for _ in range(_ROUNDS):
        formulas = assertions + functions.congruences(list(suspects))
        answer = context.solve(formulas)
        if not isinstance(answer, Sat):
            return answer if isinstance(answer, Unsat) else None
        subterms = postorder(formulas + operands)
        state = Assignment(formulas, subterms, context.languages, answer.model)
        repair = CongruenceRepair(state, functions.results, context.budget)
        if all(variable.sort != REGLAN for variable in state.variables):
            repair.run()
        clashing = repair.clashing_calls()
        if not clashing:
            return Sat(state.model())
        suspects.update(dict.fromkeys(clashing))
    return None
