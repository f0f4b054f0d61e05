"""Symbolic alternating finite automata (S-AFAs) over any algebra.

After D'Antoni, Kincaid and Wang, "A Symbolic Decision Procedure for Symbolic Alternating Finite
Automata", §3 and §5. Transitions are computed when first needed, so the Boolean operations
cost nothing for the states that a search never reaches.
"""

from __future__ import annotations

from smtlib_frontend.hints import Any, Callable
from strsolve.base.budget import ITEMS_PER_STEP, STEPS_TO_VISIT, Budget
from strsolve.languages.algebra.base import Algebra, Label, Letter, mask_of, set_bits
from strsolve.languages.algebra.cached import CachedAlgebra
from strsolve.languages.automata.formulas import (
    ALL,
    ANY,
    STATE,
    StateFormula,
    StateFormulas,
    Substitution,
    subformulas,
)
from strsolve.languages.automata.sfa import SFA, crawl


class SAFA:
    """`transitions(state)` lists (guard, formula); a letter takes the disjunction of those it fits.

    The states are the values given to `formulas.state`, and must be finitely many.
    """

    def __init__(
        self,
        algebra: Algebra,
        formulas: StateFormulas,
        initial: StateFormula,
        transitions: Callable[[Any], list[tuple[Label, StateFormula]]],
    ) -> None:
        self.algebra = algebra if isinstance(algebra, CachedAlgebra) else CachedAlgebra(algebra)
        self.formulas = formulas
        self.initial = initial
        self.transitions = transitions
        self._edges: dict[StateFormula, list[tuple[Label, StateFormula]]] = {}
        self._steps: dict[StateFormula, list[tuple[Label, StateFormula]]] = {}

    def edges(self, state: StateFormula) -> list[tuple[Label, StateFormula]]:
        known = self._edges.get(state)
        if known is None:
            known = self._edges[state] = self.transitions(state.state)
        return known

    def step(self, root: StateFormula, letter: Letter) -> tuple[Label, StateFormula]:
        """A class of letters that holds `letter`, and the formula that all of them lead to."""
        done: dict[StateFormula, tuple[Label, StateFormula]] = {}
        pending = [(root, False)]
        while pending:
            formula, parts_are_done = pending.pop()
            if formula in done:
                continue
            step = None if parts_are_done else self._known_step(formula, letter)
            if step is None:
                if formula.kind == STATE:
                    step = self._step_of_state(formula, letter)
                elif parts_are_done:
                    step = self._joint_step(formula.kind, [done[part] for part in formula.parts])
                else:
                    pending.append((formula, True))
                    pending.extend([(part, False) for part in formula.parts])
                    continue
                self._steps.setdefault(formula, []).append(step)
            done[formula] = step
        return done[root]

    def normal_edges(self, formula: StateFormula) -> list[tuple[Label, StateFormula]]:
        """Edges whose guards partition the letters (Algorithm 1)."""
        algebra = self.algebra
        edges: list[tuple[Label, StateFormula]] = []
        remaining = algebra.top
        while not algebra.is_empty(remaining):
            guard, target = self.step(formula, algebra.pick(remaining))
            edges.append((algebra.meet(remaining, guard), target))
            remaining = algebra.difference(remaining, guard)
        return edges

    def reachable(self) -> list[StateFormula]:
        """The states and other subformulas that can be reached, each after its parts."""
        found: dict[StateFormula, None] = {}
        pending = [self.initial]
        while pending:
            for formula in subformulas([pending.pop()], found):
                self.formulas.budget.spend()
                found[formula] = None
                if formula.kind == STATE:
                    pending.extend([target for _, target in self.edges(formula)])
        return list(found)

    def _known_step(
        self, formula: StateFormula, letter: Letter
    ) -> tuple[Label, StateFormula] | None:
        steps = self._steps.get(formula)
        if steps is not None:
            self.formulas.budget.spend(1 + len(steps) // ITEMS_PER_STEP)
            for step in steps:
                if self.algebra.contains(step[0], letter):
                    return step
        return None

    def _step_of_state(self, state: StateFormula, letter: Letter) -> tuple[Label, StateFormula]:
        algebra = self.algebra
        edges = self.edges(state)
        self.formulas.budget.spend(STEPS_TO_VISIT + len(edges))
        letters = algebra.top
        targets = []
        for guard, target in edges:
            if algebra.contains(guard, letter):
                letters = algebra.meet(letters, guard)
                targets.append(target)
            else:
                letters = algebra.difference(letters, guard)
        return letters, self.formulas.any_of(targets)

    def _joint_step(
        self, kind: int, steps: list[tuple[Label, StateFormula]]
    ) -> tuple[Label, StateFormula]:
        self.formulas.budget.spend(STEPS_TO_VISIT + len(steps))
        absorbing = self.formulas.absorbing(kind)
        for step in steps:
            if step[1] is absorbing:
                return step
        letters = self.algebra.top
        for guard, _ in steps:
            letters = self.algebra.meet(letters, guard)
        return letters, self.formulas.combine(kind, [target for _, target in steps])


def from_sfa(sfa: SFA, budget: Budget) -> SAFA:
    formulas = StateFormulas(budget)
    states = [formulas.state(state, state in sfa.final) for state in range(sfa.size())]
    return SAFA(
        sfa.algebra,
        formulas,
        formulas.any_of([states[state] for state in sfa.initial]),
        lambda state: [(label, states[target]) for label, target in sfa.edges[state]],
    )


def side_by_side(automata: list[SAFA]) -> tuple[SAFA, list[StateFormula]]:
    """The disjoint union of automata over one algebra, and what their initial formulas become."""
    formulas = StateFormulas(automata[0].formulas.budget)
    copies = [_tagging(formulas, index) for index in range(len(automata))]

    def transitions(tagged: tuple[int, StateFormula]) -> list[tuple[Label, StateFormula]]:
        index, state = tagged
        return [(guard, copies[index].of(to)) for guard, to in automata[index].edges(state)]

    initials = [copy.of(automaton.initial) for copy, automaton in zip(copies, automata)]
    return SAFA(automata[0].algebra, formulas, formulas.any_of(initials), transitions), initials


def union(automata: list[SAFA]) -> SAFA:
    return side_by_side(automata)[0]


def intersection(automata: list[SAFA]) -> SAFA:
    joined, initials = side_by_side(automata)
    return SAFA(
        joined.algebra, joined.formulas, joined.formulas.all_of(initials), joined.transitions
    )


def normalise(automaton: SAFA, dualise: bool = False) -> SAFA:
    """Each state's guards partition the letters. The language is the same, unless `dualise`."""
    formulas = StateFormulas(automaton.formulas.budget)
    copy = Substitution(
        formulas, lambda old: formulas.state(old, old.accepting != dualise), dualise
    )
    return SAFA(
        automaton.algebra,
        formulas,
        copy.of(automaton.initial),
        lambda old: [(guard, copy.of(target)) for guard, target in automaton.normal_edges(old)],
    )


def complement(automaton: SAFA) -> SAFA:
    """De Morgan's laws on the normalised automaton."""
    return normalise(automaton, dualise=True)


def prune(automaton: SAFA) -> SAFA:
    """Replace by `false` the states from which no guards lead to final states or to `true`."""
    live = _live_formulas(automaton)
    formulas = StateFormulas(automaton.formulas.budget)
    copy = Substitution(
        formulas, lambda old: formulas.state(old, old.accepting) if old in live else formulas.false
    )

    def transitions(old: StateFormula) -> list[tuple[Label, StateFormula]]:
        return [
            (guard, copy.of(target))
            for guard, target in automaton.edges(old)
            if target in live and not automaton.algebra.is_empty(guard)
        ]

    return SAFA(automaton.algebra, formulas, copy.of(automaton.initial), transitions)


def reverse_sfa(automaton: SAFA) -> SFA:
    """The complete deterministic automaton of the reversed language, with at most 2^n states.

    After the reverse of a word, its state is the set of the S-AFA's states that accept the word.
    """
    algebra, budget = automaton.algebra, automaton.formulas.budget
    reachable = automaton.reachable()
    states = [formula for formula in reachable if formula.kind == STATE]

    def holding(mask: int) -> set[StateFormula]:
        budget.spend(len(reachable))
        true = {states[index] for index in set_bits(mask)}
        for formula in reachable:
            values = [part in true for part in formula.parts]
            if formula.kind != STATE and (all(values) if formula.kind == ALL else any(values)):
                true.add(formula)
        return true

    def successors(mask: int) -> list[tuple[Label, int]]:
        true = holding(mask)
        labels = []
        for state in states:
            label = algebra.bottom
            for guard, target in automaton.edges(state):
                if target in true:
                    label = algebra.join(label, guard)
            labels.append(label)
        return algebra.minterms(labels)

    start = mask_of([index for index, state in enumerate(states) if state.accepting])
    return crawl(
        algebra, [start], successors, lambda mask: automaton.initial in holding(mask), budget
    )


def _tagging(formulas: StateFormulas, tag: int) -> Substitution:
    return Substitution(formulas, lambda state: formulas.state((tag, state), state.accepting))


def _live_formulas(automaton: SAFA) -> set[StateFormula]:
    """The least fixed point, in linear time: a conjunction waits for all parts, others for one."""
    users: dict[StateFormula, list[StateFormula]] = {}
    missing: dict[StateFormula, int] = {}
    for formula in automaton.reachable():
        needs = list(formula.parts)
        if formula.kind == STATE:
            edges = automaton.edges(formula)
            needs = [target for guard, target in edges if not automaton.algebra.is_empty(guard)]
            missing[formula] = 0 if formula.accepting else 1
        else:
            missing[formula] = 1 if formula.kind == ANY else len(needs)
        for needed in needs:
            users.setdefault(needed, []).append(formula)
    live = [formula for formula, count in missing.items() if count == 0]
    for formula in live:
        for user in users.get(formula, []):
            missing[user] -= 1
            if missing[user] == 0:
                live.append(user)
    return set(live)
