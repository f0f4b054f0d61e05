from random import Random

from strsolve.base.budget import Budget
from strsolve.languages.automata.operations import closure, strong_components


def test_components_are_the_mutually_reachable_nodes_with_sources_first():
    rng = Random(0)
    for _ in range(300):
        nodes = range(rng.randint(1, 8))
        successors = [rng.choices(nodes, k=rng.randint(0, 2)) for _ in nodes]
        starts = rng.choices(nodes, k=rng.randint(1, 3))
        components = strong_components(starts, successors, Budget())
        place = {node: index for index, component in enumerate(components) for node in component}
        assert sorted(sum(components, [])) == sorted(closure(starts, successors))
        for node in place:
            for later in closure([node], successors):
                assert place[node] <= place[later]
                assert (place[node] == place[later]) == (node in closure([later], successors))
