"""The two solvers behind a z3py solver object. Each is told of commands only before its check."""

from __future__ import annotations

from dataclasses import dataclass, replace
from time import monotonic
from typing import Any, Literal

import z3

from smtlib_frontend.build import all_of
from smtlib_frontend.terms import TRUE, Term
from smtlib_frontend.trail import Trail
from strsolve.base.budget import Unsupported
from strsolve.base.log import Cursor
from strsolve.base.model import Answer, Sat, Unknown, Unsat
from strsolve.session.stack import AssertionStack
from strsolve.z3.graph import vector
from strsolve.z3.model import StringModelRef
from strsolve.z3.reading import reader_of
from strsolve.z3.statistics import SolverStatistics

# z3's words for our reasons.
_REASONS = {
    "interrupted": "canceled",
    "memout": "out of memory",
    "resourceout": "max. resource limit exceeded",
}


@dataclass(eq=False)
class Z3Command:
    kind: Literal["push", "assert", "soft", "minimize", "maximize"]
    expression: z3.ExprRef | None = None
    # Stands for an assertion in an unsat core.
    tracker: z3.BoolRef | None = None
    weight: str = "1"
    group: str = ""
    level: int = 0

    def translated(self, target: z3.Context) -> Z3Command:
        expression, tracker = [
            part if part is None or part.ctx is target else part.translate(target)
            for part in (self.expression, self.tracker)
        ]
        return replace(self, expression=expression, tracker=tracker)


@dataclass
class CheckSettings:
    seconds: float | None
    steps: int | None
    # How objectives combine: "lex", "box" or "pareto".
    priority: str


class Z3Backend:
    """z3's own solver, for problems without strings. Its `cursor` follows the commands."""

    def __init__(self, solver: Any, commands: list[Z3Command]) -> None:
        self.solver = solver
        self.cursor = Cursor(commands, self._carry_out, Trail())
        self.handles: dict[Z3Command, z3.OptimizeObjective] = {}

    def _carry_out(self, command: Z3Command) -> None:
        solver, expression = self.solver, command.expression
        if command.kind == "push":
            solver.push()
            self.cursor.trail.on_pop(solver.pop)
        elif command.tracker is not None:
            solver.assert_and_track(expression, command.tracker)
        elif command.kind == "assert":
            solver.add(expression)
        elif command.kind == "soft":
            self.handles[command] = solver.add_soft(expression, command.weight, command.group)
        else:
            self.handles[command] = getattr(solver, command.kind)(expression)

    def check(self, assumptions: list[z3.BoolRef], settings: CheckSettings) -> z3.CheckSatResult:
        return self.solver.check(*assumptions)

    def model(self) -> z3.ModelRef:
        model = self.solver.model()
        return StringModelRef(model.model, model.ctx)

    def unsat_core(self, settings: CheckSettings) -> z3.AstVector:
        return self.solver.unsat_core()

    def reason_unknown(self) -> str:
        return str(self.solver.reason_unknown())

    def statistics(self) -> z3.Statistics:
        return self.solver.statistics()


class StrsolveBackend:
    def __init__(self, context: z3.Context, commands: list[Z3Command]) -> None:
        self.stack = AssertionStack()
        self.cursor = Cursor(commands, self._carry_out, self.stack.trail)
        self._context = context
        # Its terms are over these sorts.
        self.sorts = reader_of(context).sorts
        self._symbols: dict[str, z3.FuncDeclRef] = {}
        self._defined: dict[str, None] = {}
        # Why assertions were left out.
        self._rejected: list[str] = []
        self._answer: Answer | None = None
        self._assumptions: list[z3.BoolRef] = []
        self._assumed_symbols: dict[str, z3.FuncDeclRef] = {}
        self._seconds = 0.0

    def _carry_out(self, command: Z3Command) -> None:
        if command.kind == "push":
            self._open_level()
            return
        try:
            self._add(command, self._read(command.expression))
        except Unsupported as error:
            # The other assertions may still be unsatisfiable.
            self._rejected.append(str(error))

    def _open_level(self) -> None:
        self.stack.trail.keep_sizes([self._symbols, self._defined, self._rejected])
        self.stack.trail.on_pop(self.stack.forget_answer)
        self.stack.forget_answer()

    def _add(self, command: Z3Command, term: Term) -> None:
        if command.tracker is None:
            self.stack.add(term)
        else:
            self.stack.add(all_of([self._read(command.tracker), term]), str(len(self.cursor.taken)))

    def check(self, assumptions: list[z3.BoolRef], settings: CheckSettings) -> z3.CheckSatResult:
        started = monotonic()
        reasons = list(self._rejected)
        self._answer = None
        self._assumptions, self._assumed_symbols = assumptions, {}
        terms = []
        for assumption in assumptions:
            try:
                terms.append(self._read(assumption, self._assumed_symbols))
            except Unsupported as error:
                terms.append(TRUE)
                reasons.append(str(error))
        self.stack.engine.step_limit = settings.steps
        answer = self._solve(terms, settings)
        if reasons and not isinstance(answer, Unsat):
            self.stack.forget_answer()
            self.stack.forget_optima()
            answer = Unknown(reasons[0])
        self._answer, self._seconds = answer, monotonic() - started
        if isinstance(answer, Unknown):
            return z3.unknown
        return z3.sat if isinstance(answer, Sat) else z3.unsat

    def _solve(self, assumptions: list[Term], settings: CheckSettings) -> Answer:
        return self.stack.check(assumptions, settings.seconds)

    def model(self) -> z3.ModelRef:
        if self.stack.model is None:
            raise z3.Z3Exception("model is not available")
        symbols = self._symbols | self._assumed_symbols
        return StringModelRef.of(self.stack.model, list(symbols.values()), self._context)

    def unsat_core(self, settings: CheckSettings) -> z3.AstVector:
        members: list[Any] = []
        if isinstance(self._answer, Unsat):
            names, places = self.stack.core(True, settings.seconds)
            members = [self.cursor.taken[int(name)].tracker for name in names]
            # An optimiser's own assumptions come after the program's.
            members += [self._assumptions[i] for i in places if i < len(self._assumptions)]
        return vector({member.get_id(): member for member in members}.values(), self._context)

    def reason_unknown(self) -> str:
        reason = self._answer.reason if isinstance(self._answer, Unknown) else ""
        return _REASONS.get(reason, reason)

    def statistics(self) -> z3.Statistics:
        counts = self.stack.engine.context.statistics
        named = {name.replace("-", " "): counts[name] for name in sorted(counts)}
        return SolverStatistics({**named, "time": round(self._seconds, 3)}, self._context)

    def _read(
        self, expression: z3.ExprRef, symbols: dict[str, z3.FuncDeclRef] | None = None
    ) -> Term:
        """Asserts the definitions that it needs. Its symbols go to `symbols`, or on the stack."""
        reader = reader_of(self._context)
        term = reader.read(expression)
        free, definitions = reader.symbols(term)
        for name, definition in definitions.items():
            if name not in self._defined:
                self._defined[name] = None
                self.stack.add(definition)
        for name, symbol in free.items():
            (self._symbols if symbols is None else symbols).setdefault(name, symbol)
        return term
