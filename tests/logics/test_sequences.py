import random
from functools import cache

from strsolve.languages.regex.derivatives import after
from strsolve.logics.temporal_parser import BOOLEAN
from strsolve.logics.trace_semantics import holds_on_finite_trace
from tests.support.logic_formulas import random_sere
from tests.support.temporal import Temporal, traces


def matcher(sequences):
    """The definitions of PSL's operators, on tuples of letters."""

    @cache
    def repeats(body, word, low, high, overlap):
        if low == 0 and len(word) == overlap:
            return True
        return high != 0 and any(
            matches(body, word[:cut])
            and repeats(body, word[cut - overlap :], max(0, low - 1), max(-1, high - 1), overlap)
            for cut in range(overlap + (low == 0), len(word) + 1)
        )

    @cache
    def matches(tree, word):
        op, args, cuts = tree.op, tree.args, range(len(word) + 1)
        if tree.sort == BOOLEAN:
            return len(word) == 1 and holds_on_finite_trace(tree, list(word), sequences)
        if op in ("or", "and"):
            return (any if op == "or" else all)(matches(arg, word) for arg in args)
        if op == ";":
            ends = {0}
            for arg in args:
                ends = {j for i in ends for j in cuts[i:] if matches(arg, word[i:j])}
            return len(word) in ends
        if op == ":":
            return any(
                matches(args[0], word[:i]) and matches(args[1], word[i - 1 :]) for i in cuts[1:]
            )
        if op == "&":
            orders = args, args[::-1]
            return any(matches(r, word) and matches(s, word[:i]) for r, s in orders for i in cuts)
        if op == "complement":
            return not matches(args[0], word)
        if op == "first_match":
            return [i for i in cuts if matches(args[0], word[:i])] == [len(word)]
        return repeats(args[0], word, *tree.value, int(op == "fusion_repeat"))

    return matches


def test_regexes_against_the_definitions():
    words, logic = [tuple(trace) for trace in traces(4, shortest=0)], Temporal()
    for seed in range(150):
        rng = random.Random(seed)
        text = f"{{{rng.choice(['', '', '~'])}{{{random_sere(rng, 2 + seed % 4, 'ab')}}}}}"
        (tree,) = logic.parse(text).args
        regex, matches = logic.sequences.regex(tree), matcher(logic.sequences)
        for word in words[:5] + rng.sample(words, 20):
            assert after(logic.sequences.regexes, regex, word).nullable == matches(tree, word), text
