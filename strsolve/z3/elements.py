"""z3's values of a declared sort. They print as constants, like `S!val!0`, but are distinct."""

from __future__ import annotations

import z3
from z3 import Solver as _Z3Solver


def element_number(expression: z3.ExprRef) -> int | None:
    """None for what is no such value."""
    if expression.sort().kind() != z3.Z3_UNINTERPRETED_SORT or not z3.is_const(expression):
        return None
    parameters = expression.decl().params()
    is_value = len(parameters) == 2 and isinstance(parameters[1], z3.SortRef)
    return int(parameters[0]) if is_value else None


def z3_element(sort: z3.SortRef, number: int) -> z3.ExprRef:
    """Only z3's models make them, so it is asked for a model with enough of them."""
    context = sort.ctx
    known = vars(context).setdefault("_elements", {}).setdefault(sort.get_id(), {})
    if number not in known:
        constants = [z3.FreshConst(sort) for _ in range(2 * number + 2)]
        solver = _Z3Solver(z3.Z3_mk_simple_solver(context.ref()), context)
        solver.set(timeout=2**32 - 1, rlimit=2**32 - 1)
        solver.add(z3.Distinct(constants))
        solver.check()
        model = solver.model()
        known.update({element_number(model[each]): model[each] for each in constants})
    return known[number]
