"""z3's C functions on the pointer of one of our solvers, as in `Z3_solver_assert(…, s.solver, …)`.

Each of z3py's wrappers keeps its C function in a default argument. Replacing it there reaches the
modules that have imported the wrapper already. Any other pointer goes on to z3.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import z3

from strsolve.z3.graph import expression
from strsolve.z3.optimize import ObjectiveHandle, Optimize
from strsolve.z3.solver import Solver


def _check(solver: Any, count: int = 0, assumptions: Any = ()) -> int:
    return int(solver.check([expression(assumptions[i], solver.ctx) for i in range(count)]).r)


def _set_params(solver: Any, params: Any) -> None:
    own = solver._z3.solver
    if isinstance(solver, Solver):
        z3.Z3_solver_set_params(own.ctx.ref(), own.solver, params)
    else:
        z3.Z3_optimize_set_params(own.ctx.ref(), own.optimize, params)
    words = z3.Z3_params_to_string(solver.ctx.ref(), params).rstrip(")").split()
    for name, value in zip(words, words[1:]):
        if name in ("timeout", "rlimit", "priority"):
            solver._settings[name] = int(value) if value.isdigit() else value


def _translate(solver: Any, target: Any) -> Any:
    if target.value != solver.ctx.ref().value:
        raise z3.Z3Exception("only the method translate can copy a solver to another context")
    return solver.translate(solver.ctx)


def _add_soft(optimiser: Optimize, formula: Any, weight: bytes, group: Any) -> int:
    context = optimiser.ctx
    name = z3.z3._symbol2py(context, group)
    return int(optimiser.add_soft(expression(formula, context), weight.decode(), name)._value)


def _on_expressions(method: str) -> Callable[..., Any]:
    def call(solver: Any, *pointers: Any) -> Any:
        handle = getattr(solver, method)(*[expression(each, solver.ctx) for each in pointers])
        return None if handle is None else handle._value

    return call


def _bound(method: str) -> Callable[[Optimize, int], Any]:
    return lambda optimiser, index: getattr(ObjectiveHandle(optimiser, index), method)()


# By the name after `Z3_solver_` or `Z3_optimize_`. Arguments are those after the solver.
_MEANINGS: dict[str, Callable[..., Any]] = {
    "assert": _on_expressions("assert_exprs"),
    "assert_and_track": _on_expressions("assert_and_track"),
    "assert_soft": _add_soft,
    "minimize": _on_expressions("minimize"),
    "maximize": _on_expressions("maximize"),
    "from_string": lambda solver, script: solver.from_string(script),
    "from_file": lambda solver, path: solver.from_file(path),
    "push": lambda solver: solver.push(),
    "pop": lambda solver, levels=1: solver.pop(levels),
    "reset": lambda solver: solver.reset(),
    "set_params": _set_params,
    "translate": _translate,
    "add_simplifier": lambda solver, simplifier: z3.Z3_solver_add_simplifier(
        solver.ctx.ref(), solver._z3_solver().solver, simplifier
    ),
    "check": _check,
    "check_assumptions": _check,
    "interrupt": lambda solver: solver.interrupt(),
    "get_assertions": lambda solver: solver.assertions(),
    "get_objectives": lambda solver: solver.objectives(),
    "get_num_scopes": lambda solver: solver.num_scopes(),
    "get_model": lambda solver: solver.model(),
    "get_unsat_core": lambda solver: solver.unsat_core(),
    "get_reason_unknown": lambda solver: solver.reason_unknown().encode(),
    "to_string": lambda solver: solver.sexpr().encode(),
    "get_lower": _bound("lower"),
    "get_upper": _bound("upper"),
    "get_lower_as_vector": _bound("lower_values"),
    "get_upper_as_vector": _bound("upper_values"),
}
_POINTERS = {
    z3.AstRef: "ast",
    z3.AstVector: "vector",
    z3.ModelRef: "model",
    Solver: "solver",
    Optimize: "optimize",
}


def _redirected(function: Any, wrap: Any, meaning: Callable[..., Any]) -> Callable[..., Any]:
    def call(context: Any, pointer: Any, *args: Any) -> Any:
        state = getattr(pointer, "state", None)
        if state is None:
            getattr(pointer, "__dict__", {}).pop("is_new", None)
            return function(context, pointer, *args)
        # Kept, since the caller has yet to count its reference.
        result = state["_returned"] = meaning(wrap(pointer, state["ctx"]), *args)
        names = [name for kind, name in _POINTERS.items() if isinstance(result, kind)]
        return getattr(result, names[0]) if names else result

    return call


def _noting_trackers(function: Any) -> Callable[..., Any]:
    """z3 gives a tracked assertion back as a plain implication. We may be given its solver yet."""

    def call(context: Any, pointer: Any, *pair: Any) -> None:
        function(context, pointer, *pair)
        if z3.Z3_get_error_code(context) == z3.Z3_OK:
            ids = tuple([z3.Z3_get_ast_id(context, each) for each in pair])
            vars(pointer).setdefault("tracked", set()).add(ids)

    return call


def _noting_new(function: Any) -> Callable[..., Any]:
    """Asking a new solver for its assertions would start it, before it has its settings."""

    def call(*args: Any) -> Any:
        pointer = function(*args)
        pointer.is_new = True
        return pointer

    return call


def redirect_c_functions() -> None:
    for name in ("solver", "simple_solver", "solver_for_logic", "solver_from_tactic"):
        (holder,) = getattr(z3, "Z3_mk_" + name).__defaults__
        holder.f = _noting_new(holder.f)
    for prefix, wrap in (("Z3_solver_", Solver), ("Z3_optimize_", Optimize)):
        for name, meaning in _MEANINGS.items():
            if hasattr(z3, prefix + name):
                (holder,) = getattr(z3, prefix + name).__defaults__
                function = _noting_trackers(holder.f) if name == "assert_and_track" else holder.f
                holder.f = _redirected(function, wrap, meaning)
