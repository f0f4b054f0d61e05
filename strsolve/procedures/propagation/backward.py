"""Backward propagation with splitting, complete for straight-line formulas.

Chen, Hague, Lin, Rümmer, Wu, "Decision Procedures for Path Feasibility of String-Manipulating
Programs with Complex Operations", 2019. Terms are visited users first, so a term has received
all demands before it passes them on. Failures jump back to their cause (Prosser, 1993).
"""

from __future__ import annotations

from smtlib_frontend.build import negate
from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.algebra.characters import codes_of
from strsolve.automata.char_automata import ANY_WORD, intersect, reduced
from strsolve.automata.operations import concatenate, reverse
from strsolve.automata.sft import compose, preimage
from strsolve.model import Model
from strsolve.procedures.propagation.effects import Effects
from strsolve.procedures.propagation.measures import Measures
from strsolve.procedures.propagation.meters import mirrored, summed
from strsolve.procedures.propagation.network import Network
from strsolve.procedures.propagation.splitting import Demand, Split

_NO_CONFLICT: Final = -1


class _Level:
    """One decision: how a term, or one piece of a concatenation, meets its demand."""

    def __init__(self, term: Term, piece: int, trail_size: int) -> None:
        self.term = term
        self.piece = piece
        self.trail_size = trail_size
        self.split: Split | None = None
        self.effects: Effects | None = None
        self.untried: list[int] = [0]
        self.chosen = 0
        # The levels that led to this decision, and those that its failures were blamed on.
        self.reasons = 0
        self.blamed = 0


class BackwardSearch:
    """`demands` and `conditions` describe the current branch; the latter gives each its reasons."""

    def __init__(
        self, network: Network, roots: list[tuple[Term, Demand]], measures: Measures | None
    ) -> None:
        """Without `measures`, a substring may lie anywhere in its string."""
        if measures is not None:
            roots = roots + [(term, Demand(ANY_WORD, [meter])) for term, meter in measures.meters]
        self._measures = measures
        self.demands: dict[Term, Demand] = {}
        self.conditions: dict[Term, int] = {}
        self._network = network
        self._roots = roots
        self._budget = network.budget
        self._trail: list[tuple[Term, Demand | None]] = []
        self._levels: list[_Level] = []
        terms = postorder([term for term, _ in roots], (), network.inputs)
        # Meters stop at an open replacement, and read any word that is demanded of it.
        self.leaves = [t for t in terms if not network.inputs(t) or network.has_open_replacement(t)]
        self._agenda = [
            (term, piece)
            for term in terms[::-1]
            if network.inputs(term)
            for piece in range(len(term.args) if term.op == "str.++" else 1)
        ]

    def run(self, finish: Callable[[BackwardSearch], Model | int]) -> Model | None:
        """`finish` gives a branch's model, or the reasons that it has none."""
        for term, demand in self._roots:
            if self._demand(term, demand, 0) != _NO_CONFLICT:
                return None
        conflict = _NO_CONFLICT
        while conflict != 0:
            self._budget.spend(5)
            if conflict != _NO_CONFLICT:
                conflict = self._retry(conflict)
            elif len(self._levels) < len(self._agenda):
                conflict = 1 << len(self._levels)
                self._levels.append(self._open(len(self._levels)))
            else:
                outcome = finish(self)
                if isinstance(outcome, Model):
                    return outcome
                conflict = outcome
        return None

    def _open(self, depth: int) -> _Level:
        term, piece = self._agenda[depth]
        level = _Level(term, piece, len(self._trail))
        demand = self.demands.get(term)
        if demand is None:
            return level
        level.reasons = 1 << (depth - 1) if piece else demand.reasons
        if term.op == "ite":
            level.untried = [2, 1]
        elif self._network.has_open_replacement(term):
            level.effects = Effects(demand.words, self._budget)
            level.untried = list(range(level.effects.count()))[::-1]
        elif term.op == "str.++":
            split = self._levels[-1].split if piece else self._split(level, demand)
            assert split is not None
            level.split = split
            start = self._levels[-1].chosen if piece else -1
            if (piece, start) in split.dead_ends:
                level.untried, level.blamed = [], split.dead_ends[piece, start]
            else:
                level.untried = split.cuts(piece, start)[::-1]
        return level

    def _split(self, level: _Level, demand: Demand) -> Split:
        values = []
        for piece in level.term.args:
            if piece.op == "var" and piece in self.demands:
                values.append(self.demands[piece].words)
                level.reasons |= self.demands[piece].reasons
            else:
                values.append(ANY_WORD if piece.op == "string" else self._network.forward(piece))
        return Split(level.term.args, values, demand, self._budget)

    def _retry(self, conflict: int) -> int:
        """Take the next choice at the latest level in the conflict."""
        depth = conflict.bit_length() - 1
        del self._levels[depth + 1 :]
        level = self._levels[depth]
        level.blamed |= conflict ^ (1 << depth)
        self._undo(level.trail_size)
        start = self._levels[depth - 1].chosen if level.piece else -1
        if not level.untried:
            if level.split is not None and level.blamed >> (depth - level.piece) == 0:
                level.split.dead_ends[level.piece, start] = level.blamed
            return level.blamed | level.reasons
        level.chosen = level.untried.pop()
        if level.split is not None:
            share = level.split.share(level.piece, start, level.chosen)
            return self._demand(level.term.args[level.piece], share, 1 << depth)
        demand = self.demands.get(level.term)
        if demand is None:
            return _NO_CONFLICT
        if level.effects is not None:
            return self._replace(level.term, level.effects, level.chosen, demand, 1 << depth)
        if level.term.op == "ite":
            return self._branch(level.term, level.chosen, demand, 1 << depth)
        return self._demand(level.term.args[0], self._pull_back(level.term, demand), 1 << depth)

    def _branch(self, term: Term, branch: int, demand: Demand, reason: int) -> int:
        regular = self._network.regular_condition(term.args[0], branch == 1)
        condition = term.args[0] if branch == 1 else negate(term.args[0])
        if regular is not None:
            conflict = self._demand(regular[0], Demand(regular[1], []), reason)
            if conflict != _NO_CONFLICT:
                return conflict
        elif negate(condition) in self.conditions:
            return reason | self.conditions[negate(condition)]
        elif condition not in self.conditions:
            self.conditions[condition] = reason
            self._trail.append((condition, None))
        return self._demand(term.args[branch], demand, reason)

    def _replace(
        self, term: Term, effects: Effects, chosen: int, demand: Demand, reason: int
    ) -> int:
        conflict = self._demand(term.args[2], Demand(effects.words(chosen), []), reason)
        if conflict != _NO_CONFLICT:
            return conflict
        transducer = self._network.transducer_writing(term, effects.example(chosen))
        assert transducer is not None
        sources = reduced(preimage(transducer, demand.words, self._budget), self._budget)
        return self._demand(term.args[0], Demand(sources, []), reason)

    def _pull_back(self, term: Term, demand: Demand) -> Demand:
        transducer, budget = self._network.transducer(term), self._budget
        if term.op == "str.substr":
            if self._measures is None:
                return Demand(concatenate([ANY_WORD, demand.words, ANY_WORD], budget), [])
            return Demand(ANY_WORD, [self._measures.around(term, demand.words, demand.meters)])
        if transducer is None:
            meters = [meter.on(mirrored(meter.machine)) for meter in demand.meters]
            return Demand(reverse(demand.words), meters)
        words = demand.words
        if words is not ANY_WORD:
            words = reduced(preimage(transducer, words, budget), budget)
        meters = [
            meter.on(summed(compose(transducer, meter.machine, budget))) for meter in demand.meters
        ]
        return Demand(words, meters)

    def _demand(self, term: Term, demand: Demand, reason: int) -> int:
        """Add to what is demanded of a term, and give the conflict if nothing can meet it."""
        earlier = self.demands.get(term)
        current = Demand(ANY_WORD, []) if earlier is None else earlier
        if term.op == "string":
            self._budget.spend(len(term.text))
            if not demand.words.accepts(codes_of(term.text)):
                return reason
            if not demand.meters:
                return _NO_CONFLICT
            words = ANY_WORD
        else:
            words = intersect(current.words, demand.words, self._budget)
            if not words.initial:
                return reason | current.reasons
        self._trail.append((term, earlier))
        self.demands[term] = Demand(words, current.meters + demand.meters, current.reasons | reason)
        return _NO_CONFLICT

    def _undo(self, trail_size: int) -> None:
        while len(self._trail) > trail_size:
            term, earlier = self._trail.pop()
            if earlier is not None:
                self.demands[term] = earlier
            elif term in self.conditions:
                del self.conditions[term]
            else:
                del self.demands[term]
