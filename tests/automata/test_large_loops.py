import re
from itertools import product
from random import Random

import pytest

from strsolve.base.budget import Budget
from strsolve.languages.automata.large_loops import emptiness_search
from strsolve.languages.regex import builder
from strsolve.languages.regex.derivatives import after
from strsolve.languages.regex.python_syntax import read_pattern, unicode_regexes
from strsolve.languages.regex.search import find_word

BODIES = ["a", "[ab]", "(?:ab)", "(?:a|bc)", "(?:ab?)", "(?:ab|a)", "(?:a*b)", "(?:aa)", "(?:ba)"]
LARGE = builder.LARGE_COUNT + 1


def random_loop(rng, body):
    low = rng.choice([0, 1, 2, 4, LARGE, LARGE + 1, LARGE + 2])
    high = rng.choice([low, low + 1, max(low, LARGE), LARGE + 3, ""])
    return f"{body}{{{low},{high}}}"


@pytest.mark.parametrize("seed", range(5))
def test_merged_loops_allow_the_same_counts(seed):
    rng = Random(seed)
    for _ in range(40):
        word, tail = rng.choice(["a", "ab"]), rng.choice(["", "c", "a"])
        pieces = [
            rng.choice([f"(?:{word})", *[random_loop(rng, f"(?:{word})")] * 3]) for _ in "123"
        ]
        pattern = rng.choice(["", f"{tail}|"]).join(pieces) + tail
        regexes = unicode_regexes()
        node = read_pattern(regexes, pattern)
        for count in range(3 * LARGE + 12):
            expected = re.fullmatch(pattern, word * count + tail) is not None
            assert after(regexes, node, map(ord, tail)).nullable == expected, (pattern, count)
            node = after(regexes, node, map(ord, word))


def proved_without_a_search(regexes, root):
    search = emptiness_search(regexes, root)
    with regexes.budget.at_most(0):
        return search.run() is None
    return False


def test_the_rules_prove_only_true_inclusions():
    rng, proved = Random(0), 0

    def random_side(regexes, around):
        loop = random_loop(rng, rng.choice(BODIES))
        node = read_pattern(regexes, around.format(loop))
        other = read_pattern(regexes, random_loop(rng, rng.choice(BODIES)))
        either, both = regexes.union([node, other]), regexes.intersection([node, other])
        return rng.choice([node, node, node, either, both, regexes.difference(node, other)])

    for _ in range(250):
        regexes = unicode_regexes()
        around = rng.choice(["{}", "c{}", "c*{}c", "{}b?", "a{}", "b{}a", "(?:{}c)*"])
        root = regexes.difference(random_side(regexes, around), random_side(regexes, around))
        if root is not regexes.empty and proved_without_a_search(regexes, root):
            proved += 1
            with regexes.budget.at_most(50_000):
                assert find_word(regexes, root) is None
    assert proved > 15


def test_a_turned_loop_takes_in_just_the_copies_after_it():
    for low, high, copies in product(range(4), range(LARGE, LARGE + 4), range(3)):
        regexes = unicode_regexes()
        turned = read_pattern(regexes, f"a(ba){{1,{LARGE}}}b" + "ab" * copies)
        plain = read_pattern(regexes, f"(ab){{{low},{high}}}")
        for root in (regexes.difference(turned, plain), regexes.difference(plain, turned)):
            assert proved_without_a_search(regexes, root) == (find_word(regexes, root) is None)


@pytest.mark.parametrize(
    ("smaller", "larger"),
    [
        ("a{0,N}a{0,N}", "a{0,N0}"),
        ("a{N}", "(aa){1,N}"),
        ("a(ba){N}", "(ab){N}a"),
        ("a(ba){0,N}b", "(ab){1,N0}"),
        ("(ab){1,N}", "a(ba){0,N}b"),
        ("a{N}", "a{1,N}"),
        ("(ab){1,N}ab", "(ab){2,N0}"),
        ("[a-z]{1,N}@[a-z]{2,N}", r"\w{1,N}@\w{1,N}"),
        ("(a+b){1,N}", "[ab]{2,}"),
        ("(ab){1,N}", "[ab]{2,N0}"),
        ("[ab]*a[ab]{N}", "(a*b*)*a[a-c]{N}"),
        (".*", ".*a{0,N}"),
    ],
)
def test_the_work_does_not_depend_on_the_bound(smaller, larger):
    regexes = unicode_regexes(Budget(steps=10_000))
    sides = [read_pattern(regexes, side.replace("N", "1000000")) for side in (smaller, larger)]
    assert emptiness_search(regexes, regexes.difference(*sides)).run() is None
