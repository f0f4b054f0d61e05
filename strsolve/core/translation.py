"""The core's view of a term: our sorts and operators are uninterpreted, all others are z3's."""

from __future__ import annotations

from smtlib_frontend.hints import Any, Final
from smtlib_frontend.operators import REGLAN
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.arith.session import Z3Session, is_opaque
from strsolve.arith.translation import Translation
from strsolve.budget import Budget, Unsupported
from strsolve.fragment import FOREIGN, is_binder, is_from_integer, is_string_operation

# z3 compares the arguments of a `distinct` in pairs, so a longer one is numbered instead.
_MOST_COMPARED_IN_PAIRS: Final = 12


def is_wide_distinct(term: Term) -> bool:
    return (
        term.op == "distinct"
        and len(term.args) > _MOST_COMPARED_IN_PAIRS
        and is_opaque(term.args[0].sort)
    )


class OpaqueTranslation(Translation):
    """A term that z3 cannot take is uninterpreted too, and `obstacle` then says why."""

    def __init__(self, session: Z3Session, budget: Budget) -> None:
        super().__init__(session, budget)
        self.obstacle = ""
        self._is_constant: dict[Term, bool] = {}

    def parts(self, term: Term) -> tuple[Term, ...]:
        """The arguments that the core looks at: none of a quantifier or a constant regex."""
        if is_binder(term) or (term.sort == REGLAN and self._is_constant_regex(term)):
            return ()
        return term.args

    def arguments(self, term: Term) -> tuple[Term, ...]:
        return () if is_wide_distinct(term) else self.parts(term)

    def build(self, term: Term, args: list[int]) -> Any:
        z3, context = self.session.z3, self.session.context
        if term.op == "char.to_int" or term.op == "char.from_int":
            return args[0]
        if is_from_integer(term):
            return self.uninterpreted(term, args)  # `strsolve.codes` has faster axioms.
        if term.op == "abs":
            negated = self.session.keep(z3.mk_unary_minus(context, args[0]))
            is_negative = self.session.keep(z3.mk_lt(context, args[0], negated))
            result = z3.mk_ite(context, is_negative, negated, args[0])
            self.session.release([negated, is_negative])
            return result
        try:
            if term.op in FOREIGN:
                return self.session.foreign().build(term, args)
            return super().build(term, args)
        except Unsupported as error:
            self.obstacle = str(error)
            return self.uninterpreted(term, args)

    def _is_constant_regex(self, root: Term) -> bool:
        known = self._is_constant
        if root not in known:
            for term in postorder([root], known, _regex_arguments):
                if term.sort != REGLAN:
                    known[term] = term.op == "string" or term.op == "int"
                else:
                    known[term] = is_string_operation(term) and all(known[a] for a in term.args)
        return known[root]


def _regex_arguments(term: Term) -> tuple[Term, ...]:
    return term.args if term.sort == REGLAN else ()
