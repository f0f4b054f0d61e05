"""The kinds of assertions that procedures tell apart."""

from __future__ import annotations

from smtlib_frontend.build import atom_of
from smtlib_frontend.hints import Callable, Literal, TypeAlias
from smtlib_frontend.operators import STRING
from smtlib_frontend.terms import Term
from strsolve.base.budget import STEPS_TO_BUILD_TERM, Budget
from strsolve.languages.regex.node import Node
from strsolve.solver.procedures.skeleton import is_arithmetic

AssertionKind: TypeAlias = Literal["equation", "disequation", "containment", "arithmetic", "other"]


def kind_of(assertion: Term) -> AssertionKind:
    """Equations and disequations are between strings. A containment may be negated."""
    atom = atom_of(assertion)
    if atom.op == "=" and atom.args[0].sort == STRING:
        return "equation" if atom is assertion else "disequation"
    if atom.op == "str.contains" or atom.op == "str.prefixof" or atom.op == "str.suffixof":
        return "containment"
    return "arithmetic" if is_arithmetic(assertion) else "other"


class AssertionsByKind:
    """An assertion that `read_membership` reads as (term, regex) has no other kind."""

    def __init__(
        self,
        assertions: list[Term],
        read_membership: Callable[[Term], tuple[Term, Node] | None],
        budget: Budget,
    ) -> None:
        self.memberships: dict[Term, list[Node]] = {}
        self.equations: list[Term] = []
        # The equations that are asserted to be false.
        self.disequations: list[Term] = []
        self.arithmetic: list[Term] = []
        self.others: list[Term] = []
        for assertion in assertions:
            budget.spend(STEPS_TO_BUILD_TERM)
            found = read_membership(assertion)
            if found is not None:
                self.memberships.setdefault(found[0], []).append(found[1])
                continue
            kind = kind_of(assertion)
            if kind == "equation":
                self.equations.append(assertion)
            elif kind == "disequation":
                self.disequations.append(atom_of(assertion))
            elif kind == "arithmetic":
                self.arithmetic.append(assertion)
            else:
                self.others.append(assertion)
