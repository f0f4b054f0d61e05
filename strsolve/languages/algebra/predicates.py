"""SMT predicates over variables of any sort. A letter is a model: a value for each variable."""

from __future__ import annotations

from typing import Protocol

from smtlib_frontend.terms import Term
from strsolve.base.budget import Budget, Unsupported
from strsolve.base.model import Answer, Model, Sat, Unknown
from strsolve.languages.algebra.bdd import CONSTANT, Bdd, bottom_up
from strsolve.languages.algebra.propositions import Propositions, as_formula, decide

# Models found earlier often satisfy a new label too, and trying one is far cheaper than solving.
_MODELS_TO_RETRY = 32


class Theory(Protocol):
    """A solver, and the truth of a formula in a model."""

    def solve(self, formula: Term) -> Answer: ...

    def holds(self, formula: Term, model: Model) -> bool: ...


class Predicates(Propositions):
    """A label is a BDD over atoms. The theory is asked only about labels that an algorithm tests
    for emptiness, and never about those made of Boolean variables alone.
    """

    def __init__(self, theory: Theory, budget: Budget) -> None:
        super().__init__(budget)
        self.atoms: list[Term] = []
        self._theory = theory
        self._numbers: dict[Term, int] = {}
        self._not_refuted: Bdd = self.top
        self._models: list[Model] = []
        self._members: dict[Bdd, Model | None] = {}
        self._truths: dict[tuple[Term, Model], bool] = {}

    def number(self, atom: Term) -> int:
        """The proposition that stands for a formula."""
        if atom not in self._numbers:
            self._numbers[atom] = len(self.atoms)
            self.atoms.append(atom)
            self.is_extensional &= atom.op == "var"
        return self._numbers[atom]

    def label(self, atom: Term) -> Bdd:
        return self.variable(self.number(atom))

    def holds(self, atom: Term, letter: Model) -> bool:
        if atom.op == "var":
            return letter.values.get(atom) is True
        if (atom, letter) not in self._truths:
            self._truths[atom, letter] = self._theory.holds(atom, letter)
        return self._truths[atom, letter]

    def is_empty(self, label: Bdd) -> bool:
        if label is self.bottom:
            return True
        return not self.is_extensional and self.pick(label) is None

    def contains(self, label: Bdd, letter: Model) -> bool:
        return decide(label, lambda number: self.holds(self.atoms[number], letter))

    def pick(self, label: Bdd) -> Model | None:
        if label not in self._members:
            self._members[label] = self._find_member(label)
        return self._members[label]

    def _find_member(self, label: Bdd) -> Model | None:
        tested = [node.variable for node in bottom_up(label) if node.variable != CONSTANT]
        if all(self.atoms[number].op == "var" for number in tested):
            return Model({self.atoms[number]: True for number in sorted(super().pick(label))})
        if label & self._not_refuted is self.bottom:
            return None
        for model in self._models[-_MODELS_TO_RETRY:]:
            if self.contains(label, model):
                return model
        answer = self._theory.solve(as_formula(label, self.atoms))
        if isinstance(answer, Unknown):
            raise Unsupported(f"a combination of the predicates was not decided: {answer.reason}")
        if isinstance(answer, Sat):
            self._models.append(answer.model)
            return answer.model
        self._not_refuted &= ~label
        return None
