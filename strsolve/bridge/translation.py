"""From terms to z3's expressions."""

from __future__ import annotations

from smtlib_frontend.decimal import to_decimal
from smtlib_frontend.hints import Any, Final, mypyc_attr
from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.base.budget import Budget, Unsupported
from strsolve.base.fragment import FOREIGN
from strsolve.bridge.library import pointers
from strsolve.bridge.session import Z3Session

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
_STEPS_TO_TRANSLATE: Final = 6
_TERMS_BETWEEN_CLOCK_READS: Final = 1024
# z3 writes nested products out in full, and no limit stops it while it does.
_MAX_DEGREE: Final = 1000


def interpreted_args(term: Term) -> tuple[Term, ...]:
    """The arguments of a term of the arithmetic skeleton; none for an unknown."""
    if term.op in _VARIADIC or term.op in _FIXED or term.op == "apply":
        for arg in term.args:
            if arg.sort != BOOL and arg.sort != INT:
                return ()
        return term.args
    return ()


def is_risky(term: Term) -> bool:
    """Beyond linear integers and equality, z3 may crash, or overrun its limits by far."""
    if term.op == "*":
        return sum([1 for arg in term.args if arg.op != "int"]) > 1
    if term.op == "div" or term.op == "mod":
        return term.args[1].op != "int"
    return term.op in FOREIGN


@mypyc_attr(allow_interpreted_subclasses=True)
class Translation:
    """Of the arithmetic skeleton: any other subterm, such as `(str.len x)`, is an unknown.

    A subclass may look into more terms. An operator that z3 lacks is an uninterpreted function.
    """

    def __init__(self, session: Z3Session, budget: Budget) -> None:
        self.session = session
        self.expressions: dict[Term, int] = {}
        self._budget = budget
        self._functions: dict[tuple[object, ...], int] = {}
        self._degrees: dict[Term, int] = {}

    def owned(self) -> list[int]:
        return [*self.expressions.values(), *self._functions.values()]

    def restart(self, session: Z3Session) -> None:
        """Forgets all expressions, without freeing them."""
        self.session, self.expressions, self._functions = session, {}, {}

    def of(self, root: Term, avoids_risk: bool = False) -> int:
        """0 if it `avoids_risk` and meets one. Never raises `OutOfSteps`."""
        known = self.expressions
        if root not in known:
            for term in postorder([root], known, self.arguments):
                args = [known[arg] for arg in self.arguments(term)]
                if avoids_risk and is_risky(term):
                    return 0
                known[term] = self.session.keep(self.build(term, args))
                self._budget.spent += _STEPS_TO_TRANSLATE
                if len(known) % _TERMS_BETWEEN_CLOCK_READS == 0:
                    self._budget.check_time()
        return known[root]

    def arguments(self, term: Term) -> tuple[Term, ...]:
        """Those that z3 sees: all or none."""
        return interpreted_args(term)

    def build(self, term: Term, args: list[int]) -> Any:
        z3, context, op = self.session.z3, self.session.context, term.op
        if op == "int":
            return z3.mk_numeral(context, to_decimal(term.number).encode(), self.session.sort(INT))
        if not args and op != "true" and op != "false":
            return self.uninterpreted(term, args)
        if op == "*" or self._degrees:
            self._note_degree(term)
        if op == "-" and len(args) == 1:
            return z3.mk_unary_minus(context, args[0])
        if op in _VARIADIC:
            return getattr(z3, _VARIADIC[op])(context, len(args), pointers(args))
        if op in _FIXED:
            return getattr(z3, _FIXED[op])(context, *args)
        return self.uninterpreted(term, args)

    def uninterpreted(self, term: Term, args: list[int]) -> Any:
        session = self.session
        z3, context, sort = session.z3, session.context, session.sort(term.sort)
        if not args:
            return z3.mk_const(context, z3.mk_int_symbol(context, len(self.expressions)), sort)
        sorts = [arg.sort for arg in term.args]
        key = (term.op, term.text, term.number, term.sort, tuple(sorts))
        if key not in self._functions:
            domain = pointers([session.sort(each) for each in sorts])
            name = z3.mk_string_symbol(context, b"f%d" % len(self._functions))
            self._functions[key] = session.keep(
                z3.mk_func_decl(context, name, len(args), domain, sort)
            )
        return z3.mk_app(context, self._functions[key], len(args), pointers(args))

    def _note_degree(self, term: Term) -> None:
        degrees = [self._degrees.get(arg, 1) for arg in term.args if arg.op != "int"]
        degree = sum(degrees) if term.op == "*" else max([1, *degrees])
        if degree > _MAX_DEGREE:
            raise Unsupported(f"a product has more than {_MAX_DEGREE} unknown factors")
        if degree > 1:
            self._degrees[term] = degree
