"""The refinement loop: z3 proposes lengths and offsets, and strings are painted to fit.

A model that cannot be painted, or whose strings break a constraint, is refuted by lemmas that are
true of all strings. So `unsat` is sound; the loop need not end.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import STRING
from smtlib_frontend.terms import Term
from strsolve.budget import MAX_WITNESS_LENGTH, WITNESS_TOO_LONG
from strsolve.model import Answer, Model, Sat, Unknown, Unsat
from strsolve.procedures.interface import Problem, Procedure
from strsolve.procedures.positions.clashes import explain_clashes
from strsolve.procedures.positions.encoder import Encoder
from strsolve.procedures.positions.lengths import LengthCap
from strsolve.procedures.positions.scene import Scene
from strsolve.procedures.positions.skeleton import Skeleton
from strsolve.procedures.positions.texts import Text
from strsolve.procedures.positions.valuation import Valuation
from strsolve.rewrite.concrete import Valuation as Evaluator

# Most problems are over before these many rounds, and would only be slowed by what starts then.
_CAPPED_AFTER: Final = 20
_THOROUGH_AFTER: Final = 40

# Strings longer than this are painted only once shorter ones have been ruled out.
_LONG: Final = 10_000


class Positions(Procedure):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._solver = self.context.arith_solver()
        self._skeleton = Skeleton(self._solver, self.budget)
        self._encoder = Encoder(self._skeleton, self.languages)
        self._roots: dict[Term, Term] = {}
        self._cap: LengthCap | None = None
        self._rounds = 0

    def run(self) -> Answer:
        self._encode()
        while True:
            is_short = self._cap is not None and self._cap.has_model()
            if not is_short and not self._solver.check():
                return Unsat()
            self._rounds += 1
            self.context.count("positions-rounds")
            valuation = Valuation(self._skeleton, list(self._roots.values()))
            scene = Scene(self._encoder.texts, valuation, self._rounds > _THOROUGH_AFTER)
            longest = max([0, *[scene.number(text.length) for text in self._relevant(scene)]])
            if self._cap is None and (self._rounds > _CAPPED_AFTER or longest > _LONG):
                self._cap = LengthCap(self._skeleton, self._encoder.texts.free_lengths)
            if is_short or longest <= _LONG:
                answer = self._examine(scene, longest)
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
                self._skeleton.require(self._roots[assertion])

    def _relevant(self, scene: Scene) -> list[Text]:
        strings = self._encoder.strings.values()
        return [t for t in strings if t.literal is None and t.term in scene.valuation.relevant]

    def _examine(self, scene: Scene, longest: int) -> Answer | None:
        """The answer, if the scene gives one. Otherwise the skeleton learns why it does not."""
        known = len(self._skeleton.asserted)
        scene.paint_forced()
        explain_clashes(scene)
        if longest > MAX_WITNESS_LENGTH:
            too_long = Unknown(WITNESS_TOO_LONG)
            return None if scene.painting.clashes else too_long
        for constraint in scene.constraints:
            constraint.guess(scene)
        failed = [c for c in scene.constraints if c in scene.spoilers or not c.is_met(scene)]
        if not failed and not scene.painting.clashes:
            return Sat(self._model(scene))
        if scene.is_thorough and self._satisfies(self._model(scene)):
            return Sat(self._model(scene))
        for constraint in failed:
            self.budget.spend(20)
            constraint.refine(scene)
        if scene.is_thorough:
            for constraint in scene.constraints:
                constraint.strengthen(scene)
        if len(self._skeleton.asserted) == known:
            return Unknown("no lemma refutes a spurious model")
        return None

    def _model(self, scene: Scene) -> Model:
        relevant, strings = scene.valuation.relevant, self._encoder.strings
        needed = [
            v for v in self.problem.variables if v.sort != STRING or strings[v].term in relevant
        ]
        return Model({variable: self._encoder.value(variable, scene) for variable in needed})

    def _satisfies(self, model: Model) -> bool:
        """A model can be right although an offset that z3 chose for it is not."""
        evaluator = Evaluator(model, self.languages)
        return all(evaluator.of(assertion) for assertion in self.problem.assertions)
