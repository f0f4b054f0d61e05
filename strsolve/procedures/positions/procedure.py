"""The refinement loop of Positions."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import STRING
from smtlib_frontend.terms import Term
from strsolve.budget import (
    MAX_WITNESS_LENGTH,
    STEPS_TO_SET_UP,
    WITNESS_TOO_LONG,
)
from strsolve.model import Answer, Model, Sat, Unknown, Unsat
from strsolve.procedures.interface import Problem, Procedure
from strsolve.procedures.positions.candidate import CandidateModel
from strsolve.procedures.positions.conflicts import explain_conflicts
from strsolve.procedures.positions.encoder import SkeletonEncoder
from strsolve.procedures.positions.length_bound import LengthBound
from strsolve.procedures.positions.skeleton import Skeleton
from strsolve.procedures.positions.skeleton_model import SkeletonModel
from strsolve.procedures.positions.strings import SymbolicString
from strsolve.trace import TRACE

# Most problems are over before these many rounds, and would only be slowed by what starts then.
_BOUNDED_AFTER: Final = 20
_SEEKS_PROOF_AFTER: Final = 40

# Strings longer than this are laid out only once shorter ones have been ruled out.
_LONG: Final = 10_000


class Positions(Procedure):
    """Abstraction refinement on lengths and offsets, with strings as arrays of characters.

    Takes any Boolean combination of string and integer constraints without quantifiers, declared
    functions or equalities of languages. z3 proposes lengths and offsets, characters are
    propagated to fit, and a candidate model that fails is refuted by lemmas true of all strings.

    Answers `sat`, `unsat`, or `unknown` where a model is too long or no lemma applies. It is not
    complete: with unbounded lengths the loop need not end.

    The lemmas on demand follow Christ and Hoenicke, "Weakly Equivalent Arrays" (2015).
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._solver = self.context.arith_solver()
        self._skeleton = Skeleton(self._solver, self.budget)
        self._encoder = SkeletonEncoder(self._skeleton, self.languages)
        self._roots: dict[Term, Term] = {}
        self._bound: LengthBound | None = None
        self._rounds = 0

    def run(self) -> Answer:
        self._encode()
        while True:
            is_short = self._bound is not None and self._bound.has_model()
            if not is_short and not self._solver.check():
                return Unsat()
            self._rounds += 1
            self.context.count("positions-rounds")
            skeleton_model = SkeletonModel(self._skeleton, list(self._roots.values()))
            candidate = CandidateModel(
                self._encoder.strings, skeleton_model, self._rounds > _SEEKS_PROOF_AFTER
            )
            longest = max(
                [0, *[candidate.number(text.length) for text in self._relevant(candidate)]]
            )
            if self._bound is None and (self._rounds > _BOUNDED_AFTER or longest > _LONG):
                self._bound = LengthBound(self._skeleton, self._encoder.strings.free_lengths)
            if is_short or longest <= _LONG:
                answer = self._examine(candidate, longest)
                if answer is not None:
                    return answer

    def _encode(self) -> None:
        """Shallow assertions go first: their bounds simplify the terms of the deeper ones."""
        if not self._roots:
            self._encoder.note_memberships(self.problem.subterms)
        heights: dict[Term, int] = {}
        for term in self.problem.subterms:
            heights[term] = 1 + max([0, *[heights[arg] for arg in term.args]])
        assertions = sorted(self.problem.assertions, key=lambda assertion: heights[assertion])
        for assertion in assertions + self.problem.facts:
            if assertion not in self._roots:
                self._roots[assertion] = self._encoder.formula(assertion)
                self._skeleton.require("assertion", self._roots[assertion])

    def _relevant(self, candidate: CandidateModel) -> list[SymbolicString]:
        strings = self._encoder.string_of.values()
        return [
            t for t in strings if t.literal is None and t.term in candidate.skeleton_model.relevant
        ]

    def _examine(self, candidate: CandidateModel, longest: int) -> Answer | None:
        """The answer, if the candidate gives one. Otherwise the skeleton learns why it does not."""
        if TRACE.is_on:
            TRACE.note(f"candidate model {self._rounds}: {self._lengths_in(candidate)}")
        known = len(self._skeleton.asserted)
        candidate.propagate_forced()
        explain_conflicts(candidate)
        if longest > MAX_WITNESS_LENGTH:
            too_long = Unknown(WITNESS_TOO_LONG)
            return None if candidate.propagation.conflicts else too_long
        for constraint in candidate.constraints:
            constraint.guess(candidate)
        failed = [
            c
            for c in candidate.constraints
            if c in candidate.bad_guessers or not c.is_met(candidate)
        ]
        if not failed and not candidate.propagation.conflicts:
            return Sat(self._model(candidate))
        # A model can be right although an offset that z3 chose for it is not.
        if candidate.seeks_proof and self.problem.is_satisfied_by(self._model(candidate)):
            TRACE.inference("model-despite-offsets")
            return Sat(self._model(candidate))
        for constraint in failed:
            self.budget.spend(STEPS_TO_SET_UP)
            constraint.refine(candidate)
        if candidate.seeks_proof:
            for constraint in candidate.constraints:
                constraint.strengthen(candidate)
        if len(self._skeleton.asserted) == known:
            return Unknown("no lemma refutes a spurious model")
        return None

    def _model(self, candidate: CandidateModel) -> Model:
        relevant, strings = candidate.skeleton_model.relevant, self._encoder.string_of
        needed = [
            v for v in self.problem.variables if v.sort != STRING or strings[v].term in relevant
        ]
        return Model({variable: self._encoder.value(variable, candidate) for variable in needed})

    def _lengths_in(self, candidate: CandidateModel) -> str:
        strings = self._encoder.string_of
        variables = [variable for variable in self.problem.variables if variable in strings]
        return ", ".join([f"|{v.text}| = {candidate.number(strings[v].length)}" for v in variables])
