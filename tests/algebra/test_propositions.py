import random
from itertools import combinations

from strsolve.base.budget import Budget
from strsolve.languages.algebra.propositions import Propositions, cubes

LETTERS = [frozenset(members) for size in range(4) for members in combinations(range(3), size)]


def test_operations_agree_with_sets_of_letters():
    algebra, rng = Propositions(Budget()), random.Random(0)
    pool = [(algebra.variable(n), {letter for letter in LETTERS if n in letter}) for n in range(3)]
    for _ in range(60):
        (left, lefts), (right, rights) = rng.choices(pool, k=2)
        pool += [
            (algebra.meet(left, right), lefts & rights),
            (algebra.join(left, right), lefts | rights),
            (algebra.difference(left, right), lefts - rights),
            (~left, set(LETTERS) - lefts),
            (algebra.forget(left, 1), lefts | {letter ^ {1} for letter in lefts}),
        ]
    for label, members in pool:
        assert {letter for letter in LETTERS if algebra.contains(label, letter)} == members
        assert algebra.is_empty(label) == (not members)
        assert not members or algebra.pick(label) in members
        assert sum(2 ** (3 - len(cube)) for cube in cubes(label)) == len(members)
