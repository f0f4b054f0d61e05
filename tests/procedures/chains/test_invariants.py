"""Invariants and dead factors against the runs that a plain search finds."""

from collections import Counter
from random import Random
from types import SimpleNamespace

from strsolve.base.budget import Budget
from strsolve.solver.procedures.chains.dead_factors import DeadFactors
from strsolve.solver.procedures.chains.invariants import DelayInvariant
from strsolve.solver.procedures.chains.multitrack import END, START

EQUATION = SimpleNamespace(left=0, right=1)


def word(rng, shortest):
    return "".join(rng.choices("ab", [3, 1], k=rng.randint(shortest, 4)))


def random_machine(rng):
    """Either tiles, or a few states whose edges may write nothing."""
    if rng.random() < 0.5:
        tiles = [(word(rng, 1), word(rng, 1)) for _ in range(3)]
        row = [("", tile, 2) for tile in tiles if tile[0] != tile[1]]
        return [row, [], [*row, ("", ("", ""), END)]]
    rows = [
        [("", (word(rng, 0), word(rng, 0)), rng.choice([2, 2, 3, 3, END])) for _ in range(3)]
        for _ in range(4)
    ]
    return [rows[0], [], *rows[2:]]


def planted_machine(rng):
    """A long run that ends level: one word, cut in two ways. Its edges can be mixed too."""
    text, size = "".join(word(rng, 1) for _ in range(8)), rng.randint(3, 9)
    cuts = [[0, *sorted(rng.choices(range(len(text)), k=size)), len(text)] for _ in range(2)]
    row = [("", tuple(text[at[i] : at[i + 1]] for at in cuts), 2) for i in range(size + 1)]
    row = [edge for edge in row if edge[1] != ("", "")]
    return [row[:1], [], [*row[1:-1], ("", row[-1][1], END)]] if len(row) > 1 else [[], []]


def delays_on_a_level_run(machine, most=400):
    paths = {(START, "", ""): []}
    queue = list(paths)
    for state, left, right in queue:
        for _, (more_left, more_right), target in machine[state]:
            one, two = left + more_left, right + more_right
            common = min(len(one), len(two))
            after = target, one[common:], two[common:]
            if one[:common] == two[:common] and after not in paths and len(paths) < most:
                paths[after] = [*paths[state, left, right], after[1:]]
                queue.append(after)
    return paths.get((END, "", ""))


def is_refuted(machine, width, budget):
    invariant = DelayInvariant(machine, EQUATION, width, budget)
    while not invariant.lets_a_run_end and not invariant.is_closed():
        # Few steps at a time, since it must go on rightly after being cut short.
        for steps in (7, 10**9):
            with budget.at_most(steps):
                invariant.advance()
                break
    return invariant.is_closed()


def test_no_invariant_excludes_a_run_that_exists():
    outcomes = Counter()
    for seed in range(500):
        rng = Random(seed)
        machine = planted_machine(rng) if seed % 2 else random_machine(rng)
        has_run = delays_on_a_level_run(machine) is not None
        outcomes[has_run, is_refuted(machine, rng.randint(1, 4), Budget())] += 1
    assert outcomes[True, True] == 0
    assert outcomes[True, False] > 130 and outcomes[False, True] > 130


def test_no_delay_of_a_level_run_has_a_dead_factor():
    dead_words = 0
    for seed in range(200):
        rng = Random(seed)
        machine = planted_machine(rng)
        edges = [[(*outputs, target) for _, outputs, target in row] for row in machine]
        dead = DeadFactors(edges, rng.randint(1, 5), Budget())
        dead_words += dead.occur_in(word(rng, 4) + word(rng, 4))
        for left, _ in delays_on_a_level_run(machine) or []:
            assert not dead.occur_in(left), seed
    assert dead_words > 15


def test_delays_that_grow_for_ever():
    """The delay can be (ab)^n for every n, so no search over single delays ends."""
    tiles = [("bbbb", "baa"), ("abab", "ba"), ("ab", "abab")]
    row = [("", tile, 2) for tile in tiles]
    assert is_refuted([row, [], [*row, ("", ("", ""), END)]], 4, Budget())
