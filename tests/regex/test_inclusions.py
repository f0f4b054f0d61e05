from random import Random

from strsolve.languages.regex.derivatives import after
from strsolve.languages.regex.inclusions import inclusions
from strsolve.languages.regex.python_syntax import read_pattern, unicode_regexes
from tests.support.alternating import words

PATTERNS = ["a.*", ".*b", ".*c.*", "(..)*", "a*|b*", "(?s).*", "(?s).{2}"]


def test_the_differences_make_up_the_regex():
    regexes, rng = unicode_regexes(), Random(0)
    leaves = [read_pattern(regexes, pattern) for pattern in PATTERNS]

    def combination(depth):
        if depth == 0:
            return rng.choice(leaves)
        parts = [combination(rng.randrange(depth)) for _ in range(rng.randint(2, 3))]
        node = rng.choice([regexes.union, regexes.intersection])(parts)
        return regexes.complement(node) if rng.random() < 0.5 else node

    for _ in range(200):
        root = combination(5)
        rebuilt = regexes.union([regexes.difference(*pair) for pair in inclusions(regexes, root)])
        for word in words(3):
            assert after(regexes, rebuilt, word).nullable == after(regexes, root, word).nullable


def test_a_negated_equivalence_is_two_inclusions():
    regexes = unicode_regexes()
    left, right = (read_pattern(regexes, pattern) for pattern in PATTERNS[:2])
    neither = regexes.intersection([regexes.complement(left), regexes.complement(right)])
    agree = regexes.union([regexes.intersection([left, right]), neither])
    assert set(inclusions(regexes, regexes.complement(agree))) == {(left, right), (right, left)}
