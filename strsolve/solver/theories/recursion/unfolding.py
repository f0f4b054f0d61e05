"""Recursive functions in the core: a call is unfolded when a candidate rests on it.

Suter, Köksal, Kuncak, "Satisfiability Modulo Recursive Programs", 2011. Each unfolding is an
instance of the definition, so `unsat` is sound at any depth. Candidates that reach no folded call
are tried first.
"""

from __future__ import annotations

from contextlib import suppress

from smtlib_frontend.binders import ground_terms, grounded
from smtlib_frontend.build import ZERO, all_of, at_most, equal, implies, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import FALSE, TRUE, Term, with_args
from strsolve.base.budget import STEPS_TO_BUILD_TERM, Allowance, Unsupported
from strsolve.base.fragment import is_binder, is_plain
from strsolve.base.linear.forms import linear_form
from strsolve.base.model import as_term
from strsolve.solver.context import Context
from strsolve.solver.core.candidate import Candidate
from strsolve.solver.core.extension import Extension, GiveUp, Lemma, Refine, Verdict
from strsolve.solver.theories.recursion.consistency import possible_contradiction
from strsolve.solver.theories.recursion.definitions import RecursiveDefinitions, guards_in
from strsolve.solver.theories.recursion.induction import never_negative

# The search cannot end by itself, and a check without a time limit must.
_MAX_UNFOLDINGS: Final = 2_000
_UNFOLDINGS_BEFORE_INDUCTION: Final = 4
# What the evaluation of a candidate may take, at first and for each unfolding so far.
_STEPS_TO_EVALUATE: Final = 20_000
_STEPS_TO_EVALUATE_PER_UNFOLDING: Final = 1_000


class Unfolding(Extension):
    """Finds a model if there is one and the recursion ends."""

    def __init__(self, context: Context, assertions: list[Term]) -> None:
        super().__init__(context, assertions)
        self._definitions = RecursiveDefinitions(assertions, self.budget)
        # For the calls that unfoldings have brought, each condition under which one is reached,
        # and whether it is unfolded under that.
        self._reached: dict[Term, dict[Term, bool]] = {}
        self._roots: dict[Term, None] = {}
        self._count = 0
        self._never_negative: set[str] | None = None

    def refine(self, candidate: Candidate) -> Verdict:
        """The calls of the assertions, and of other extensions' lemmas, are unfolded at once."""
        calls = [term for term in candidate.terms if self._definitions.is_call(term)]
        roots = [call for call in calls if call not in self._reached]
        return self._unfold([(call, TRUE) for call in roots], roots, []) if roots else None

    def review(self, candidate: Candidate) -> Verdict:
        calls = [term for term in candidate.terms if self._definitions.is_call(term)]
        self._definitions.put_into(candidate.model)
        candidate.model_changed()
        if self._is_model(candidate):
            return self._accept()
        folded = [each for call in calls for each in self._folded(call, candidate)]
        lemmas = self._by_induction(calls)
        for call in [call for call in calls if call in self._roots]:
            point = with_args(call, [as_term(candidate.value(arg)) for arg in call.args])
            if not folded and self._diverges(candidate, point):
                return GiveUp(f"the recursion of {call.text} does not seem to end")
            value = self._definitions.value_of(point) if folded else None
            if value is not None and value is not as_term(candidate.value(call)):
                there = all_of([equal(arg, own) for arg, own in zip(call.args, point.args)])
                lemmas.append(Lemma("evaluate-call", implies(there, equal(call, value))))
        if not folded:
            return self._accept()
        if self._count > _MAX_UNFOLDINGS:
            return GiveUp(f"{folded[0][0].text} is undecided after {_MAX_UNFOLDINGS} unfoldings")
        return self._unfold(folded, [], lemmas)

    def _accept(self) -> GiveUp | None:
        reason = possible_contradiction(self._definitions, self.context)
        return GiveUp(reason) if reason else None

    def _by_induction(self, calls: list[Term]) -> list[Lemma]:
        if self._count < _UNFOLDINGS_BEFORE_INDUCTION:
            return []
        if self._never_negative is None:
            self._never_negative = never_negative(self._definitions, self.context)
        bounds = [at_most(ZERO, call) for call in calls if call.text in self._never_negative]
        return [Lemma("never-negative", bound) for bound in bounds]

    def _is_model(self, candidate: Candidate) -> bool:
        """The assertions may hold although the candidate is wrong about some calls."""
        with self._allowance(), suppress(Unsupported):
            return all(candidate.evaluate(assertion) is True for assertion in self.assertions)
        return False

    def _diverges(self, candidate: Candidate, call: Term) -> bool:
        with self._allowance():
            with suppress(Unsupported):
                candidate.evaluate(call)
            return False
        return True

    def _allowance(self) -> Allowance:
        steps = _STEPS_TO_EVALUATE + _STEPS_TO_EVALUATE_PER_UNFOLDING * self._count
        return self.budget.at_most(steps)

    def _folded(self, call: Term, candidate: Candidate) -> list[tuple[Term, Term]]:
        """The call with a true condition to unfold it under, unless it is unfolded under one."""
        known = self._reached.get(call, {})
        true = [condition for condition in known if candidate.truth(condition)] or [TRUE]
        return [] if any(known.get(condition) for condition in true) else [(call, true[0])]

    def _unfold(
        self, wanted: list[tuple[Term, Term]], roots: list[Term], lemmas: list[Lemma]
    ) -> Refine:
        """Unfolds further calls too, in proportion to those so far, so that depth grows quickly."""
        queue, done = list(wanted), 0
        for call, condition in queue:
            if done >= len(wanted) + self._count // 4:
                break
            done += 1
            value = self._definitions.value_of(call)
            body = value or self._instance(call)
            name = "unfold" if value is None else "evaluate-call"
            lemmas.append(Lemma(name, implies(condition, equal(call, body))))
            guards = guards_in(body)
            for inner in ground_terms([body]):
                if self._definitions.is_call(inner) and guards[inner] is not FALSE:
                    queue.append((inner, all_of([condition, grounded(guards[inner])])))
        # Only now that no step can be cut short is anything recorded.
        self._count += done
        self._roots.update(dict.fromkeys(roots))
        for place, (call, condition) in enumerate(queue):
            known = self._reached.setdefault(call, {})
            known[condition] = known.get(condition, False) or place < done
        frontier = [c for known in self._reached.values() for c in known if not known[c]]
        return Refine(lemmas, [negate(c) for c in dict.fromkeys(frontier) if c is not TRUE])

    def _instance(self, call: Term) -> Term:
        """The body with its strings and integers simplified, so that equal calls meet."""
        body = self._definitions.unfolded(call)
        images: dict[Term, Term] = {}
        plain: set[Term] = set()
        for term in ground_terms([body]):
            self.budget.spend(STEPS_TO_BUILD_TERM)
            image = term if is_binder(term) else with_args(term, [images[a] for a in term.args])
            if is_plain(term) and term.op != "ite" and plain.issuperset(term.args):
                plain.add(term)
                image = self.context.rewriter.rewrite(image)
            elif term.sort == INT:
                image = linear_form(image).term()
            images[term] = image
        return images[body]
