"""Quantifiers in the search core: E-matching, then model-based instantiation.

A quantifier that a candidate needs false gets Skolem constants. One that it needs true gets the
instances that its triggers match. When those are there and the strings have values, the quantifier
is checked in the model, and a counterexample becomes an instance (Ge and de Moura, 2009).
"""

from __future__ import annotations

from smtlib_frontend.build import atom_of, implies, is_constant, is_quantifier
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT, SIGNATURES, STRING
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import free_variables, postorder
from strsolve.base.budget import UNLIMITED
from strsolve.solver.context import Context
from strsolve.solver.core.candidate import Candidate
from strsolve.solver.core.extension import Extension, GiveUp, Lemma, Refine, Verdict
from strsolve.solver.theories.quantifiers.ematching import Binding, Matcher
from strsolve.solver.theories.quantifiers.formulas import describe
from strsolve.solver.theories.quantifiers.generalisation import Generaliser
from strsolve.solver.theories.quantifiers.instances import Instance, Instances
from strsolve.solver.theories.quantifiers.interpretations import FunctionChooser, limit_sorts
from strsolve.solver.theories.quantifiers.model_values import ModelValues
from strsolve.solver.theories.quantifiers.reads import difference_lemma, is_read
from strsolve.verify.evaluator.errors import Undecided
from strsolve.verify.evaluator.evaluate import Evaluator

_LEAST_STEPS_PER_GENERATION: Final = 100_000
_MOST_INSTANCES_AT_ONCE: Final = 200
_FIRST_COUNTEREXAMPLES: Final = 8
# Counterexamples from an infinite range need never end.
_MOST_UNBOUNDED_ROUNDS: Final = 32
_COMPARISONS: Final = ("=", "str.prefixof", "str.suffixof")


class Instantiation(Extension):
    def __init__(self, context: Context, assertions: list[Term]) -> None:
        super().__init__(context, assertions)
        self._instances = Instances(assertions, self.budget)
        self._started_at = self.budget.spent
        # Matches up to this generation become instances without being tried in a model.
        self._depth = 2
        self._deepen_at: int | None = None
        self._explained: set[Term] = set()
        self._counterexamples: dict[Term, list[Binding]] = {}
        self._valid: set[Term] = set()
        self._spare: dict[str, Term] = {}
        self._unbounded_rounds = 0

    def refine(self, candidate: Candidate) -> Verdict:
        needed = self._needed(candidate)
        unopened = [q for q in needed if q.op != "forall" and q not in self._explained]
        if unopened:
            lemmas = [Lemma("skolemisation", self._opened(literal)) for literal in unopened]
            self._explained.update(unopened)
            return Refine(lemmas)
        terms = self._by_generation(candidate)
        matcher = Matcher(terms, candidate.literals, candidate, self.budget)
        found = self._matches(candidate, matcher, self._depth)
        if found:
            return self._refinement(found)
        self._deepen()
        return None

    def review(self, candidate: Candidate) -> Verdict:
        universals = self._universals(candidate)
        if not universals:
            return None
        model = candidate.model
        limit_sorts(model, universals, candidate.terms)
        chooser = FunctionChooser(model, self._counterexamples, self.budget)
        chooser.define(universals, [each for each in self.assertions if each.op == "define-rec"])
        candidate.model_changed()
        view = ModelValues(Evaluator(model, self.budget, self.context.solve))
        terms = self._by_generation(candidate)
        matcher = Matcher(terms, candidate.literals, view, self.budget)
        differences = self._differences(universals, candidate, matcher)
        if differences:
            self._explained.update(differences)
            return Refine(list(differences.values()))
        matches = self._matches(candidate, matcher, UNLIMITED)
        broken = [match for match in matches if view.is_false(match.formula(self.budget))]
        young = [match for match in broken if match.generation <= self._depth + 1]
        if young:
            return self._refinement(young)
        return self._check(universals, candidate, view, broken)

    def _needed(self, candidate: Candidate) -> list[Term]:
        literals = [literal for literal in candidate.literals if is_quantifier(atom_of(literal))]
        return [literal for literal in literals if self._instances.matters(literal)]

    def _universals(self, candidate: Candidate) -> list[Term]:
        return [literal for literal in self._needed(candidate) if literal.op == "forall"]

    def _deepen(self) -> None:
        """The strings get as much work as all before, and then matching goes a generation on."""
        spent = self.budget.spent
        if self._deepen_at is None:
            self._deepen_at = spent + max(_LEAST_STEPS_PER_GENERATION, spent - self._started_at)
        elif spent >= self._deepen_at:
            self._depth += 1
            self._deepen_at = None

    def _by_generation(self, candidate: Candidate) -> list[Term]:
        """Without lambdas, which are integers only to z3."""
        terms = [term for term in candidate.terms if term.op != "lambda"]
        return sorted(terms, key=self._instances.generation)

    def _opened(self, literal: Term) -> Term:
        """Skolemises it; or, if it is `not exists`, restates it as `forall`."""
        generation = self._instances.generation(atom_of(literal))
        return implies(literal, self._instances.prepared(literal, generation))

    def _matches(self, candidate: Candidate, matcher: Matcher, oldest: int) -> list[Instance]:
        universals = self._universals(candidate)
        return [match for q in universals for match in self._instances.matches(q, matcher, oldest)]

    def _refinement(self, instances: list[Instance]) -> Refine:
        chosen = sorted(instances, key=lambda instance: instance.generation)
        del chosen[_MOST_INSTANCES_AT_ONCE:]
        lemmas = [Lemma(instance.rule, self._instances.lemma(instance)) for instance in chosen]
        for instance in chosen:
            self._instances.record(instance)
        self.budget.count("quantifier-instances", len(chosen))
        return Refine(lemmas)

    def _check(
        self,
        universals: list[Term],
        candidate: Candidate,
        view: ModelValues,
        broken: list[Instance],
    ) -> Verdict:
        """Enumeration comes first, and then queries with more and more steps."""
        quantifiers = view.evaluator.quantifiers()
        pending = [universal for universal in universals if universal not in self._valid]
        while True:
            failures: dict[Term, list[Binding]] = {}
            undecided: dict[Term, str] = {}
            for universal in pending:
                try:
                    witnesses = quantifiers.witnesses(universal, self._wanted(universal))
                except Undecided as error:
                    undecided[universal] = f"{describe(universal)}: {error}"
                    continue
                if witnesses:
                    failures[universal] = witnesses
                elif self._is_about_theories(universal):
                    self._valid.add(universal)
            if failures:
                break
            if not undecided:
                return None
            if not quantifiers.is_cut_short:
                reason = next(iter(undecided.values()))
                return self._refinement(broken) if broken else GiveUp(reason)
            pending = list(undecided)
            quantifiers.allow_more()
        if quantifiers.query_steps or any(
            v.sort in candidate.model.sizes for q in failures for v in q.args[:-1]
        ):
            self._unbounded_rounds += 1
            if self._unbounded_rounds > _MOST_UNBOUNDED_ROUNDS:
                return GiveUp(f"no model was found that satisfies {describe(next(iter(failures)))}")
        return self._refinement(broken + self._from_counterexamples(failures, candidate, view))

    def _wanted(self, universal: Term) -> int:
        """Over indices, twice as many counterexamples each time: a long string needs them all."""
        if any(variable.sort != INT for variable in universal.args[:-1]):
            return 1
        return _FIRST_COUNTEREXAMPLES + len(self._counterexamples.get(universal, []))

    def _is_about_theories(self, universal: Term) -> bool:
        """Then its truth is the same in every model."""
        return all(
            (term.op in SIGNATURES and term.op not in ("div", "mod"))
            or is_quantifier(term)
            or is_constant(term)
            or (term.op == "bound" and term.sort in (BOOL, INT, STRING))
            for term in postorder([universal])
        )

    def _from_counterexamples(
        self, failures: dict[Term, list[Binding]], candidate: Candidate, view: ModelValues
    ) -> list[Instance]:
        """An instance at terms helps to refute, and those at values help to converge on a model."""
        generation = self._instances.generation
        terms = [t for t in self._by_generation(candidate) if generation(t) <= self._depth]
        generaliser = Generaliser(terms, view)
        instances = []
        for universal, witnesses in failures.items():
            self._counterexamples.setdefault(universal, []).extend(witnesses)
            for values in [generaliser.as_terms(universal, witnesses[0]), *witnesses]:
                binding = {
                    v: generaliser.without_elements(t, self._spare) for v, t in values.items()
                }
                age = 1 + max(map(generation, [universal, *binding.values()]))
                instances.append(Instance("counterexample", universal, binding, age))
        return [instance for instance in instances if self._instances.is_new(instance)]

    def _differences(
        self, universals: list[Term], candidate: Candidate, matcher: Matcher
    ) -> dict[Term, Lemma]:
        """Names the index at which two strings differ, if a quantifier speaks of its positions."""
        patterns = [
            t for q in universals for trigger in self._instances.triggers(q) for t in trigger
        ]
        texts = [pattern.args[0] for pattern in patterns if is_read(pattern)]
        is_general = any(map(free_variables, texts))
        classes = matcher.reads().connected(texts) if texts and not is_general else set()
        lemmas = {}
        for literal in candidate.literals:
            atom = atom_of(literal)
            if atom is literal or atom.op not in _COMPARISONS or literal in self._explained:
                continue
            if atom.args[0].sort != STRING or any(map(_is_letter, atom.args)):
                continue
            if is_general or not classes.isdisjoint(map(matcher.class_of, atom.args)):
                lemmas[literal] = Lemma("first-difference", difference_lemma(atom))
        return lemmas


def _is_letter(text: Term) -> bool:
    return text.op == "str.at" or (text.op == "string" and len(text.text) <= 1)
