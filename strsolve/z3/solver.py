"""z3py's `Solver`, and the functions that make one."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import z3
from z3 import Solver as _Z3Solver

from strsolve.z3.dialogue import Z3pyDialogue, plain_pointer
from strsolve.z3.scripts import mark_commands, take_commands


def _only_without_strings(name: str) -> Callable[..., Any]:
    """A method that shows the inside of z3's search."""

    def method(self: Solver, *args: Any, **keys: Any) -> Any:
        if self._has_strings([]):
            raise z3.Z3Exception(f"{name} is not available for a problem with strings")
        return getattr(self._z3_solver(), name)(*args, **keys)

    return method


class Solver(Z3pyDialogue, _Z3Solver):
    # The pointer holds the other attributes, so it must not be among them.
    __slots__ = ("solver",)

    def __init__(self, solver: Any = None, ctx: Any = None, logFile: str | None = None) -> None:
        _Z3Solver.__init__(self, solver, ctx)
        if self._joins(self.solver):
            return
        self._begin(_Z3Solver(plain_pointer(self.solver), self.ctx, logFile))
        # It keeps the declarations of one script for the next, and is never asked to check.
        self._parser: Any = None
        if not hasattr(self.solver, "is_new"):
            self._take_over()

    def _take_over(self) -> None:
        """Only a pop shows at which level z3 holds an assertion. A check will restore the level."""
        own, levels = self._z3.solver, [self._held_by_z3(self.solver)]
        for _ in range(own.num_scopes()):
            own.pop()
            levels.append(self._held_by_z3(self.solver))
        self._start_from(levels.pop())
        for held in reversed(levels):
            below = len(self._commands) - self._trail.level
            self.push()
            self._record(held[below:])

    def _new_solver(self, context: z3.Context) -> Solver:
        return Solver(ctx=context)

    def _z3_solver(self) -> Any:
        self._z3.cursor.catch_up()
        return self._z3.solver

    def num_scopes(self) -> int:
        return self._trail.level

    def reset(self) -> None:
        settings = self._settings
        self._z3.solver.reset()
        self._begin(self._z3.solver)
        self._settings, self._parser = settings, None

    def interrupt(self) -> None:
        self._interrupt_ours()
        z3.Z3_solver_interrupt(self.ctx.ref(), self._z3.solver.solver)

    def from_string(self, s: str | bytes) -> None:
        if self._parser is None:
            self._parser = _Z3Solver(ctx=self.ctx)
        before = len(self._parser.assertions())
        self._parser.from_string(mark_commands(s, optimises=False))
        self._record(take_commands(list(self._parser.assertions())[before:], self.ctx))

    def sexpr(self) -> str:
        printer = _Z3Solver(ctx=self.ctx)
        printer.add(self.assertions())
        return str(printer.sexpr())

    def consequences(self, assumptions: Any, variables: Any) -> tuple[Any, list[z3.BoolRef]]:
        assumptions, variables = list(assumptions), list(variables)
        if not self._has_strings(assumptions + variables):
            return self._z3_solver().consequences(assumptions, variables)
        result = self.check(assumptions)
        if result != z3.sat:
            return result, []
        model = self.model()
        found: list[z3.BoolRef] = []
        for variable in variables:
            value = model.eval(variable, model_completion=True)
            literal = variable == value
            if z3.is_bool(variable):
                literal = variable if z3.is_true(value) else z3.Not(variable)
            other = self.check(*assumptions, z3.Not(literal))
            if other == z3.unknown:
                return other, found
            if other == z3.unsat:
                core = {member.get_id() for member in self.unsat_core()}
                needed = [each for each in assumptions if each.get_id() in core]
                premise = needed[0] if len(needed) == 1 else z3.And(*needed, self.ctx)
                found.append(z3.Implies(premise if needed else z3.BoolVal(True, self.ctx), literal))
        return result, found

    def solutions(self, t: Any) -> Iterator[Any]:
        """The values that a term, or a list of terms, can have."""
        terms = list(t) if isinstance(t, list | tuple) else [t]
        solver = self.translate(self.ctx)
        while solver.check() == z3.sat:
            model = solver.model()
            values = [model.eval(term, model_completion=True) for term in terms]
            yield values if isinstance(t, list | tuple) else values[0]
            solver.add(z3.Or([term != value for term, value in zip(terms, values)]))

    def cube(self, vars: Any = None) -> Iterator[z3.AstVector]:
        """With strings, the problem is not split: its one cube is empty."""
        if self._has_strings([]):
            self.cube_vs = z3.AstVector(ctx=self.ctx)
            yield z3.AstVector(ctx=self.ctx)
        else:
            self._z3_solver()
            yield from _Z3Solver.cube(self, vars)

    def set_initial_value(self, var: z3.ExprRef, value: Any) -> None:
        """A hint, which only z3 takes."""
        if not self._has_strings([var]):
            self._z3_solver().set_initial_value(var, value)

    congruence_explain = _only_without_strings("congruence_explain")
    congruence_next = _only_without_strings("congruence_next")
    congruence_root = _only_without_strings("congruence_root")
    dimacs = _only_without_strings("dimacs")
    non_units = _only_without_strings("non_units")
    proof = _only_without_strings("proof")
    solve_for = _only_without_strings("solve_for")
    trail = _only_without_strings("trail")
    trail_levels = _only_without_strings("trail_levels")
    units = _only_without_strings("units")


def SolverFor(logic: str, ctx: Any = None, logFile: str | None = None) -> Solver:
    context = z3.get_ctx(ctx)
    own = z3.Z3_mk_solver_for_logic(context.ref(), z3.to_symbol(logic, context))
    return Solver(own, context, logFile)


def SimpleSolver(ctx: Any = None, logFile: str | None = None) -> Solver:
    context = z3.get_ctx(ctx)
    return Solver(z3.Z3_mk_simple_solver(context.ref()), context, logFile)


def solve(*args: Any, show: bool = False, **keywords: Any) -> None:
    """Print a model of the formulas, or that there is none."""
    _report(args, show, keywords, ("", "no solution", "failed to solve"))


def prove(claim: z3.BoolRef, show: bool = False, **keywords: Any) -> None:
    """Print that the claim holds, or a counterexample."""
    _report([z3.Not(claim)], show, keywords, ("counterexample\n", "proved", "failed to prove"))


def _report(formulas: Any, show: bool, settings: Any, texts: tuple[str, str, str]) -> None:
    before_model, if_unsat, if_unknown = texts
    solver = Solver()
    solver.set(**settings)
    solver.add(*formulas)
    if show:
        print(solver)
    result = solver.check()
    if result == z3.sat:
        print(f"{before_model}{solver.model()}")
    else:
        print(if_unsat if result == z3.unsat else if_unknown)
