"""Membership in the congruence closure of a relation on positive Boolean formulas.

A pair is in the closure exactly when the equivalences of the relation entail it (D'Antoni, Kincaid
and Wang, Proposition 4.8). Missing a member only costs a bisimulation one more pair, so the SAT
solver is asked where that is likely to pay, and wherever termination depends on it.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final
from strsolve.base.budget import ITEMS_PER_STEP, STEPS_TO_BUILD_TERM, STEPS_TO_VISIT, Budget
from strsolve.languages.automata.formulas import (
    ALL,
    ANY,
    STATE,
    StateFormula,
    operands,
    subformulas,
)

# There are finitely many formulas up to this depth, so their pairs need no SAT call to run out.
_SHALLOW: Final = 3
# In steps: what the SAT solver may waste for each pair that is added, and what a proof earns it.
_CREDIT_PER_PAIR: Final = 20
_CREDIT_PER_PROOF: Final = 2000
_MAX_RULES_TRIED: Final = 500
_PROPAGATIONS_PER_CALL: Final = 100_000
_PROPAGATIONS_PER_STEP: Final = 8


class Congruence:
    def __init__(self, budget: Budget) -> None:
        self.pairs: list[tuple[StateFormula, StateFormula]] = []
        # Loading the SAT solver takes as long as exploring about this many pairs.
        self.pairs_before_sat = 100
        self._budget = budget
        self._members: set[tuple[StateFormula, StateFormula]] = set()
        self._mentioned: set[StateFormula] = set()
        self._propagators = [UnitPropagation(ANY, budget), UnitPropagation(ALL, budget)]
        self._entailment: SatEntailment | None = None
        self._credit = 0

    def add(self, left: StateFormula, right: StateFormula) -> None:
        self.pairs.append((left, right))
        self._members.add((left, right))
        self._mentioned.update(subformulas([left, right], self._mentioned))
        for propagator in self._propagators:
            propagator.add(left, right)
        self._credit += _CREDIT_PER_PAIR

    def proves(self, left: StateFormula, right: StateFormula) -> bool:
        """True only for members. Adding each pair that is not proved comes to an end."""
        if left is right or (left, right) in self._members:
            return True
        unmentioned = subformulas([left, right], self._mentioned)
        if any(formula.kind == STATE for formula in unmentioned):
            return False
        if any(propagator.proves(left, right) for propagator in self._propagators):
            return True
        if len(self.pairs) < self.pairs_before_sat:
            return False
        if self._credit < 0 and max(left.depth, right.depth) <= _SHALLOW:
            return False
        return self._ask_sat_solver(left, right)

    def _ask_sat_solver(self, left: StateFormula, right: StateFormula) -> bool:
        if self._entailment is None:
            self._entailment = SatEntailment(self._budget)
        entailment = self._entailment
        while entailment.assumed < len(self.pairs):
            first, second = self.pairs[entailment.assumed]
            entailment.assume(first, second)
        before = self._budget.spent
        proved = entailment.implies(left, right) and entailment.implies(right, left)
        if proved:
            self._members.add((left, right))
        self._credit += _CREDIT_PER_PROOF if proved else before - self._budget.spent
        return proved


class UnitPropagation:
    """Reads a pair as two Horn rules between the sets of its sides' disjuncts, or conjuncts.

    On disjunctions of states this is the rewriting of Bonchi and Pous, "Checking NFA Equivalence
    with Bisimulations up to Congruence" (2013).
    """

    def __init__(self, kind: int, budget: Budget) -> None:
        self._kind = kind
        self._budget = budget
        self._facts: set[StateFormula] = set()
        # A rule is filed under its newest premise, which few others share.
        self._rules: dict[StateFormula, list[tuple[StateFormula, StateFormula]]] = {}

    def add(self, left: StateFormula, right: StateFormula) -> None:
        for source, target in ((left, right), (right, left)):
            premises = operands(source, self._kind)
            if premises:
                self._rules.setdefault(premises[-1], []).append((source, target))
            else:
                self._facts.update(operands(target, self._kind))

    def proves(self, left: StateFormula, right: StateFormula) -> bool:
        return self._derives(left, right) and self._derives(right, left)

    def _derives(self, start: StateFormula, goal: StateFormula) -> bool:
        kind, facts = self._kind, self._facts
        agenda = list(operands(start, kind))
        derived = set(agenda)
        wanted = {
            part for part in operands(goal, kind) if part not in derived and part not in facts
        }
        waiting: dict[StateFormula, list[tuple[StateFormula, StateFormula]]] = {}
        tried = 0
        while wanted and agenda and tried < _MAX_RULES_TRIED:
            newest = agenda.pop()
            rules = self._rules.get(newest, [])[:_MAX_RULES_TRIED] + waiting.pop(newest, [])
            tried += 1 + len(rules)
            for rule in rules:
                for premise in operands(rule[0], kind):
                    if premise not in derived and premise not in facts:
                        waiting.setdefault(premise, []).append(rule)
                        break
                else:
                    for conclusion in operands(rule[1], kind):
                        if conclusion not in derived:
                            derived.add(conclusion)
                            wanted.discard(conclusion)
                            agenda.append(conclusion)
        self._budget.spend(1 + tried // ITEMS_PER_STEP)
        return not wanted


class SatEntailment:
    """An incremental SAT solver that knows some equivalences between formulas."""

    def __init__(self, budget: Budget) -> None:
        from pysat.solvers import Minisat22

        self.assumed = 0
        self._budget = budget
        self._solver = Minisat22()
        self._variables: dict[StateFormula, int] = {}
        self._propagations = 0

    def assume(self, left: StateFormula, right: StateFormula) -> None:
        first, second = self._variable(left), self._variable(right)
        self._solver.add_clause([-first, second])
        self._solver.add_clause([first, -second])
        self.assumed += 1

    def implies(self, premise: StateFormula, conclusion: StateFormula) -> bool:
        assumptions = [self._variable(premise), -self._variable(conclusion)]
        satisfiable: bool | None = None
        while satisfiable is None:
            # Short calls hold the time limit. Each has room to assign every variable.
            self._solver.prop_budget(_PROPAGATIONS_PER_CALL + 2 * len(self._variables))
            # `expect_interrupt` keeps the solver from taking over SIGINT.
            satisfiable = self._solver.solve_limited(assumptions, expect_interrupt=True)
            earlier = self._propagations
            self._propagations = self._solver.accum_stats()["propagations"]
            self._budget.spend(
                STEPS_TO_BUILD_TERM + (self._propagations - earlier) // _PROPAGATIONS_PER_STEP
            )
        return not satisfiable

    def _variable(self, root: StateFormula) -> int:
        """Tseitin's encoding."""
        variables = self._variables
        for formula in subformulas([root], variables):
            self._budget.spend(STEPS_TO_VISIT + STEPS_TO_VISIT * len(formula.parts))
            gate = len(variables) + 1
            if formula.kind != STATE:
                sign = 1 if formula.kind == ALL else -1
                inputs = [sign * variables[part] for part in formula.parts]
                for literal in inputs:
                    self._solver.add_clause([-sign * gate, literal])
                self._solver.add_clause([sign * gate, *[-literal for literal in inputs]])
            variables[formula] = gate
        return variables[root]
