"""Witnesses of a few steps, by evaluating a temporal formula on all short traces at once.

Most satisfiable formulas have one, and it costs far less than their automata. The search is
bounded, so finding none says nothing.
"""

from __future__ import annotations

from smtlib_frontend.terms import Term
from strsolve.base.model import Model
from strsolve.languages.automata.buchi_emptiness import Lasso
from strsolve.logics.sequences import Sequences
from strsolve.logics.syntax import Tree, subtrees
from strsolve.logics.trace_semantics import TraceEvaluator

_MAX_LENGTH = 3
# A trace is numbered by its truth values, so there are 2 to the power of this.
_MAX_TRUTH_VALUES = 12
_MAX_STEPS = 5000


def short_lasso(tree: Tree, sequences: Sequences) -> Lasso | None:
    letters, loop = _search(tree, False, sequences)
    return Lasso(letters[:loop], letters[loop:]) if letters else None


def short_finite_trace(tree: Tree, sequences: Sequences) -> list[Model] | None:
    letters, _ = _search(tree, True, sequences)
    return letters or None


def _search(tree: Tree, is_finite: bool, sequences: Sequences) -> tuple[list[Model], int | None]:
    """The letters, which are none if it finds nothing, and the step at which they go on."""
    parts = subtrees(tree)
    atoms = list({part.value: None for part in parts if part.op == "atom"})
    # Predicates depend on each other. An omega-closure may be negated, which must be refused.
    if any(atom.op != "var" for atom in atoms) or any(part.op == "omega" for part in parts):
        return [], None
    with sequences.budget.at_most(_MAX_STEPS):
        for length in range(1, min(_MAX_LENGTH, _MAX_TRUTH_VALUES // max(1, len(atoms))) + 1):
            count = 1 << length * len(atoms)
            truths = _all_truth_values(atoms, length, count)
            for loop in [None] if is_finite else reversed(range(length)):
                evaluator = TraceEvaluator(count, length, loop, truths.__getitem__, sequences)
                if satisfying := evaluator.where(tree) & (1 << count) - 1:
                    first = (satisfying & -satisfying).bit_length() - 1
                    steps = range(first, length * count, count)
                    return [_letter(truths, step) for step in steps], loop
    return [], None


def _letter(truths: dict[Term, int], step: int) -> Model:
    return Model({atom: True for atom, steps in truths.items() if steps >> step & 1})


def _all_truth_values(atoms: list[Term], length: int, count: int) -> dict[Term, int]:
    """Where each atom holds, if each bit of a trace's number is one atom at one step."""
    truths = dict.fromkeys(atoms, 0)
    column, period = (1 << count) - 1, count
    for step in range(length):
        for atom in atoms:
            period //= 2
            column ^= column >> period
            truths[atom] |= column << step * count
    return truths
