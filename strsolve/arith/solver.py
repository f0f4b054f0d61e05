"""An incremental solver for terms over Booleans and integers.

Any other subterm, such as `(str.len x)` or `(str.in_re x r)`, is an unconstrained unknown to it.
So it decides the arithmetic skeleton of a formula, and no string reaches z3.
"""

from __future__ import annotations

from smtlib_frontend.decimal import from_decimal, to_decimal
from smtlib_frontend.hints import Any, Final, Sequence
from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.arith.library import Library, pointers
from strsolve.budget import Budget, Unsupported

_VARIADIC: Final = {
    "and": "mk_and",
    "or": "mk_or",
    "+": "mk_add",
    "-": "mk_sub",
    "*": "mk_mul",
    "distinct": "mk_distinct",
}
_FIXED: Final = {
    "true": "mk_true",
    "false": "mk_false",
    "not": "mk_not",
    "xor": "mk_xor",
    "=>": "mk_implies",
    "=": "mk_eq",
    "ite": "mk_ite",
    "<=": "mk_le",
    "<": "mk_lt",
    ">=": "mk_ge",
    ">": "mk_gt",
    "div": "mk_div",
    "mod": "mk_mod",
}
_UINT_MAX: Final = 0xFFFFFFFF
_RESOURCES_PER_STEP: Final = 3
_STEPS_PER_CHECK: Final = 150
# z3 crashes if memory runs out while it starts, or starts its timer's thread. Asking for that much
# beforehand, which touches none of it, raises `MemoryError` instead.
_BYTES_FOR_A_CONTEXT: Final = 40 << 20
_BYTES_FOR_A_THREAD: Final = 10 << 20
# z3 writes nested products out in full, and no limit stops it while it does.
_MAX_DEGREE: Final = 1000


def interpreted_args(term: Term) -> tuple[Term, ...]:
    """The arguments of a term that the solver looks into; none for an unknown."""
    if term.op in _VARIADIC or term.op in _FIXED or term.op == "apply":
        for arg in term.args:
            if arg.sort != BOOL and arg.sort != INT:
                return ()
        return term.args
    return ()


def _allocated(pointer: int | None) -> int:
    if pointer is None:
        raise MemoryError
    return pointer


class Z3Session:
    """A z3 context, which is slow to make, for any number of solvers in one thread."""

    # The finaliser also runs if the constructor is cut short, and compiled, it would crash on
    # an attribute that is not set. So it looks first at one that has a default.
    context: int = 0

    def __init__(self) -> None:
        # Finalisers run in any order and thread, so they leave their objects here to be freed.
        self.abandoned: list[tuple[int, int, list[int]]] = []
        bytes(_BYTES_FOR_A_CONTEXT)
        self.z3: Any = Library()
        config = self.z3.mk_config()
        self.context = _allocated(self.z3.mk_context_rc(config))
        self.z3.del_config(config)
        self.z3.set_error_handler(self.context, None)
        self.sorts = {BOOL: self.keep(self.z3.mk_bool_sort(self.context))}
        self.sorts[INT] = self.keep(self.z3.mk_int_sort(self.context))
        self.resources_used = 0
        self.has_timer = False

    def keep(self, expression: int | None) -> int:
        kept = _allocated(expression)
        self.z3.inc_ref(self.context, kept)
        return kept

    def free_abandoned(self) -> None:
        while self.abandoned:
            solver, model, expressions = self.abandoned.pop()
            if model:
                self.z3.model_dec_ref(self.context, model)
            self.z3.solver_dec_ref(self.context, solver)
            for expression in expressions:
                self.z3.dec_ref(self.context, expression)

    def __del__(self) -> None:
        if self.context:
            self.free_abandoned()
            self.z3.del_context(self.context)


class ArithSolver:
    _solver: int = 0  # For the finaliser, as in `Z3Session`.

    def __init__(self, session: Z3Session, budget: Budget) -> None:
        session.free_abandoned()
        self._session = session
        self._budget = budget
        self._z3 = session.z3
        self._context = session.context
        self._expressions: dict[Term, int] = {}
        self._functions: dict[str, int] = {}
        self._degrees: dict[Term, int] = {}
        self._model = 0
        self._assumptions: Sequence[Term] = ()
        self._result: Any = pointers([0])
        solver = _allocated(self._z3.mk_simple_solver(self._context))
        self._z3.solver_inc_ref(self._context, solver)
        self._solver = solver

    def __del__(self) -> None:
        if self._solver:
            expressions = [*self._expressions.values(), *self._functions.values()]
            self._session.abandoned.append((self._solver, self._model, expressions))

    def add(self, formula: Term) -> None:
        """Assert a formula. Never raises `OutOfSteps`, so a round cannot end half way through."""
        self._z3.solver_assert(self._context, self._solver, self._translate(formula))
        if self._z3.get_error_code(self._context):
            raise MemoryError

    def push(self) -> None:
        self._z3.solver_push(self._context, self._solver)

    def pop(self) -> None:
        self._z3.solver_pop(self._context, self._solver, 1)

    def configure(self, options: dict[str, bool | int]) -> None:
        """Set parameters of z3's solver."""
        z3, context = self._z3, self._context
        parameters = _allocated(z3.mk_params(context))
        z3.params_inc_ref(context, parameters)
        for name, value in options.items():
            setter = z3.params_set_bool if isinstance(value, bool) else z3.params_set_uint
            setter(context, parameters, z3.mk_string_symbol(context, name.encode()), value)
        z3.solver_set_params(context, self._solver, parameters)
        z3.params_dec_ref(context, parameters)

    def check(self, assumptions: Sequence[Term] = ()) -> bool:
        """Whether the assertions and assumptions have a model. Raises where z3 cannot tell."""
        z3, context, budget = self._z3, self._context, self._budget
        budget.spend(_STEPS_PER_CHECK)
        self._assumptions = assumptions
        literals = pointers([self._translate(assumption) for assumption in assumptions])
        seconds = budget.seconds_left()
        if seconds is not None and not self._session.has_timer:
            bytes(_BYTES_FOR_A_THREAD)
            self._session.has_timer = True
        self.configure(
            {
                # z3 would take Ctrl-C for itself, and report it as it does a spent rlimit.
                "ctrl_c": False,
                "rlimit": min(_UINT_MAX, (budget.steps_left() + 1) * _RESOURCES_PER_STEP),
                "timeout": _UINT_MAX if seconds is None else min(_UINT_MAX, int(seconds * 1e3) + 2),
            }
        )
        status = z3.solver_check_assumptions(context, self._solver, len(assumptions), literals)
        budget.spent += self._new_resources() // _RESOURCES_PER_STEP
        if status == 0:
            self._raise_for_unknown()
        if status > 0:
            self._fetch_model()
        return bool(status > 0)

    def int_value(self, term: Term) -> int:
        """The value of any integer term in the model of the last satisfiable check."""
        digits = self._z3.get_numeral_string(self._context, self._evaluate(term))
        return from_decimal(digits.decode())

    def bool_value(self, term: Term) -> bool:
        return bool(self._z3.get_bool_value(self._context, self._evaluate(term)) > 0)

    def core(self) -> list[Term]:
        """Assumptions of the last check that sufficed to make it unsatisfiable."""
        z3, context = self._z3, self._context
        vector = _allocated(z3.solver_get_unsat_core(context, self._solver))
        z3.ast_vector_inc_ref(context, vector)
        size = z3.ast_vector_size(context, vector)
        members = {z3.ast_vector_get(context, vector, index) for index in range(size)}
        z3.ast_vector_dec_ref(context, vector)
        return [term for term in self._assumptions if self._expressions[term] in members]

    def _raise_for_unknown(self) -> None:
        reason = self._z3.solver_get_reason_unknown(self._context, self._solver).decode()
        if "memory" in reason:
            raise MemoryError
        self._budget.check_time()
        self._budget.spend(_STEPS_PER_CHECK)
        raise Unsupported(f"arithmetic is undecided: {reason}")

    def _new_resources(self) -> int:
        """How far z3's deterministic count of work has moved since it was last read."""
        z3, context, session = self._z3, self._context, self._session
        statistics = _allocated(z3.solver_get_statistics(context, self._solver))
        z3.stats_inc_ref(context, statistics)
        before = session.resources_used
        for index in range(z3.stats_size(context, statistics) - 1, -1, -1):
            if z3.stats_get_key(context, statistics, index) == b"rlimit count":
                if z3.stats_is_uint(context, statistics, index):
                    session.resources_used = z3.stats_get_uint_value(context, statistics, index)
                break
        z3.stats_dec_ref(context, statistics)
        return session.resources_used - before

    def _fetch_model(self) -> None:
        model = _allocated(self._z3.solver_get_model(self._context, self._solver))
        self._z3.model_inc_ref(self._context, model)
        if self._model:
            self._z3.model_dec_ref(self._context, self._model)
        self._model = model

    def _evaluate(self, term: Term) -> int:
        self._budget.spent += 4
        expression = self._translate(term)
        if not self._z3.model_eval(self._context, self._model, expression, True, self._result):
            raise MemoryError
        value: int = self._result[0]
        return value

    def _translate(self, root: Term) -> int:
        known = self._expressions
        if root not in known:
            for term in postorder([root], known, interpreted_args):
                if term.op == "*" or self._degrees:
                    self._note_degree(term)
                args = [known[arg] for arg in interpreted_args(term)]
                known[term] = self._session.keep(self._build(term, args))
                self._budget.spent += 6
                if len(known) % 1024 == 0:
                    self._budget.check_time()
        return known[root]

    def _note_degree(self, term: Term) -> None:
        degrees = [self._degrees.get(arg, 1) for arg in interpreted_args(term) if arg.op != "int"]
        degree = sum(degrees) if term.op == "*" else max([1, *degrees])
        if degree > _MAX_DEGREE:
            raise Unsupported(f"a product has more than {_MAX_DEGREE} unknown factors")
        if degree > 1:
            self._degrees[term] = degree

    def _build(self, term: Term, args: list[int]) -> Any:
        z3, context, op, sorts = self._z3, self._context, term.op, self._session.sorts
        if op == "int":
            return z3.mk_numeral(context, to_decimal(term.number).encode(), sorts[INT])
        if not args and op != "true" and op != "false":
            name = z3.mk_int_symbol(context, len(self._expressions))
            return z3.mk_const(context, name, sorts[term.sort])
        if op == "apply":
            return z3.mk_app(context, self._function(term), len(args), pointers(args))
        if op == "-" and len(args) == 1:
            return z3.mk_unary_minus(context, args[0])
        if op in _VARIADIC:
            return getattr(z3, _VARIADIC[op])(context, len(args), pointers(args))
        return getattr(z3, _FIXED[op])(context, *args)

    def _function(self, call: Term) -> int:
        if call.text not in self._functions:
            z3, context, sorts = self._z3, self._context, self._session.sorts
            name = z3.mk_string_symbol(context, b"f%d" % len(self._functions))
            domain = pointers([sorts[arg.sort] for arg in call.args])
            function = z3.mk_func_decl(context, name, len(call.args), domain, sorts[call.sort])
            self._functions[call.text] = self._session.keep(function)
        return self._functions[call.text]
