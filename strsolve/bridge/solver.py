"""An incremental z3 solver for terms, by default for their arithmetic skeleton."""

from __future__ import annotations

from smtlib_frontend.decimal import from_decimal
from smtlib_frontend.hints import Final, Sequence
from smtlib_frontend.terms import Term
from strsolve.base.budget import Budget, Unsupported
from strsolve.bridge.library import allocated, pointers
from strsolve.bridge.session import Z3Session
from strsolve.bridge.translation import Translation

_UINT_MAX: Final = 0xFFFFFFFF
_RESOURCES_PER_STEP: Final = 3
_STEPS_PER_CHECK: Final = 150
_STEPS_TO_READ_A_VALUE: Final = 4
# z3's timer must not end a check before our own clock agrees that the time is up.
_SPARE_MILLISECONDS: Final = 2
# z3 then has a model, but cannot tell whether some stores cover all indices of a constant array.
_DOUBTS_SIZE_OF_INDEX_SORT: Final = "(incomplete (theory array))"


class ArithSolver:
    """It moves to a worker at the first risky term, and to a new one when that has ended."""

    _solver: int = 0  # For the finaliser, as in `Z3Session`.

    def __init__(
        self,
        session: Z3Session,
        budget: Budget,
        translation: Translation | None = None,
        with_tactics: bool = False,
    ) -> None:
        """`with_tactics`, z3 first simplifies as suits the logic, which pays for a single check."""
        self._budget = budget
        self._translation = translation or Translation(session, budget)
        # Set by a user that checks models: `check` may then give one that has a `doubt`.
        self.accepts_doubt = False
        self.doubt = ""
        self._model = 0
        self._values: list[int] = []
        self._assumptions: Sequence[Term] = ()
        self._with_tactics = with_tactics
        # z3 would take Ctrl-C for itself, and report it as it does a spent rlimit.
        self._options: dict[str, int | str] = {"ctrl_c": False}
        self._scopes: list[list[Term]] = [[]]
        self._avoids_risk = not session.is_isolated
        # Whether a limit has cut a move short.
        self._is_moving = False
        self._session = session
        self._z3 = session.z3
        self._context = session.context
        self._start()

    def __del__(self) -> None:
        self._abandon()

    def add(self, formula: Term) -> None:
        """Assert a formula. Never raises `OutOfSteps`, so a round cannot end half way through."""
        self._assert(self._expressions([formula])[0])
        self._scopes[-1].append(formula)

    def formulas(self) -> list[Term]:
        return [formula for scope in self._scopes for formula in scope]

    def push(self) -> None:
        if not self._is_moving:
            self._push()
        self._scopes.append([])

    def pop(self, scopes: int = 1) -> None:
        del self._scopes[len(self._scopes) - scopes :]
        if not self._is_moving:
            self._z3.solver_pop(self._context, self._solver, scopes)

    def configure(self, options: dict[str, int | str]) -> None:
        """Set parameters of z3's solver."""
        self._options.update(options)
        if not self._is_moving and self._session.is_usable():
            self._set(options)

    def check(self, assumptions: Sequence[Term] = ()) -> bool:
        """Whether the assertions and assumptions have a model. Raises where z3 cannot tell."""
        budget = self._budget
        budget.spend(_STEPS_PER_CHECK)
        self._assumptions = assumptions
        literals = pointers(self._expressions(assumptions))
        session = self._session
        if session.version[0] < 5 and not self._with_tactics:
            # z3 4 loses the assertions that it is taking in when a limit stops it. A push takes
            # them in.
            self.push()
            self.pop()
        seconds = budget.seconds_left()
        resources = (budget.steps_left() + 1) * _RESOURCES_PER_STEP
        milliseconds = 0 if seconds is None else int(seconds * 1000) + _SPARE_MILLISECONDS
        session.limit(0 if resources > _UINT_MAX else resources, min(_UINT_MAX, milliseconds))
        try:
            status = self._z3.solver_check_assumptions(
                self._context, self._solver, len(assumptions), literals
            )
        finally:
            session.limit(0, 0)
        budget.spent += self._new_resources() // _RESOURCES_PER_STEP
        self.doubt = self._doubt() if status == 0 else ""
        if status >= 0:
            self._fetch_model()
        return bool(status >= 0)

    def int_value(self, term: Term) -> int:
        """The value of any integer term in the model of the last satisfiable check."""
        return self.read_integer(self._evaluate(term))

    def bool_value(self, term: Term) -> bool:
        return self.read_truth(self._evaluate(term))

    def value(self, term: Term) -> int:
        """z3's expression for the value of a term, which lives as long as the model."""
        return int(self._z3.pointer_of(self.hold(self._evaluate(term))))

    def hold(self, value: int) -> int:
        self._values.append(self._session.keep(value))
        return value

    def model(self) -> int:
        return self._model

    def read_integer(self, value: int) -> int:
        digits = self._z3.get_numeral_string(self._context, value)
        if not digits:  # z3 cannot compare all the arrays in the table of a function.
            raise Unsupported("z3's model lacks the value of an integer")
        return from_decimal(digits.decode())

    def read_truth(self, value: int) -> bool:
        return bool(self._z3.get_bool_value(self._context, value) > 0)

    def core(self) -> list[Term]:
        """Assumptions of the last check that sufficed to make it unsatisfiable."""
        literals = pointers([self._translation.of(term) for term in self._assumptions])
        members = self._z3.core(self._context, self._solver, literals)
        return [term for term, is_member in zip(self._assumptions, members) if is_member]

    def _start(self) -> None:
        self._session.free_abandoned()
        make = self._z3.mk_solver if self._with_tactics else self._z3.mk_simple_solver
        solver = allocated(make(self._context))
        self._z3.solver_inc_ref(self._context, solver)
        self._solver = solver
        self._set(self._options)

    def _abandon(self) -> None:
        if self._solver:
            expressions = self._translation.owned() + self._values
            self._session.abandoned.append((self._solver, self._model, expressions))
            self._solver, self._model, self._values = 0, 0, []

    def _expressions(self, formulas: Sequence[Term]) -> list[int]:
        if self._is_moving or (self._session.is_isolated and not self._session.is_usable()):
            self._move()
        expressions = [self._translation.of(formula, self._avoids_risk) for formula in formulas]
        if 0 not in expressions:
            return expressions
        self._move()
        return self._expressions(formulas)

    def _move(self) -> None:
        session = self._session
        if not (session.is_isolated and session.is_usable()):
            session = session.successor(self._budget)
        self._is_moving, self._avoids_risk = True, False
        self._abandon()
        self._translation.restart(session)
        self._session, self._z3, self._context = session, session.z3, session.context
        self._start()
        for depth, scope in enumerate(self._scopes):
            if depth:
                self._push()
            for formula in scope:
                self._assert(self._translation.of(formula))
        self._is_moving = False

    def _assert(self, expression: int) -> None:
        self._z3.solver_assert(self._context, self._solver, expression)
        self._z3.raise_if_failed(self._context)

    def _push(self) -> None:
        self._z3.solver_push(self._context, self._solver)
        self._z3.raise_if_failed(self._context)

    def _set(self, options: dict[str, int | str]) -> None:
        parameters = self._session.parameters(options)
        self._z3.solver_set_params(self._context, self._solver, parameters)
        self._z3.params_dec_ref(self._context, parameters)

    def _doubt(self) -> str:
        """Why z3 cannot tell. Raises unless it has a model all the same, which may be of use."""
        reason = self._z3.solver_get_reason_unknown(self._context, self._solver).decode()
        if reason == _DOUBTS_SIZE_OF_INDEX_SORT and self.accepts_doubt:
            return f"arrays are undecided: {reason}"
        if "memory" not in reason:
            self._budget.check_time()
            self._budget.spend(_STEPS_PER_CHECK)
        # If no limit of ours has canceled it, an allocation that failed has.
        if "memory" in reason or reason == "canceled":
            if self._session.is_isolated:
                self._z3.stop()  # It would keep the memory, and fail the next check too.
            raise MemoryError
        raise Unsupported(f"arithmetic is undecided: {reason}")

    def _new_resources(self) -> int:
        """How far z3's deterministic count of work has moved since it was last read."""
        session = self._session
        before = session.resources_used
        session.resources_used = self._z3.resources(self._context, self._solver) or before
        return session.resources_used - before

    def _fetch_model(self) -> None:
        model = allocated(self._z3.solver_get_model(self._context, self._solver))
        self._z3.model_inc_ref(self._context, model)
        if self._model:
            self._z3.model_dec_ref(self._context, self._model)
        self._model = model
        self._session.release(self._values)

    def _evaluate(self, term: Term) -> int:
        self._budget.spent += _STEPS_TO_READ_A_VALUE
        return int(self._z3.mk_value(self._context, self._model, self._translation.of(term)))
