"""A model of the abstraction, cut down to what the assertions rest on."""

from __future__ import annotations

from smtlib_frontend.hints import Callable, Sequence
from smtlib_frontend.terms import Term
from strsolve.base.fragment import is_plain, may_divide_by_zero
from strsolve.base.model import Model, Value
from strsolve.bridge.implicants import Implicant
from strsolve.bridge.session import is_opaque
from strsolve.solver.core.abstraction import Abstraction
from strsolve.solver.core.values import Z3Values
from strsolve.verify.evaluator.evaluate import Evaluator


def is_alien(term: Term) -> bool:
    """Whether z3 or an extension gives the term its value, from those of its arguments."""
    if term.op == "var" or term.op == "ite":
        return False
    return not is_plain(term) or may_divide_by_zero(term)


class Candidate:
    """`literals` imply the formulas. `terms` are those they rest on, arguments first.

    `value` and `model` are there once the strings have their texts.
    """

    def __init__(
        self,
        abstraction: Abstraction,
        values: Z3Values,
        formulas: list[Term],
        lemmas: dict[Term, None],
    ) -> None:
        self.model = Model()
        self.solver = abstraction.solver
        self.reader: Callable[[Term], Value] | None = None
        self._translation = abstraction.translation
        self._budget = abstraction.context.budget
        self._lemmas = lemmas
        self._values = values
        self._evaluator: Evaluator | None = None
        implicant = Implicant(values.truth, self._budget, self.inputs)
        implicant.justify([*formulas, *lemmas])
        self._relevant = implicant.relevant
        self._context = abstraction.context
        self.literals = implicant.literals()
        self.terms = sorted(implicant.relevant, key=lambda term: term.id)

    def is_relevant(self, term: Term) -> bool:
        return term in self._relevant

    def inputs(self, term: Term) -> Sequence[Term]:
        """What the value of a term rests on."""
        if term.op == "ite":
            return [term.args[0], self.branch(term)]
        return self._translation.parts(term)

    def branch(self, choice: Term) -> Term:
        return choice.args[1 if self.truth(choice.args[0]) else 2]

    def truth(self, formula: Term) -> bool:
        return self._values.truth(formula)

    def integer(self, term: Term) -> int:
        return self._values.integer(term)

    def class_of(self, term: Term) -> int:
        """Two terms have the same class exactly if they are equal. Arrays may have several."""
        return self._values.class_of(term)

    def shared(self, sort: str) -> list[Term]:
        """The terms of an opaque sort that are arguments or results of another theory."""
        found: dict[Term, None] = {}
        for term in self.terms:
            if is_alien(term):
                for other in _handed_over(term, self._translation.parts(term)):
                    if other.sort == sort:
                        found[other] = None
        return list(found)

    def knows(self, formula: Term) -> bool:
        """Whether an extension has given this lemma already."""
        return formula in self._lemmas

    def value(self, term: Term) -> Value:
        assert self.reader is not None, "the strings have no texts yet"
        return self.reader(term)

    def evaluate(self, term: Term) -> Value:
        """By the checker, in `model`."""
        if self._evaluator is None:
            solve, last = self._context.solve, self._context.last_character
            self._evaluator = Evaluator(self.model, self._budget, solve, last)
        return self._evaluator.value(term)

    def model_changed(self) -> None:
        self._evaluator = None


def _handed_over(term: Term, args: tuple[Term, ...]) -> list[Term]:
    """To an operator on sequences, only their elements come from other theories."""
    if term.op == "seq.nth":
        return [term]
    if term.op.startswith("seq.") and term.op != "seq.unit":
        return []
    return list(args) if term.op == "seq.unit" or not is_opaque(term.sort) else [*args, term]
