"""Backward propagation with splitting, complete for straight-line formulas.

Chen, Hague, Lin, Rümmer, Wu, "Decision Procedures for Path Feasibility of String-Manipulating
Programs with Complex Operations", 2019. Terms are visited users first, so a term has all its
constraints before it passes them on. Conflicts jump back to their cause (Prosser, 1993); a
conflict is a mask of the decisions that it rests on.
"""

from __future__ import annotations

from smtlib_frontend.build import negate
from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.printer import print_term
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.base.budget import STEPS_TO_BUILD
from strsolve.base.model import Model
from strsolve.base.trace import TRACE
from strsolve.languages.algebra.characters import codes_of
from strsolve.languages.automata.char_automata import AnyWord, intersect, reduced
from strsolve.languages.automata.operations import concatenate, reverse
from strsolve.languages.automata.sfa import SFA
from strsolve.languages.automata.sft import SFT, preimage
from strsolve.languages.automata.transition_monoid import TransitionMonoid
from strsolve.solver.procedures.propagation.dependencies import DependencyGraph
from strsolve.solver.procedures.propagation.integer_functions import CostEncoding
from strsolve.solver.procedures.propagation.splitting import (
    BOUNDARY,
    ConcatenationSplit,
    RegularConstraint,
)

_NO_CONFLICT: Final = -1
# The conflict that rests on no decision.
_REFUTED: Final = 0

# The choices at an `ite` are the places of its branches.
_THEN: Final = 1
_ELSE: Final = 2


class _PreimageChoice:
    """A decision: how a term, or one piece of a concatenation, meets its constraint.

    The options are cuts of a `split`, elements of a `monoid`, branches, or a single pre-image.
    """

    def __init__(self, term: Term, piece: int, start: int, trail_size: int) -> None:
        self.term = term
        self.piece = piece
        self.start = start
        self.trail_size = trail_size
        self.split: ConcatenationSplit | None = None
        self.monoid: TransitionMonoid | None = None
        self.untried: list[int] = [0]
        self.chosen = 0
        # The decisions that led to this one, and those that its failed options were blamed on.
        self.reasons = 0
        self.blamed = 0


class BackwardPropagation:
    """A depth-first search. `constraints` and `conditions` describe its current branch."""

    def __init__(
        self,
        graph: DependencyGraph,
        roots: list[tuple[Term, RegularConstraint]],
        encoding: CostEncoding | None,
    ) -> None:
        """Without an `encoding` of the integers, a substring may lie anywhere in its string."""
        self.constraints: dict[Term, RegularConstraint] = {}
        # The conditions of `ite` terms that are no memberships, each with its reasons.
        self.conditions: dict[Term, int] = {}
        self._encoding = encoding
        self._graph = graph
        self._roots = roots
        self._budget = graph.budget
        self._trail: list[tuple[Term, RegularConstraint | None]] = []
        self._decisions: list[_PreimageChoice] = []
        terms = postorder([term for term, _ in roots], (), graph.inputs)
        self.leaves = [term for term in terms if graph.stops_costs(term)]
        self._agenda = [
            (term, piece)
            for term in terms[::-1]
            if graph.inputs(term)
            for piece in range(len(term.args) if term.op == "str.++" else 1)
        ]

    def run(self, finish: Callable[[BackwardPropagation], Model | int]) -> Model | None:
        """`finish` gives the model of a complete branch, or its conflict."""
        for term, constraint in self._roots:
            if self._constrain("assertion", term, constraint, 0) != _NO_CONFLICT:
                return None
        conflict = _NO_CONFLICT
        while conflict != _REFUTED:
            self._budget.spend(STEPS_TO_BUILD)
            depth = len(self._decisions)
            if conflict != _NO_CONFLICT:
                conflict = self._try_next_option(conflict)
            elif depth < len(self._agenda):
                self._decisions.append(self._decision_at(depth))
                conflict = 1 << depth  # which makes it try its first option
            else:
                outcome = finish(self)
                if isinstance(outcome, Model):
                    return outcome
                conflict = outcome
        return None

    def _decision_at(self, depth: int) -> _PreimageChoice:
        term, piece = self._agenda[depth]
        start = self._decisions[-1].chosen if piece else BOUNDARY
        decision = _PreimageChoice(term, piece, start, len(self._trail))
        constraint = self.constraints.get(term)
        if constraint is None:
            return decision
        decision.reasons = 1 << (depth - 1) if piece else constraint.reasons
        if term.op == "ite":
            decision.untried = [_ELSE, _THEN]
        elif self._graph.has_unknown_replacement(term):
            decision.monoid = TransitionMonoid(constraint.words, self._graph.alphabet, self._budget)
            decision.untried = list(range(decision.monoid.size()))[::-1]
        elif term.op == "str.++":
            split = self._decisions[-1].split if piece else self._split(decision, constraint)
            assert split is not None
            decision.split = split
            decision.untried = split.cuts(piece, start)[::-1]
        return decision

    def _split(self, first: _PreimageChoice, constraint: RegularConstraint) -> ConcatenationSplit:
        values: list[SFA | str] = []
        for piece in first.term.args:
            if piece.op == "var" and piece in self.constraints:
                values.append(self.constraints[piece].words)
                first.reasons |= self.constraints[piece].reasons
            else:
                values.append(piece.text if piece.op == "string" else self._graph.forward(piece))
        return ConcatenationSplit(values, constraint, self._budget)

    def _try_next_option(self, conflict: int) -> int:
        """Jump back to the latest decision in the conflict."""
        depth = conflict.bit_length() - 1
        del self._decisions[depth + 1 :]
        decision, reason = self._decisions[depth], 1 << depth
        decision.blamed |= conflict ^ reason
        self._undo(decision.trail_size)
        term, split = decision.term, decision.split
        if not decision.untried:
            return decision.blamed | decision.reasons
        chosen = decision.chosen = decision.untried.pop()
        if split is not None:
            share = split.between(decision.start, chosen)
            return self._constrain("split", term.args[decision.piece], share, reason)
        constraint = self.constraints.get(term)
        if constraint is None:
            return _NO_CONFLICT
        if decision.monoid is not None:
            return self._choose_replacement(term, decision.monoid, chosen, constraint, reason)
        if term.op == "ite":
            return self._choose_branch(term, chosen, constraint, reason)
        return self._constrain("pre-image", term.args[0], self._preimage(term, constraint), reason)

    def _choose_branch(
        self, term: Term, branch: int, constraint: RegularConstraint, reason: int
    ) -> int:
        regular = self._graph.regular_condition(term.args[0], branch == _THEN)
        condition = term.args[0] if branch == _THEN else negate(term.args[0])
        if regular is not None:
            subject, words = regular
            conflict = self._constrain("condition", subject, RegularConstraint(words, []), reason)
            if conflict != _NO_CONFLICT:
                return conflict
        elif negate(condition) in self.conditions:
            return reason | self.conditions[negate(condition)]
        elif condition not in self.conditions:
            self.conditions[condition] = reason
            self._trail.append((condition, None))
        return self._constrain("branch", term.args[branch], constraint, reason)

    def _choose_replacement(
        self,
        term: Term,
        monoid: TransitionMonoid,
        element: int,
        constraint: RegularConstraint,
        reason: int,
    ) -> int:
        replacements = RegularConstraint(monoid.words(element), [])
        conflict = self._constrain("replacement-class", term.args[2], replacements, reason)
        if conflict != _NO_CONFLICT:
            return conflict
        transducer = self._graph.transducer_writing(term, monoid.shortest_word(element))
        assert transducer is not None
        subjects = RegularConstraint(self._inputs_for(transducer, constraint.words), [])
        return self._constrain("pre-image", term.args[0], subjects, reason)

    def _preimage(self, term: Term, constraint: RegularConstraint) -> RegularConstraint:
        """The constraint on the string under a substring, a reversal or a transduction."""
        words, costs, budget = constraint.words, constraint.costs, self._budget
        if term.op == "str.substr":
            anything = self._graph.any_word
            if self._encoding is None:
                return RegularConstraint(concatenate([anything, words, anything], budget), [])
            return RegularConstraint(anything, [self._encoding.around_substring(term, constraint)])
        function = self._graph.preimages(term)
        if function is not None:
            if isinstance(words, AnyWord):
                return RegularConstraint(words, [])
            return RegularConstraint(reduced(function.preimage(words), budget), [])
        transducer = self._graph.transducer(term)
        if transducer is None:
            return RegularConstraint(reverse(words), [each.reversed() for each in costs])
        inputs = words if isinstance(words, AnyWord) else self._inputs_for(transducer, words)
        return RegularConstraint(inputs, [each.preimage(transducer, budget) for each in costs])

    def _inputs_for(self, transducer: SFT, outputs: SFA) -> SFA:
        return reduced(preimage(transducer, outputs, self._budget), self._budget)

    def _constrain(self, rule: str, term: Term, added: RegularConstraint, reason: int) -> int:
        """Add to a term's constraint, and give the conflict if no value can meet it."""
        earlier = self.constraints.get(term)
        current = RegularConstraint(self._graph.any_word, []) if earlier is None else earlier
        if term.op == "string":
            self._budget.spend(len(term.text))
            if not added.words.accepts(codes_of(term.text)):
                _trace(rule, term, None)
                return reason
            if not added.costs:
                return _NO_CONFLICT
            words = self._graph.any_word
        else:
            words = intersect(current.words, added.words, self._budget)
            if not words.initial:
                _trace(rule, term, None)
                return reason | current.reasons
        self._trail.append((term, earlier))
        joint = RegularConstraint(words, current.costs + added.costs, current.reasons | reason)
        self.constraints[term] = joint
        _trace(rule, term, joint)
        return _NO_CONFLICT

    def _undo(self, trail_size: int) -> None:
        while len(self._trail) > trail_size:
            term, earlier = self._trail.pop()
            if earlier is not None:
                self.constraints[term] = earlier
            elif term in self.conditions:
                del self.conditions[term]
            else:
                del self.constraints[term]


def _trace(rule: str, term: Term, constraint: RegularConstraint | None) -> None:
    if not TRACE.is_on:
        return
    if constraint is None:
        TRACE.inference(rule, f"no value is left for {print_term(term)}")
        return
    costs = f" and {len(constraint.costs)} with costs" if constraint.costs else ""
    size = constraint.words.size()
    TRACE.inference(rule, f"a {size}-state automaton{costs} for {print_term(term)}")
