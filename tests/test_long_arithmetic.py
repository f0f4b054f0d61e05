from random import Random

import pytest

from smtlib_frontend.decimal import from_decimal
from strsolve.base.budget import Budget, OutOfSteps, Unsupported
from strsolve.base.long_arithmetic import (
    LongInteger,
    calculate,
    compare,
    divide,
    multiply,
    numeral_value,
)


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


def both_forms(size, sign):
    digits = "007" + "".join(Random(size).choices("0123456789", k=size))
    number = numeral_value(digits, Budget())
    return (number if sign > 0 else calculate("-", [number], Budget())), sign * from_decimal(digits)


@pytest.mark.parametrize("sizes", [(12_000, 0), (3, 12_000), (12_000, 12_000), (23_000, 11_000)])
@pytest.mark.parametrize("signs", [(1, 1), (1, -1), (-1, 1), (-1, -1)])
def test_decimal_arithmetic_agrees_with_binary(sizes, signs):
    (left, a), (right, b) = map(both_forms, sizes, signs)
    assert isinstance(left, LongInteger) or isinstance(right, LongInteger)
    assert compare(left, right) == (a > b) - (a < b)
    expected = {"+": a + b, "-": a - b, "*": a * b, "mod": a % abs(b), "abs": abs(a)}
    expected["div"] = (a - expected["mod"]) // b
    for op, value in expected.items():
        result = calculate(op, [left] if op == "abs" else [left, right], Budget())
        is_right = (result if isinstance(result, int) else result.to_int()) == value
        assert is_right, op


def test_a_long_numeral_has_residues_but_no_square_and_no_binary_form():
    number = numeral_value("9" * 3_000_000, Budget())
    assert calculate("mod", [number, 97], Budget()) == (pow(10, 3_000_000, 97) - 1) % 97
    with pytest.raises(Unsupported):
        calculate("*", [number, number], Budget())
    with pytest.raises(Unsupported):
        number.to_int()
