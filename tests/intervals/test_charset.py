import random

from intervals.charset import from_ranges, span
from intervals.minterms import minterms

POINTS = range(-1, 30)


def random_set(rng):
    starts = [rng.randrange(20) for _ in range(rng.randrange(4))]
    ranges = [(low, low + rng.randint(-1, 6)) for low in starts]
    return from_ranges(ranges), {p for low, high in ranges for p in range(low, high + 1)}


def members(charset):
    return {point for point in POINTS if point in charset}


def test_large_sets_combine_as_small_ones_do():
    rng = random.Random(2)
    for _ in range(200):
        xs, ys = [set(rng.sample(range(200), rng.choice([0, 3, 60, 100, 190]))) for _ in range(2)]
        a, b = [from_ranges([(point, point) for point in points]) for points in (xs, ys)]
        for result, expected in [(a & b, xs & ys), (a | b, xs | ys), (a - b, xs - ys)]:
            assert result == from_ranges([(point, point) for point in expected])


def test_operations_agree_with_python_sets_and_are_canonical():
    rng = random.Random(1)
    for _ in range(1000):
        (a, xs), (b, ys) = random_set(rng), random_set(rng)
        for result, expected in [(a, xs), (a & b, xs & ys), (a | b, xs | ys), (a - b, xs - ys)]:
            assert members(result) == expected
            assert result == from_ranges((p, p) for p in expected)
            assert [result.nth(i) for i in range(len(result))] == sorted(expected)
            assert bool(result) == bool(expected)


def test_minterms_group_the_points_by_the_sets_that_hold_them():
    rng = random.Random(2)
    for _ in range(300):
        sets = [random_set(rng) for _ in range(rng.randrange(5))]
        expected = {}
        for point in range(2, 23):
            mask = sum(1 << i for i, (_, points) in enumerate(sets) if point in points)
            expected.setdefault(mask, set()).add(point)
        blocks = minterms([charset for charset, _ in sets], span(2, 22))
        assert [(mask, members(block)) for block, mask in blocks] == list(expected.items())
