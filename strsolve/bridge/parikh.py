"""The Parikh image of an automaton: how often a run takes each edge, as linear arithmetic.

Flow equations follow Verma, Seidl, Schwentick, "On the Complexity of Equational Horn Clauses",
2005. They also allow cycles that the run never enters, which cuts rule out on demand.
"""

from __future__ import annotations

from intervals.charset import EMPTY, CharSet
from smtlib_frontend.build import ONE, ZERO, all_of, at_most, equal, implies, scaled, total
from smtlib_frontend.hints import TYPE_CHECKING, Final
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term, fresh
from strsolve.base.budget import (
    STEPS_TO_BUILD,
    STEPS_TO_BUILD_TERM,
    Budget,
    check_witness_length,
)
from strsolve.base.trace import TRACE
from strsolve.languages.algebra.characters import CHARS
from strsolve.languages.automata.cost_automata import decode_cost
from strsolve.languages.automata.operations import closure
from strsolve.languages.automata.sfa import SFA, Numbering
from strsolve.languages.automata.sft import COPY, SFT, Output

if TYPE_CHECKING:
    from strsolve.bridge.solver import ArithSolver

_SOURCE: Final = 0
_SINK: Final = 1


class _FlowEdge:
    def __init__(
        self, source: int, target: int, label: CharSet | None, costs: tuple[Output, ...]
    ) -> None:
        self.source = source
        self.target = target
        self.label = label  # None from the source and into the sink, where nothing is read
        self.costs = costs
        self.count = ZERO
        # Where a cost depends on the character: the sum of the codes read here, and for each
        # range (low, high) of the label, how many of them lie in it.
        self.code_sum: Term | None = None
        self.range_counts: list[tuple[int, int, Term]] = []


class ParikhImage:
    """Under `constraints`, `cost` gives what the cost machines make of one word of `words`."""

    def __init__(self, words: SFA, machines: list[SFT], budget: Budget) -> None:
        self._budget = budget
        self._edges = _useful_edges(words, machines, budget)
        self._leaving: dict[int, list[_FlowEdge]] = {_SOURCE: []}
        entering: dict[int, list[_FlowEdge]] = {}
        for edge in self._edges:
            self._leaving.setdefault(edge.source, []).append(edge)
            entering.setdefault(edge.target, []).append(edge)
        self.constraints: list[Term] = []
        for state, leaving in self._leaving.items():
            budget.spend(STEPS_TO_BUILD_TERM * len(leaving))
            self._name_counts(state, entering.get(state, []), leaving)
        for state, leaving in self._leaving.items():
            inflow = ONE if state == _SOURCE else total([edge.count for edge in entering[state]])
            self.constraints.append(equal(inflow, total([edge.count for edge in leaving])))
        self._costs = [self._registers_of(index) for index in range(len(machines))]

    def cost(self, machine: int, register: int = 0) -> Term:
        return self._costs[machine].get(register, ZERO)

    def connectivity_cuts(self, solver: ArithSolver) -> list[Term]:
        """For each detached part of the model's flow, a true formula that rules it out."""
        used = [edge for edge in self._edges if solver.int_value(edge.count) > 0]
        targets: list[list[int]] = [[] for _ in range(max(self._leaving) + 2)]
        for edge in used:
            targets[edge.source].append(edge.target)
        unreached = {edge.source for edge in used} - closure([_SOURCE], targets)
        cuts = []
        while unreached:
            part = closure([min(unreached)], targets)
            unreached -= part
            inside = [e.count for e in self._edges if e.source in part]
            entries = [e.count for e in self._edges if e.target in part and e.source not in part]
            cuts.append(implies(at_most(ONE, total(inside)), at_most(ONE, total(entries))))
        return cuts

    def word(self, solver: ArithSolver) -> str:
        """The word of the model's connected flow, as an Euler path (Hierholzer)."""
        left = {edge: solver.int_value(edge.count) for edge in self._edges}
        check_witness_length(sum(left.values()))
        texts = {edge: _characters(edge, solver) for edge in self._edges if left[edge]}
        backwards: list[str] = []
        path = [(_SOURCE, "")]
        while path:
            self._budget.spend()
            for edge in self._leaving.get(path[-1][0], []):
                if left[edge]:
                    end = left[edge]
                    left[edge] = 0 if edge.source == edge.target else end - 1
                    path.append((edge.target, texts[edge][left[edge] : end]))
                    break
            else:
                backwards.append(path.pop()[1])
        return "".join(backwards[::-1])

    def _name_counts(self, state: int, entering: list[_FlowEdge], leaving: list[_FlowEdge]) -> None:
        """A path of states without choices shares one count."""
        if len(leaving) == 1 and len(entering) <= 1:
            leaving[0].count = ONE if state == _SOURCE else entering[0].count
            return
        for edge in leaving:
            edge.count = self._natural("count")

    def _registers_of(self, machine: int) -> dict[int, Term]:
        summands: dict[int, list[Term]] = {}
        for edge in self._edges:
            for cost in edge.costs[machine]:
                register, amount = decode_cost(cost if cost >= 0 else cost - COPY)
                summands.setdefault(register, []).append(scaled(amount, edge.count))
                if cost < 0:
                    summands[register].append(self._code_sum(edge))
        return {register: total(parts) for register, parts in summands.items()}

    def _code_sum(self, edge: _FlowEdge) -> Term:
        """n codes from one range have every sum between n times its ends."""
        if edge.code_sum is None:
            assert edge.label is not None
            ranges = edge.label.ranges()
            counts = [self._natural("count") for _ in ranges[1:]]
            counts.append(total([edge.count, *[scaled(-1, count) for count in counts]]))
            edge.range_counts = [(low, high, n) for (low, high), n in zip(ranges, counts)]
            edge.code_sum = fresh("codes", INT)
            least = total([scaled(low, n) for low, _, n in edge.range_counts])
            greatest = total([scaled(high, n) for _, high, n in edge.range_counts])
            self.constraints += [
                at_most(ZERO, counts[-1]),
                at_most(least, edge.code_sum),
                at_most(edge.code_sum, greatest),
            ]
        return edge.code_sum

    def _natural(self, hint: str) -> Term:
        unknown = fresh(hint, INT)
        self.constraints.append(at_most(ZERO, unknown))
        return unknown


def check_connected(solver: ArithSolver, images: list[ParikhImage]) -> bool:
    """`solver.check()`, repeated with cuts until every flow in the model is a run."""
    while solver.check():
        cuts = [cut for image in images for cut in image.connectivity_cuts(solver)]
        if not cuts:
            return True
        TRACE.lemma("connected-flow", all_of(cuts))
        solver.add(all_of(cuts))
    return False


def _characters(edge: _FlowEdge, solver: ArithSolver) -> str:
    """A character for each time that the model's flow reads on the edge."""
    if edge.label is None:
        return ""
    if edge.code_sum is None:
        return chr(CHARS.pick(edge.label)) * solver.int_value(edge.count)
    ranges = [(low, high, solver.int_value(count)) for low, high, count in edge.range_counts]
    excess = solver.int_value(edge.code_sum) - sum([low * count for low, _, count in ranges])
    text = ""
    for low, high, count in ranges:
        if count:
            taken = min(excess, (high - low) * count)
            excess -= taken
            code, raised = low + taken // count, taken % count
            text += chr(code) * (count - raised) + (chr(code + 1) * raised if raised else "")
    return text


def _useful_edges(words: SFA, machines: list[SFT], budget: Budget) -> list[_FlowEdge]:
    """The edges of the product automaton that lie on a path to the sink, breadth first."""
    states = Numbering()
    states.of("source")
    states.of("sink")
    starts: list[tuple[int, ...]] = [(state,) for state in words.initial]
    for machine in machines:
        starts = [(*start, state) for start in starts for state in machine.initial]
    free = tuple([() for _ in machines])
    edges = [_FlowEdge(_SOURCE, states.of(start), None, free) for start in starts]
    for source, joint in enumerate(states.items):
        if source > _SINK:
            for (costs, target), label in _product_edges(words, machines, joint, budget).items():
                edges.append(_FlowEdge(source, states.of(target), label, costs))
            endings: list[tuple[Output, ...]] = [()] if joint[0] in words.final else []
            for machine, state in zip(machines, joint[1:]):
                endings = [(*ends, end) for ends in endings for end in machine.final.get(state, [])]
            edges += [_FlowEdge(source, _SINK, None, ending) for ending in endings]
    sources: list[list[int]] = [[] for _ in states.items]
    for edge in edges:
        sources[edge.target].append(edge.source)
    useful = closure([_SINK], sources)
    return [edge for edge in edges if edge.target in useful]


def _product_edges(
    words: SFA, machines: list[SFT], joint: tuple[int, ...], budget: Budget
) -> dict[tuple[tuple[Output, ...], tuple[int, ...]], CharSet]:
    """For each (costs, target) of an edge from a state of the product, its label."""
    found: dict[tuple[tuple[Output, ...], tuple[int, ...]], CharSet] = {}
    for label, target in words.edges[joint[0]]:
        found[(), (target,)] = label | found.get(((), (target,)), EMPTY)
    for machine, state in zip(machines, joint[1:]):
        earlier, found = found, {}
        for (costs, targets), label in earlier.items():
            budget.spend(STEPS_TO_BUILD * len(machine.edges[state]))
            for guard, output, target in machine.edges[state]:
                both = label & guard
                if both:
                    key = ((*costs, output), (*targets, target))
                    found[key] = both | found.get(key, EMPTY)
    return found
