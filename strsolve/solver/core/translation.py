"""The core's view of a term: our sorts and operators are uninterpreted, all others are z3's."""

from __future__ import annotations

from smtlib_frontend.hints import Any, Final, mypyc_attr
from smtlib_frontend.operators import BOOL, INT, REGLAN, STRING
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.base.budget import Budget, Unsupported
from strsolve.base.fragment import FOREIGN, is_binder, is_from_integer, is_string_operation
from strsolve.bridge.session import Z3Session, is_opaque
from strsolve.bridge.translation import Translation

# z3 compares the arguments of a `distinct` in pairs, so a longer one is numbered instead.
_MOST_COMPARED_IN_PAIRS: Final = 12


def is_wide_distinct(term: Term) -> bool:
    return (
        term.op == "distinct"
        and len(term.args) > _MOST_COMPARED_IN_PAIRS
        and is_opaque(term.args[0].sort)
    )


@mypyc_attr(allow_interpreted_subclasses=True)
class OpaqueTranslation(Translation):
    """A term that z3 cannot take is uninterpreted too, and `obstacle` then says why."""

    def __init__(self, session: Z3Session, budget: Budget) -> None:
        super().__init__(session, budget)
        self.obstacle = ""
        # Why a model of z3 may be none of what it was told.
        self.doubt = ""
        self._sorts = {BOOL, INT, REGLAN, STRING}
        # The stores and constant arrays, by sort.
        self._stores: dict[str, int] = {}
        self._constants: dict[str, int] = {}
        self._is_constant: dict[Term, bool] = {}

    def parts(self, term: Term) -> tuple[Term, ...]:
        """The arguments that the core looks at: none of a quantifier or a constant regex."""
        if is_binder(term) or (term.sort == REGLAN and self._is_constant_regex(term)):
            return ()
        return term.args

    def arguments(self, term: Term) -> tuple[Term, ...]:
        if term.op == "foreign" and term.text == "const":
            return term.args + _all_indices(term.sort)
        return () if is_wide_distinct(term) else self.parts(term)

    def restart(self, session: Z3Session) -> None:
        super().restart(session)
        self._stores, self._constants = {}, {}

    def may_refute_wrongly(self) -> bool:
        """Whether z3's `unsat` may rest on a default element that stores have replaced."""
        if not self._constants:
            return False
        from strsolve.bridge.index_sorts import may_lose_default

        return any(
            may_lose_default(sort, count, self._stores.get(sort, 0))
            for sort, count in self._constants.items()
        )

    def build(self, term: Term, args: list[int]) -> Any:
        z3, context = self.session.z3, self.session.context
        if term.sort not in self._sorts:
            self._note_sort(term.sort)
        if term.op == "char.to_int" or term.op == "char.from_int":
            return args[0]
        if is_from_integer(term):
            return self.uninterpreted(term, args)  # `theories.codes` has faster axioms.
        if term.op == "abs":
            negated = self.session.keep(z3.mk_unary_minus(context, args[0]))
            is_negative = self.session.keep(z3.mk_lt(context, args[0], negated))
            result = z3.mk_ite(context, is_negative, negated, args[0])
            self.session.release([negated, is_negative])
            return result
        try:
            if term.op == "foreign" and (term.text == "const" or term.text == "store"):
                if term.text == "const" and len(args) > 1:
                    return self._stores_everywhere(term, args[0], args[1:])
                counts = self._constants if term.text == "const" else self._stores
                counts[term.sort] = counts.get(term.sort, 0) + 1
            if term.op in FOREIGN:
                return self.session.foreign().build(term, args)
            return super().build(term, args)
        except Unsupported as error:
            self.obstacle = str(error)
            return self.uninterpreted(term, args)

    def _note_sort(self, sort: str) -> None:
        from strsolve.bridge.index_sorts import may_have_wrong_values

        if may_have_wrong_values(sort):
            self.doubt = "arrays or datatypes are undecided: z3's model does not hold"
        self._sorts.add(sort)

    def _stores_everywhere(self, constant: Term, item: int, indices: list[int]) -> Any:
        """A constant array in a form that has no default element for z3 to get wrong."""
        from smtlib_frontend.sorts import arguments

        session = self.session
        index_sort, element_sort = arguments(constant.sort)
        indices = [session.foreign().held(index, index_sort) for index in indices]
        item = session.foreign().held(item, element_sort)
        arrays = [session.keep(self.uninterpreted(constant, []))]
        for index in indices[1:]:
            arrays.append(
                session.keep(session.z3.mk_store(session.context, arrays[-1], index, item))
            )
        result = session.z3.mk_store(session.context, arrays[-1], indices[0], item)
        session.release(arrays)
        return result

    def _is_constant_regex(self, root: Term) -> bool:
        known = self._is_constant
        if root not in known:
            for term in postorder([root], known, _regex_arguments):
                if term.sort != REGLAN:
                    known[term] = term.op == "string" or term.op == "int"
                else:
                    known[term] = is_string_operation(term) and all(known[a] for a in term.args)
        return known[root]


def _all_indices(array_sort: str) -> tuple[Term, ...]:
    from strsolve.bridge.index_sorts import all_indices

    return all_indices(array_sort)


def _regex_arguments(term: Term) -> tuple[Term, ...]:
    return term.args if term.sort == REGLAN else ()
