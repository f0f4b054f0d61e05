import random

import pytest

from strsolve.base.budget import Budget, OutOfTime
from strsolve.languages.algebra.base import mask_of
from strsolve.languages.algebra.bdd import BddManager, bottom_up

VARIABLES = 6
ROWS = range(1 << VARIABLES)
ALL = mask_of(ROWS)


def variables(manager, count):
    return [manager.node(number, manager.true, manager.false) for number in range(count)]


def test_functions_are_one_object_exactly_when_their_truth_tables_are_equal():
    manager, rng = BddManager(Budget()), random.Random(0)
    tables = {manager.true: ALL, manager.false: 0}
    for number, variable in enumerate(variables(manager, VARIABLES)):
        tables[variable] = mask_of(row for row in ROWS if row >> number & 1)
    for _ in range(400):
        (f, a), (g, b), (h, c) = rng.choices(list(tables.items()), k=3)
        number = rng.randrange(VARIABLES)
        flipped = mask_of(row for row in ROWS if a >> (row ^ 1 << number) & 1)
        for result, table in [
            (f & g, a & b),
            (f | g, a | b),
            (f ^ g, a ^ b),
            (~f, ALL ^ a),
            (manager.ite(f, g, h), a & b | ~a & c),
            (manager.exists(f, number), a | flipped),
        ]:
            assert tables.setdefault(result, table) == table
    assert len(set(tables.values())) == len(tables) > 500


def test_a_path_may_be_longer_than_the_stack_is_deep():
    manager = BddManager(Budget())
    *firsts, last = variables(manager, 60_000)
    conjunction = manager.true
    for variable in reversed(firsts):
        conjunction &= variable
    assert manager.exists(conjunction & last, last.variable) is conjunction
    assert len(bottom_up(~conjunction)) == len(firsts) + 2


def test_the_time_limit_ends_a_diagram_that_explodes():
    manager = BddManager(Budget(seconds=0))
    every, function = variables(manager, 40), manager.false
    with pytest.raises(OutOfTime):
        for one, other in zip(every[:20], every[20:]):
            function |= one & other
