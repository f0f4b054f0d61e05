from random import Random

import pytest

from strsolve.budget import Budget, OutOfSteps
from strsolve.long_arithmetic import divide, multiply


@pytest.mark.parametrize("sizes", [(0, 9), (9, 4), (70, 300_000), (400_000, 150_000)])
@pytest.mark.parametrize("signs", [(1, 1), (1, -1), (-1, 1), (-1, -1)])
def test_pieces_add_up(sizes, signs):
    left = signs[0] * Random(1).getrandbits(sizes[0])
    right = signs[1] * (Random(2).getrandbits(sizes[1]) + 1)
    is_product = multiply(left, right, Budget()) == left * right
    quotient, remainder = divide(left, right, Budget())
    is_euclidean = quotient * right + remainder == left and 0 <= remainder < abs(right)
    assert is_product
    assert is_euclidean


@pytest.mark.parametrize("operation", [multiply, divide])
def test_a_limit_takes_effect_part_way(operation):
    budget = Budget(steps=1000)
    with pytest.raises(OutOfSteps):
        operation(1 << 4_000_000, (1 << 2_000_000) - 1, budget)
    assert budget.spent < 10_000
