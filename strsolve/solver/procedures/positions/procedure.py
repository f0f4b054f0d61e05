"""The refinement loop of Positions."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import STRING
from smtlib_frontend.terms import Term
from strsolve.base.budget import MAX_WITNESS_LENGTH, STEPS_TO_SET_UP, WITNESS_TOO_LONG
from strsolve.base.model import Answer, Model, Sat, Unknown, Unsat
from strsolve.base.trace import TRACE
from strsolve.solver.procedures.interface import Problem, Procedure
from strsolve.solver.procedures.positions.candidate import CandidateModel
from strsolve.solver.procedures.positions.conflicts import explain_conflicts
from strsolve.solver.procedures.positions.encoder import SkeletonEncoder
from strsolve.solver.procedures.positions.length_bound import LengthBound
from strsolve.solver.procedures.positions.skeleton import Skeleton
from strsolve.solver.procedures.positions.skeleton_model import SkeletonModel

# Most problems are over after this many candidates, and a bound on lengths would only slow them.
_BOUNDED_AFTER: Final = 20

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
            self.budget.count("positions-rounds")
            skeleton_model = SkeletonModel(self._skeleton, list(self._roots.values()))
            candidate = CandidateModel(self._encoder.strings, skeleton_model)
            longest = self._longest(candidate)
            if self._bound is None and (self._rounds > _BOUNDED_AFTER or longest > _LONG):
                self._bound = LengthBound(self._skeleton, self._encoder.strings.free_lengths)
            if is_short or longest <= _LONG:
                answer = self._examine(candidate, longest)
                if answer is not None:
                    return answer

    def _encode(self) -> None:
        """Shallow assertions go first: their bounds simplify the terms of the deeper ones."""
        heights: dict[Term, int] = {}
        for term in self.problem.subterms:
            heights[term] = 1 + max([0, *[heights[arg] for arg in term.args]])
        assertions = sorted(self.problem.assertions, key=heights.__getitem__)
        for assertion in assertions + self.problem.facts:
            if assertion not in self._roots:
                self._roots[assertion] = self._encoder.formula(assertion)
                self._skeleton.require("assertion", self._roots[assertion])

    def _longest(self, candidate: CandidateModel) -> int:
        """The greatest length of a relevant string that is no literal."""
        relevant = candidate.skeleton_model.relevant
        strings = [text for text in self._encoder.string_of.values() if text.term in relevant]
        return max([0, *[candidate.number(t.length) for t in strings if t.literal is None]])

    def _examine(self, candidate: CandidateModel, longest: int) -> Answer | None:
        """The answer, if the candidate gives one. Otherwise the skeleton learns why it does not."""
        if TRACE.is_on:
            TRACE.note(f"candidate model {self._rounds}: {self._lengths_in(candidate)}")
        known = len(self._skeleton.asserted)
        candidate.propagate_forced()
        explain_conflicts(candidate)
        if longest > MAX_WITNESS_LENGTH:
            return None if candidate.propagation.conflicts else Unknown(WITNESS_TOO_LONG)
        failed = candidate.unmet_constraints()
        if not failed and not candidate.propagation.conflicts:
            return Sat(self._model(candidate))
        for constraint in failed:
            self.budget.spend(STEPS_TO_SET_UP)
            constraint.refine(candidate)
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
