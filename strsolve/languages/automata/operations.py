"""Constructions on symbolic automata, and the questions asked of them."""

from __future__ import annotations

from smtlib_frontend.hints import Iterable
from strsolve.base.budget import ITEMS_PER_STEP, STEPS_TO_VISIT, Budget
from strsolve.languages.algebra.base import Label, Letter, set_bits
from strsolve.languages.automata.sfa import SFA, Numbering, crawl


def closure(starts: Iterable[int], neighbours: list[list[int]]) -> set[int]:
    """The nodes of a graph that `starts` reach."""
    seen = set(starts)
    stack = list(seen)
    while stack:
        for neighbour in neighbours[stack.pop()]:
            if neighbour not in seen:
                seen.add(neighbour)
                stack.append(neighbour)
    return seen


def strong_components(
    starts: Iterable[int], successors: list[list[int]], budget: Budget
) -> list[list[int]]:
    """The strongly connected components that `starts` reach, sources first (Kosaraju, Sharir)."""
    predecessors: list[list[int]] = [[] for _ in successors]
    finished: list[int] = []
    unplaced: set[int] = set()
    for start in starts:
        stack = [] if start in unplaced else [(start, 0)]
        unplaced.add(start)
        while stack:
            budget.spend(STEPS_TO_VISIT)
            node, followed = stack.pop()
            if followed == len(successors[node]):
                finished.append(node)
                continue
            target = successors[node][followed]
            predecessors[target].append(node)
            stack.append((node, followed + 1))
            if target not in unplaced:
                unplaced.add(target)
                stack.append((target, 0))
    components = []
    for root in finished[::-1]:
        if root in unplaced:
            unplaced.remove(root)
            component = [root]
            for node in component:
                for source in predecessors[node]:
                    if source in unplaced:
                        unplaced.remove(source)
                        component.append(source)
            components.append(component)
    return components


def trim(sfa: SFA, budget: Budget) -> SFA:
    """Only the states on a path from an initial to a final state: none if the language is empty."""
    reached = list(sfa.initial)
    sources: dict[int, list[int]] = {state: [] for state in reached}
    for state in reached:
        budget.spend(1 + len(sfa.edges[state]) // ITEMS_PER_STEP)
        for _, target in sfa.edges[state]:
            if target not in sources:
                sources[target] = []
                reached.append(target)
            sources[target].append(state)
    useful = Numbering()
    final = {useful.of(state) for state in reached if state in sfa.final}
    for state in useful.items:
        for source in sources[state]:
            useful.of(source)
    if len(useful.items) == sfa.size():
        return sfa
    kept = set(useful.items)
    edges = [
        [(label, useful.of(target)) for label, target in sfa.edges[state] if target in kept]
        for state in useful.items
    ]
    return SFA(sfa.algebra, edges, [useful.of(s) for s in sfa.initial if s in kept], final)


def product(left: SFA, right: SFA, budget: Budget, pairs: Numbering | None = None) -> SFA:
    """The intersection, not trimmed. `pairs` receives the pair of states behind each state."""
    algebra = left.algebra

    def successors(pair: tuple[int, int]) -> list[tuple[Label, tuple[int, int]]]:
        found = []
        right_edges = right.edges[pair[1]]
        for left_label, left_target in left.edges[pair[0]]:
            budget.spend(len(right_edges) // ITEMS_PER_STEP)
            for right_label, right_target in right_edges:
                label = algebra.meet(left_label, right_label)
                if not algebra.is_empty(label):
                    found.append((label, (left_target, right_target)))
        return found

    return crawl(
        algebra,
        [(p, q) for p in left.initial for q in right.initial],
        successors,
        lambda pair: pair[0] in left.final and pair[1] in right.final,
        budget,
        pairs,
    )


def union(automata: list[SFA]) -> SFA:
    """Precondition: at least one automaton."""
    edges: list[list[tuple[Label, int]]] = []
    initial: list[int] = []
    final: set[int] = set()
    for sfa in automata:
        offset = len(edges)
        edges += [[(label, target + offset) for label, target in row] for row in sfa.edges]
        initial += [state + offset for state in sfa.initial]
        final.update([state + offset for state in sfa.final])
    return SFA(automata[0].algebra, edges, initial, final)


def remove_epsilon(sfa: SFA, epsilon: list[list[int]], budget: Budget) -> SFA:
    """The automaton that may also pass from a state to those in `epsilon[state]` for free."""

    def successors(state: int) -> list[tuple[Label, int]]:
        near = sorted(closure([state], epsilon))
        budget.spend(len(near))
        return [edge for source in near for edge in sfa.edges[source]]

    def is_final(state: int) -> bool:
        return not sfa.final.isdisjoint(closure([state], epsilon))

    return crawl(sfa.algebra, sfa.initial, successors, is_final, budget)


def concatenate(automata: list[SFA], budget: Budget) -> SFA:
    """Precondition: at least one automaton."""
    together = union(automata)
    epsilon: list[list[int]] = [[] for _ in together.edges]
    offset = 0
    for before, after in zip(automata, automata[1:]):
        entries = [state + offset + before.size() for state in after.initial]
        for state in before.final:
            epsilon[state + offset] = entries
        offset += before.size()
    final = {state + offset for state in automata[-1].final}
    return remove_epsilon(together.between(automata[0].initial, final), epsilon, budget)


def reverse(sfa: SFA) -> SFA:
    edges: list[list[tuple[Label, int]]] = [[] for _ in sfa.edges]
    for source, row in enumerate(sfa.edges):
        for label, target in row:
            edges[target].append((label, source))
    return SFA(sfa.algebra, edges, sorted(sfa.final), set(sfa.initial))


def subset_successors(sfa: SFA, states: Iterable[int]) -> list[tuple[Label, tuple[int, ...]]]:
    """Where a set of states goes, as sorted tuples under labels that partition the alphabet."""
    groups: dict[Label, list[int]] = {}
    for state in states:
        for label, target in sfa.edges[state]:
            groups.setdefault(label, []).append(target)
    targets = list(groups.values())
    return [
        (block, tuple(sorted({target for i in set_bits(mask) for target in targets[i]})))
        for block, mask in sfa.algebra.minterms(list(groups))
    ]


def determinise(sfa: SFA, budget: Budget, subsets: Numbering | None = None) -> SFA:
    """The complete deterministic automaton. `subsets` receives each state's tuple of states.

    The subset construction with local minterms (Tamm, Veanes, "Theoretical Aspects of Symbolic
    Automata").
    """

    def successors(states: tuple[int, ...]) -> list[tuple[Label, tuple[int, ...]]]:
        budget.spend(STEPS_TO_VISIT * len(states))
        return subset_successors(sfa, states)

    start = tuple(sorted(set(sfa.initial)))
    return crawl(
        sfa.algebra, [start], successors, lambda s: not sfa.final.isdisjoint(s), budget, subsets
    )


def complement(sfa: SFA, budget: Budget) -> SFA:
    dfa = determinise(sfa, budget)
    return dfa.between(dfa.initial, set(range(dfa.size())) - dfa.final)


def shortest_word(sfa: SFA, budget: Budget) -> list[Letter] | None:
    routes: dict[int, tuple[int, Label]] = dict.fromkeys(sfa.initial, (-1, None))
    queue = list(routes)
    for state in queue:
        if state in sfa.final:
            word = []
            source, label = routes[state]
            while source >= 0:
                word.append(sfa.algebra.pick(label))
                source, label = routes[source]
            return word[::-1]
        budget.spend(1 + len(sfa.edges[state]))
        for label, target in sfa.edges[state]:
            if target not in routes:
                routes[target] = (state, label)
                queue.append(target)
    return None


def word_outside(inner: SFA, outer: SFA, budget: Budget) -> list[Letter] | None:
    """A shortest word of `inner` that `outer` lacks; None if `outer` includes `inner`."""
    return shortest_word(product(inner, complement(outer, budget), budget), budget)
