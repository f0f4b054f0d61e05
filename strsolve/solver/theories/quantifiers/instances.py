"""The instances made so far, and the generation of each term."""

from __future__ import annotations

from smtlib_frontend.binders import body_of, instance, outermost_quantifiers
from smtlib_frontend.build import atom_of, implies
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.base.budget import Budget
from strsolve.solver.theories.quantifiers.ematching import Binding, Matcher
from strsolve.solver.theories.quantifiers.formulas import polarities
from strsolve.solver.theories.quantifiers.miniscoping import Miniscoper
from strsolve.solver.theories.quantifiers.skolem import skolemised
from strsolve.solver.theories.quantifiers.triggers import triggers_for

_MOST_MATCHES: Final = 2000


class Instance:
    """A quantifier's body at some terms. `rule` says what suggested them."""

    def __init__(self, rule: str, universal: Term, binding: Binding, generation: int) -> None:
        self.rule = rule
        self.universal = universal
        self.terms = tuple(binding[variable] for variable in universal.args[:-1])
        self.generation = generation

    def formula(self, budget: Budget) -> Term:
        values = dict(zip(self.universal.args, self.terms))
        return instance(body_of(self.universal), values, budget.spend)


class Instances:
    """A term's *generation* is the length of the chain of instances that first made it."""

    def __init__(self, assertions: list[Term], budget: Budget) -> None:
        self._budget = budget
        self._miniscoper = Miniscoper(budget)
        self._generations = dict.fromkeys(postorder(assertions), 0)
        self._polarities = set(polarities(assertions))
        self._made: dict[Term, dict[tuple[Term, ...], None]] = {}
        self._triggers: dict[Term, list[tuple[Term, ...]]] = {}

    def generation(self, root: Term) -> int:
        """A term that some other rule made is as old as its youngest argument."""
        generations = self._generations
        for term in postorder([root], generations):
            generations[term] = max([generations[arg] for arg in term.args], default=0)
        return generations[root]

    def matters(self, literal: Term) -> bool:
        """A quantifier that formulas only need true is also false in candidates, to no purpose."""
        quantifier = atom_of(literal)
        truth = quantifier is literal
        known = self._polarities
        return (quantifier, truth) in known or (quantifier, not truth) not in known

    def triggers(self, universal: Term) -> list[tuple[Term, ...]]:
        if universal not in self._triggers:
            self._triggers[universal] = triggers_for(universal)
        return self._triggers[universal]

    def matches(self, universal: Term, matcher: Matcher, oldest: int) -> list[Instance]:
        """Those up to a generation that differ, by the matcher's equality, from all made so far."""
        if not self.triggers(universal):
            return []
        seen = {tuple(map(matcher.class_of, terms)) for terms in self._made.get(universal, {})}
        found: list[Instance] = []
        for trigger in self.triggers(universal):
            for binding, origins in matcher.matches(trigger, universal.args[:-1], {}):
                generation = 1 + max(map(self.generation, [universal, *origins]))
                instance = Instance("e-matching", universal, binding, generation)
                classes = tuple(map(matcher.class_of, instance.terms))
                if generation <= oldest and classes not in seen:
                    seen.add(classes)
                    found.append(instance)
                if len(found) >= _MOST_MATCHES:
                    return found
        return found

    def is_new(self, instance: Instance) -> bool:
        return instance.terms not in self._made.get(instance.universal, {})

    def lemma(self, instance: Instance) -> Term:
        body = self.prepared(instance.formula(self._budget), instance.generation)
        return implies(instance.universal, body)

    def prepared(self, formula: Term, generation: int) -> Term:
        """Skolemised and simplified like an assertion, with its new terms of this generation."""
        if outermost_quantifiers([formula]):
            formula = self._miniscoper.simplified(skolemised(formula))
            self._polarities.update(polarities([formula]))
        self._generations.update(dict.fromkeys(postorder([formula], self._generations), generation))
        return formula

    def record(self, instance: Instance) -> None:
        self._made.setdefault(instance.universal, {})[instance.terms] = None
