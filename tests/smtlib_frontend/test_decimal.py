import random

import pytest

from smtlib_frontend.decimal import from_decimal, to_decimal


@pytest.mark.parametrize("size", [1, 600, 601, 4301, 49_999, 60_001])
def test_numerals_of_any_size_convert_both_ways(size):
    digits = "7" + "".join(random.Random(size).choices("0000123456789", k=size - 1))
    assert from_decimal("1" + "0" * size) == 10**size
    for text in (digits, "-" + digits, "1" + "0" * size):
        assert to_decimal(from_decimal(text)) == text
