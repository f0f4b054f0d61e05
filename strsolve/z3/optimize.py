"""z3py's `Optimize`, and the handles of its objectives."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import z3
from z3 import Optimize as _Z3Optimize

from strsolve.z3.backends import Z3Backend, Z3Command
from strsolve.z3.dialogue import Z3pyDialogue, plain_pointer
from strsolve.z3.graph import vector
from strsolve.z3.objectives import OptimisingBackend, costs
from strsolve.z3.scripts import mark_commands, numeric, take_commands


class Optimize(Z3pyDialogue, _Z3Optimize):
    # The pointer holds the other attributes, so it must not be among them.
    __slots__ = ("optimize",)

    def __init__(self, optimize: Any = None, ctx: Any = None) -> None:
        if isinstance(optimize, z3.Context):  # Older versions of z3py take only the context.
            optimize, ctx = None, optimize
        _Z3Optimize.__init__(self, ctx=ctx)
        if optimize is not None:
            _point(self, optimize)
        if self._joins(self.optimize):
            return
        own = _Z3Optimize(ctx=ctx)
        _point(own, plain_pointer(self.optimize))
        self._begin(own)
        self._on_model: Callable[[z3.ModelRef], object] | None = None
        if optimize is not None:
            aims = [Z3Command("minimize", cost) for cost in own.objectives()]
            self._start_from(self._held_by_z3(optimize) + aims)

    def _new_solver(self, context: z3.Context) -> Optimize:
        return Optimize(ctx=context)

    def _new_backend(self) -> OptimisingBackend:
        return OptimisingBackend(self.ctx, self._commands)

    def check(self, *assumptions: Any) -> z3.CheckSatResult:
        result = super().check(*assumptions)
        if self._on_model is not None and self._last is self._ours and result == z3.sat:
            self._on_model(self.model())
        return result

    def set_on_model(self, on_model: Callable[[z3.ModelRef], object]) -> None:
        """With strings it is called once, with the best model."""
        self._on_model = on_model
        self._z3.solver.set_on_model(on_model)

    def add_soft(self, arg: Any, weight: Any = "1", id: Any = None) -> Any:
        if isinstance(arg, Iterable) and not z3.is_expr(arg):
            return [self.add_soft(each, weight, id) for each in arg]
        if not isinstance(weight, int | float | str):
            raise z3.Z3Exception("weight should be a string or an integer")
        (formula,) = self._formulas((arg,))
        text = f"{weight:f}" if isinstance(weight, float) else str(weight)
        group = "" if id is None else str(id)
        return self._aim(Z3Command("soft", formula, weight=text, group=group))

    def minimize(self, arg: z3.ExprRef) -> ObjectiveHandle:
        return self._aim(Z3Command("minimize", numeric(arg)))

    def maximize(self, arg: z3.ExprRef) -> ObjectiveHandle:
        return self._aim(Z3Command("maximize", numeric(arg)))

    def _aim(self, command: Z3Command) -> ObjectiveHandle:
        self._record([command])
        return ObjectiveHandle(self, len(self._commands) - 1)

    def objectives(self) -> z3.AstVector:
        return vector(costs(self._commands), self.ctx)

    def from_string(self, s: str | bytes) -> None:
        parser = _Z3Optimize(ctx=self.ctx)
        parser.from_string(mark_commands(s, optimises=True))
        self._record(take_commands(parser.assertions(), self.ctx))
        for cost in parser.objectives():  # Those with options that only z3 knows.
            self.minimize(cost)

    def sexpr(self) -> str:
        commands = [command for command in self._commands if command.kind != "push"]
        printer = Z3Backend(_Z3Optimize(ctx=self.ctx), commands)
        printer.cursor.catch_up()
        return str(printer.solver.sexpr())

    def set_initial_value(self, var: z3.ExprRef, value: Any) -> None:
        """A hint, which only z3 takes."""
        if not self._has_strings([var]):
            self._z3.solver.set_initial_value(var, value)

    def _bound(self, command: Z3Command, is_upper: bool) -> list[z3.ArithRef]:
        if isinstance(self._last, OptimisingBackend):
            return self._last.bound(command, is_upper)
        if command not in self._z3.handles:
            return [z3.IntVal(number, self.ctx) for number in (1 if is_upper else -1, 0, 0)]
        handle = self._z3.handles[command]
        return list(handle.upper_values() if is_upper else handle.lower_values())


class ObjectiveHandle(z3.OptimizeObjective):
    def __init__(self, optimiser: Optimize, index: int) -> None:
        commands = optimiser._commands[index : index + 1]
        if not commands or commands[0].kind in ("push", "assert"):
            raise z3.Z3Exception("index out of bounds")
        self._command = commands[0]
        super().__init__(optimiser, index, self._command.kind == "maximize")

    def lower_values(self) -> z3.AstVector:
        return vector(self._opt._bound(self._command, False), self._opt.ctx)

    def upper_values(self) -> z3.AstVector:
        return vector(self._opt._bound(self._command, True), self._opt.ctx)

    def lower(self) -> z3.ArithRef:
        return _extended_number(*self.lower_values())

    def upper(self) -> z3.ArithRef:
        return _extended_number(*self.upper_values())


def _point(optimiser: Any, pointer: Any) -> None:
    z3.Z3_optimize_inc_ref(optimiser.ctx.ref(), pointer)
    z3.Z3_optimize_dec_ref(optimiser.ctx.ref(), optimiser.optimize)
    optimiser.optimize = pointer


def _extended_number(infinity: z3.ArithRef, number: z3.ArithRef, epsilon: z3.ArithRef) -> Any:
    """z3 writes infinity and an infinitesimal as constants."""
    context = number.ctx
    parts = [] if str(number) == "0" else [number]
    for factor, unit in ((infinity, z3.Int("oo", context)), (epsilon, z3.Real("epsilon", context))):
        if str(factor) != "0":
            parts.append(unit if str(factor) == "1" else unit.sort().cast(str(factor)) * unit)
    return z3.Sum(parts) if len(parts) > 1 else parts[0] if parts else number
