"""SMT predicates over variables of any sort. A letter is a model: a value for each variable."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from oxidd.bdd import BDDFunction

from smtlib_frontend.terms import Term
from strsolve.algebra.propositions import Propositions, as_formula, decide
from strsolve.budget import Unsupported
from strsolve.model import Answer, Model, Sat, Unknown

# Models found earlier often satisfy a new label too, and trying one is far cheaper than solving.
_MODELS_TO_RETRY = 32


@dataclass(frozen=True)
class Theory:
    """A solver, and the truth of a formula in a model."""

    solve: Callable[[Term], Answer]
    holds: Callable[[Term, Model], bool]


class Predicates(Propositions):
    """A label is a BDD over atoms. The theory is asked only about labels that an algorithm tests
    for emptiness, and never about those made of Boolean variables alone.
    """

    def __init__(self, theory: Theory) -> None:
        super().__init__()
        self.atoms: list[Term] = []
        self._theory = theory
        self._numbers: dict[Term, int] = {}
        self._theory_atoms: BDDFunction = self.top
        self._not_refuted: BDDFunction = self.top
        self._models: list[Model] = []
        self._members: dict[BDDFunction, Model | None] = {}
        self._truths: dict[tuple[Term, Model], bool] = {}

    def number(self, atom: Term) -> int:
        """The proposition that stands for a formula."""
        if atom not in self._numbers:
            self._numbers[atom] = len(self.atoms)
            self.atoms.append(atom)
            if atom.op != "var":
                self._theory_atoms &= self.variable(self._numbers[atom])
        return self._numbers[atom]

    def label(self, atom: Term) -> BDDFunction:
        return self.variable(self.number(atom))

    def holds(self, atom: Term, letter: Model) -> bool:
        if atom.op == "var":
            return letter.values.get(atom) is True
        if (atom, letter) not in self._truths:
            self._truths[atom, letter] = self._theory.holds(atom, letter)
        return self._truths[atom, letter]

    def is_empty(self, label: BDDFunction) -> bool:
        if not label.satisfiable():
            return True
        return not self._is_propositional(label) and self._member(label) is None

    def contains(self, label: BDDFunction, letter: Model) -> bool:
        return decide(label, lambda number: self.holds(self.atoms[number], letter))

    def pick(self, label: BDDFunction) -> Model | None:
        if self._is_propositional(label):
            return Model({self.atoms[number]: True for number in sorted(super().pick(label))})
        return self._member(label)

    def _is_propositional(self, label: BDDFunction) -> bool:
        return self._theory_atoms.valid() or label.exists(self._theory_atoms) == label

    def _member(self, label: BDDFunction) -> Model | None:
        if label not in self._members:
            self._members[label] = self._find_member(label)
        return self._members[label]

    def _find_member(self, label: BDDFunction) -> Model | None:
        if not (label & self._not_refuted).satisfiable():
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
