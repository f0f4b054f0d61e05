"""The words of an automaton as integer flows, so that arithmetic can reason about their measures.

A meter is a transducer whose output is read as a sum of numbers: one that writes 1 for each
character measures length. Flows follow Verma, Seidl, Schwentick, "On the Complexity of
Equational Horn Clauses", 2005, with connectivity enforced lazily.
"""

from __future__ import annotations

from intervals.charset import EMPTY, CharSet
from smtlib_frontend.build import (
    ONE,
    ZERO,
    all_of,
    any_of,
    at_most,
    equal,
    implies,
    ite,
    scaled,
    total,
)
from smtlib_frontend.hints import TYPE_CHECKING, Final
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term, fresh, integer
from strsolve.algebra.characters import CHARS
from strsolve.automata.operations import closure
from strsolve.automata.sfa import SFA, Numbering
from strsolve.automata.sft import COPY, SFT, Output
from strsolve.budget import MAX_WITNESS_LENGTH, WITNESS_TOO_LONG, Budget, Unsupported

if TYPE_CHECKING:
    from strsolve.arith.solver import ArithSolver

# A meter can keep several sums: the output `SLOT * i + w` adds w to the one in slot i.
SLOT: Final = 1 << 50
MAX_SLOTS: Final = 1000

_SOURCE: Final = 0
_SINK: Final = 1


def slot_of(output: int) -> tuple[int, int]:
    """The slot of a number, and its weight there, which may be negative."""
    slot = (output + SLOT // 2) // SLOT
    return slot, output - SLOT * slot


class _Edge:
    def __init__(
        self, source: int, target: int, label: CharSet | None, outputs: tuple[Output, ...]
    ) -> None:
        self.source = source
        self.target = target
        self.label = label  # None from the source and into the sink, where nothing is read
        self.outputs = outputs
        self.count = ZERO
        self.char: Term | None = None


class Flow:
    """Under `constraints`, `total` gives what the meters make of one word of `words`.

    Precondition: a run passes at most once over an edge on which a meter copies its character.
    """

    def __init__(self, words: SFA, meters: list[SFT], budget: Budget) -> None:
        self._budget = budget
        self._edges = _useful_edges(words, meters, budget)
        self._leaving: dict[int, list[_Edge]] = {_SOURCE: []}
        entering: dict[int, list[_Edge]] = {}
        for edge in self._edges:
            self._leaving.setdefault(edge.source, []).append(edge)
            entering.setdefault(edge.target, []).append(edge)
        self.constraints: list[Term] = []
        for state, leaving in self._leaving.items():
            budget.spend(10 * len(leaving))
            self._conserve(state, entering.get(state, []), leaving)
        for state, leaving in self._leaving.items():
            inflow = ONE if state == _SOURCE else total([edge.count for edge in entering[state]])
            self.constraints.append(equal(inflow, total([edge.count for edge in leaving])))
        self._totals = [self._sums(index) for index in range(len(meters))]
        self.totals = [self.total(index) for index in range(len(meters))]

    def total(self, meter: int, slot: int = 0) -> Term:
        return self._totals[meter].get(slot, ZERO)

    def cut(self, solver: ArithSolver) -> Term | None:
        """If the model's flow has a detached cycle, a true formula that rules it out."""
        used = [edge for edge in self._edges if solver.int_value(edge.count) > 0]
        targets: list[list[int]] = [[] for _ in range(max(self._leaving) + 2)]
        for edge in used:
            targets[edge.source].append(edge.target)
        unreached = {edge.source for edge in used} - closure([_SOURCE], targets)
        cuts = []
        while unreached:
            island = closure([min(unreached)], targets)
            unreached -= island
            inside = [e.count for e in self._edges if e.source in island]
            ways_in = [
                e.count for e in self._edges if e.target in island and e.source not in island
            ]
            cuts.append(implies(at_most(ONE, total(inside)), at_most(ONE, total(ways_in))))
        return all_of(cuts) if cuts else None

    def word(self, solver: ArithSolver) -> str:
        """The word of the model's connected flow, as an Euler path (Hierholzer)."""
        left = {edge: solver.int_value(edge.count) for edge in self._edges}
        if sum(left.values()) > MAX_WITNESS_LENGTH:
            raise Unsupported(WITNESS_TOO_LONG)
        texts = {edge: _text(edge, solver) for edge in self._edges if left[edge]}
        backwards: list[str] = []
        path = [(_SOURCE, "")]
        while path:
            self._budget.spend()
            for edge in self._leaving.get(path[-1][0], []):
                if left[edge]:
                    times = left[edge] if edge.source == edge.target else 1
                    left[edge] -= times
                    path.append((edge.target, texts[edge] * times))
                    break
            else:
                backwards.append(path.pop()[1])
        return "".join(backwards[::-1])

    def _conserve(self, state: int, entering: list[_Edge], leaving: list[_Edge]) -> None:
        """Name the counts of a state's edges. A chain of states shares one count."""
        if len(leaving) == 1 and len(entering) <= 1:
            leaving[0].count = ONE if state == _SOURCE else entering[0].count
            return
        for edge in leaving:
            edge.count = fresh("count", INT)
            self.constraints.append(at_most(ZERO, edge.count))

    def _sums(self, meter: int) -> dict[int, Term]:
        summands: dict[int, list[Term]] = {}
        for edge in self._edges:
            for function in edge.outputs[meter]:
                slot, weight = slot_of(function if function >= 0 else function - COPY)
                summands.setdefault(slot, []).append(scaled(weight, edge.count))
                if function < 0:
                    summands[slot].append(ite(equal(edge.count, ZERO), ZERO, self._char(edge)))
        return {slot: total(parts) for slot, parts in summands.items()}

    def _char(self, edge: _Edge) -> Term:
        if edge.char is None:
            assert edge.label is not None
            char = edge.char = fresh("char", INT)
            ranges = [
                all_of([at_most(integer(low), char), at_most(char, integer(high))])
                for low, high in edge.label.ranges()
            ]
            self.constraints.append(any_of(ranges))
        return edge.char


def check_connected(solver: ArithSolver, flows: list[Flow]) -> bool:
    """`solver.check()`, repeated with cuts until every flow in the model is a word."""
    while solver.check():
        cuts = [cut for cut in [flow.cut(solver) for flow in flows] if cut is not None]
        if not cuts:
            return True
        solver.add(all_of(cuts))
    return False


def _text(edge: _Edge, solver: ArithSolver) -> str:
    if edge.label is None:
        return ""
    return chr(CHARS.pick(edge.label) if edge.char is None else solver.int_value(edge.char))


def _useful_edges(words: SFA, meters: list[SFT], budget: Budget) -> list[_Edge]:
    """The edges of the joint automaton that lie on a path to the sink, breadth first."""
    states = Numbering()
    states.of("source")
    states.of("sink")
    starts: list[tuple[int, ...]] = [(state,) for state in words.initial]
    for meter in meters:
        starts = [(*start, state) for start in starts for state in meter.initial]
    silent = tuple([() for _ in meters])
    edges = [_Edge(_SOURCE, states.of(start), None, silent) for start in starts]
    for source, joint in enumerate(states.items):
        if source > _SINK:
            for (outputs, target), label in _joint_edges(words, meters, joint, budget).items():
                edges.append(_Edge(source, states.of(target), label, outputs))
            endings: list[tuple[Output, ...]] = [()] if joint[0] in words.final else []
            for meter, state in zip(meters, joint[1:]):
                endings = [
                    (*ending, out) for ending in endings for out in meter.final.get(state, [])
                ]
            edges += [_Edge(source, _SINK, None, ending) for ending in endings]
    sources: list[list[int]] = [[] for _ in states.items]
    for edge in edges:
        sources[edge.target].append(edge.source)
    useful = closure([_SINK], sources)
    return [edge for edge in edges if edge.target in useful]


def _joint_edges(
    words: SFA, meters: list[SFT], joint: tuple[int, ...], budget: Budget
) -> dict[tuple[tuple[Output, ...], tuple[int, ...]], CharSet]:
    found: dict[tuple[tuple[Output, ...], tuple[int, ...]], CharSet] = {}
    for label, target in words.edges[joint[0]]:
        found[(), (target,)] = label | found.get(((), (target,)), EMPTY)
    for meter, state in zip(meters, joint[1:]):
        earlier, found = found, {}
        for (outputs, targets), label in earlier.items():
            budget.spend(3 * len(meter.edges[state]))
            for guard, output, target in meter.edges[state]:
                both = label & guard
                if both:
                    key = ((*outputs, output), (*targets, target))
                    found[key] = both | found.get(key, EMPTY)
    return found
