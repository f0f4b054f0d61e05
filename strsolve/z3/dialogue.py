"""What `Solver` and `Optimize` share: a list of commands, and the choice of who checks them."""

from __future__ import annotations

from typing import Any, Self
from weakref import WeakSet, ref

import z3

from smtlib_frontend.trail import Trail
from strsolve.z3.backends import CheckSettings, StrsolveBackend, Z3Backend, Z3Command
from strsolve.z3.definitions import read_script
from strsolve.z3.reading import forget_redeclared, reader_of

# z3 writes "no limit" as 0, or as the greatest 32-bit number.
_NO_LIMIT = (0, 2**32 - 1)


class Z3pyDialogue:
    """Comes before z3py's class among the bases, whose other methods then build on these."""

    ctx: z3.Context

    def _joins(self, pointer: Any) -> bool:
        """Whether the pointer is ours already. All that wrap one pointer share their attributes."""
        state = vars(pointer).setdefault("state", vars(self))
        if state is vars(self):
            return False
        state.update(vars(self) | state)
        self.__dict__ = state
        _interrupt_with(self.ctx, self)
        return True

    def _held_by_z3(self, pointer: Any) -> list[Z3Command]:
        """The assertions that a pointer came with."""
        commands = []
        for formula in self._z3.solver.assertions():
            parts = formula.children()[::-1] if z3.is_implies(formula) else []
            is_tracked = tuple([each.get_id() for each in parts]) in getattr(pointer, "tracked", ())
            commands.append(Z3Command("assert", *(parts if is_tracked else [formula])))
        return commands

    def _begin(self, own_solver: Any) -> None:
        self._commands: list[Z3Command] = []
        self._trail = Trail()
        # So many commands, from the first, are known to have no strings.
        self._without_strings = 0
        self._settings: dict[str, Any] = {}
        self._z3 = Z3Backend(own_solver, self._commands)
        self._ours: StrsolveBackend | None = None
        self._last: Z3Backend | StrsolveBackend = self._z3
        _interrupt_with(self.ctx, self)

    def _start_from(self, commands: list[Z3Command]) -> None:
        """z3's own solver holds them already."""
        self._record(commands)
        self._z3.cursor.taken += commands

    def _record(self, commands: list[Z3Command]) -> None:
        for command in commands:
            self._trail.level += command.kind == "push"
            command.level = self._trail.level
            self._trail.append(self._commands, command)

    def _new_backend(self) -> StrsolveBackend:
        return StrsolveBackend(self.ctx, self._commands)

    def _new_solver(self, context: z3.Context) -> Self:
        raise NotImplementedError

    def from_string(self, s: str | bytes) -> None:
        raise NotImplementedError

    def from_file(self, filename: str) -> None:
        self.from_string(read_script(filename))

    def set(self, *args: Any, **keys: Any) -> None:
        self._z3.solver.set(*args, **keys)
        for name, value in [*zip(args[::2], args[1::2]), *keys.items()]:
            self._settings[str(name).lower().lstrip(":")] = value

    def push(self) -> None:
        self._record([Z3Command("push")])

    def pop(self, num: int = 1) -> None:
        if not 0 <= num <= self._trail.level:
            raise z3.Z3Exception("index out of bounds")
        self._trail.pop_to(self._trail.level - num)
        self._without_strings = min(self._without_strings, len(self._commands))

    def __enter__(self) -> Self:
        self.push()
        return self

    def __exit__(self, *exception: object) -> None:
        self.pop()

    def assert_exprs(self, *args: Any) -> None:
        self._record([Z3Command("assert", formula) for formula in self._formulas(args)])

    def assert_and_track(self, a: z3.BoolRef, p: z3.BoolRef | str) -> None:
        tracker = z3.Bool(p, self.ctx) if isinstance(p, str) else p
        if not (z3.is_bool(a) and z3.is_bool(tracker) and z3.is_const(tracker)):
            raise z3.Z3Exception("Boolean expression expected")
        self._record([Z3Command("assert", *self._formulas((a, tracker)))])

    def assertions(self) -> z3.AstVector:
        formulas = z3.AstVector(ctx=self.ctx)
        for command in self._commands:
            if command.tracker is not None:
                formulas.push(z3.Implies(command.tracker, command.expression))
            elif command.kind == "assert":
                formulas.push(command.expression)
        return formulas

    def check(self, *assumptions: Any) -> z3.CheckSatResult:
        formulas = self._formulas(assumptions)
        if self._has_strings(formulas):
            if self._ours is not None and self._ours.sorts is not reader_of(self.ctx).sorts:
                self._ours = None
            self._last = self._ours = self._ours or self._new_backend()
        else:
            self._last = self._z3
        self._last.cursor.catch_up()
        return self._last.check(formulas, self._check_settings())

    def model(self) -> z3.ModelRef:
        return self._last.model()

    def unsat_core(self) -> z3.AstVector:
        return self._last.unsat_core(self._check_settings())

    def reason_unknown(self) -> str:
        return self._last.reason_unknown()

    def statistics(self) -> z3.Statistics:
        return self._last.statistics()

    def translate(self, target: z3.Context) -> Self:
        """A copy in the context `target`, with the same levels."""
        copy = self._new_solver(target)
        copy.set(*[word for setting in self._settings.items() for word in setting])
        copy._record([command.translated(target) for command in self._commands])
        return copy

    def _formulas(self, args: Any) -> list[z3.BoolRef]:
        """z3py takes formulas one by one, or in a list, a goal or a vector."""
        formulas = []
        for arg in z3.z3._get_args(args):
            is_many = isinstance(arg, z3.Goal | z3.AstVector)
            formulas += list(arg) if is_many else [z3.BoolSort(self.ctx).cast(arg)]
        if any(formula.ctx is not self.ctx for formula in formulas):
            raise z3.Z3Exception("context mismatch")
        return formulas

    def _has_strings(self, others: list[z3.ExprRef]) -> bool:
        forget_redeclared(self.ctx)
        has_strings = reader_of(self.ctx).detector.has_strings
        while self._without_strings < len(self._commands):
            expression = self._commands[self._without_strings].expression
            if expression is not None and has_strings(expression):
                return True
            self._without_strings += 1
        return any(map(has_strings, others))

    def _setting(self, name: str) -> str:
        """The solver's own, or else that of `set_param`."""
        return str(self._settings[name] if name in self._settings else z3.get_param(name))

    def _check_settings(self) -> CheckSettings:
        milliseconds, steps = int(float(self._setting("timeout"))), int(self._setting("rlimit"))
        return CheckSettings(
            None if milliseconds in _NO_LIMIT else milliseconds / 1000,
            None if steps in _NO_LIMIT else steps,
            str(self._settings.get("priority") or self._setting("opt.priority")),
        )

    def _interrupt_ours(self) -> None:
        if self._ours is not None:
            self._ours.stack.interrupt()


def plain_pointer(pointer: Any) -> Any:
    """The same address without our state, so that calls on it reach z3."""
    return type(pointer).from_buffer_copy(pointer)


def _interrupt_with(context: z3.Context, solver: Z3pyDialogue) -> None:
    """`context.interrupt()` must reach the solver, though z3 knows nothing of its checks."""
    if "_dialogues" not in vars(context):
        dialogues: WeakSet[Z3pyDialogue] = WeakSet()
        weak_context = ref(context)

        def interrupt() -> None:
            for dialogue in list(dialogues):
                dialogue._interrupt_ours()
            if (alive := weak_context()) is not None:
                type(alive).interrupt(alive)

        vars(context).update(_dialogues=dialogues, interrupt=interrupt)
    vars(context)["_dialogues"].add(solver)
