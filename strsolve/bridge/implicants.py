"""The part of a model on which the truth of some formulas rests.

This is relevancy propagation (de Moura, Bjørner, "Relevancy Propagation", 2007), done after the
search and from the top down.
"""

from __future__ import annotations

from smtlib_frontend.build import atom_of, negate
from smtlib_frontend.hints import Callable, Final, Iterable, Sequence
from smtlib_frontend.operators import BOOL, Op
from smtlib_frontend.terms import FALSE, TRUE, Term
from strsolve.base.budget import Budget

_CONNECTIVES: Final[tuple[Op, ...]] = ("not", "and", "or", "=>", "xor", "ite", "=", "distinct")


def is_connective(term: Term) -> bool:
    """Whether the term is a formula whose operands are all formulas."""
    return term.op in _CONNECTIVES and term.args[-1].sort == BOOL


class Implicant:
    """Literals, true in a model, that give the justified formulas the values they have there.

    `holds` is the model. `expand` is called once for each relevant term that is no connective,
    and gives the terms that it rests on; by default these are its arguments, less the branch
    that an `ite` does not take.
    """

    def __init__(
        self,
        holds: Callable[[Term], bool],
        budget: Budget,
        expand: Callable[[Term], Sequence[Term]] | None = None,
    ) -> None:
        self.relevant: dict[Term, None] = {}
        self._holds = holds
        self._budget = budget
        self._expand = expand
        self._atoms: list[Term] = []

    def justify(self, formulas: Iterable[Term]) -> None:
        """May be called again with more, but not after `OutOfSteps`."""
        stack = list(formulas)[::-1]
        while stack:
            term = stack.pop()
            if term in self.relevant:
                continue
            self.relevant[term] = None
            self._budget.spend()
            if is_connective(term):
                stack += self._deciding_operands(term)
                continue
            if term.sort == BOOL and term is not TRUE and term is not FALSE:
                self._atoms.append(term)
            stack += self._arguments(term) if self._expand is None else self._expand(term)

    def literals(self) -> list[Term]:
        return [atom if self._holds(atom) else negate(atom) for atom in self._atoms]

    def _deciding_operands(self, formula: Term) -> Sequence[Term]:
        """One operand of a true `or` or a false `and` is enough: best, one that is relevant."""
        holds, deciding = self._holds, formula.op == "or"
        if formula.op == "ite":
            return self._arguments(formula)
        if (formula.op != "or" and formula.op != "and") or holds(formula) != deciding:
            return formula.args
        known = [operand for operand in formula.args if atom_of(operand) in self.relevant]
        for operand in [*known, *formula.args]:
            if holds(operand) == deciding:
                return [operand]
        raise AssertionError("the model gives a formula a value that no operand explains")

    def _arguments(self, term: Term) -> Sequence[Term]:
        if term.op == "ite":
            return [term.args[0], term.args[1 if self._holds(term.args[0]) else 2]]
        return term.args
