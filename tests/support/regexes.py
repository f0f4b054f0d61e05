"""Random regexes and automata over a, b and c, with their words up to a length by brute force."""

import itertools

from intervals.charset import from_ranges
from strsolve.base.budget import Budget
from strsolve.languages.algebra.characters import CHARS, codes_of
from strsolve.languages.automata.sfa import SFA
from strsolve.languages.automata.sft import outputs_from
from strsolve.languages.regex.node import UNBOUNDED

LONGEST = 4
WORDS = ["".join(w) for n in range(LONGEST + 1) for w in itertools.product("abc", repeat=n)]


def chars(text):
    return from_ranges((ord(char), ord(char)) for char in text)


def concatenation(left, right):
    return {u + v for u in left for v in right if len(u + v) <= LONGEST}


def random_regex(rng, languages, depth=3):
    """A node, and those of WORDS that it should match."""
    if depth == 0:
        letters = rng.choice(["a", "b", "c", "ab", "bc", "a", "b"])
        return rng.choice(
            [(languages.letter(chars(letters)), set(letters))] * 3
            + [(languages.word(letters), {letters})] * 2
            + [(languages.any_letter, set("abc")), (languages.everything, set(WORDS))]
            + [rng.choice([(languages.epsilon, {""}), (languages.empty, set())])]
        )
    left, lefts = random_regex(rng, languages, depth - 1)
    right, rights = random_regex(rng, languages, rng.randrange(depth))
    kind = rng.choice(["concat", "concat", "union", "union", "inter", "not", "loop", "loop"])
    if kind == "concat":
        return languages.concat(left, right), concatenation(lefts, rights)
    if kind == "union":
        return languages.union([left, right]), lefts | rights
    if kind == "inter":
        return languages.intersection([left, right]), lefts & rights
    if kind == "not":
        return languages.complement(left), set(WORDS) - lefts
    low, high = rng.choice([0, 0, 1, 2, 3]), rng.choice([UNBOUNDED, UNBOUNDED, 0, 1, 2, 3])
    words, power = set(), {""}
    for count in range((low + LONGEST if high == UNBOUNDED else high) + 1):
        words |= power if count >= low else set()
        power = concatenation(power, lefts)
    return languages.loop(left, low, high), words


def random_sfa(rng, most_states=5):
    states = range(rng.randint(1, most_states))
    edges = [
        [
            (chars(rng.choice(["a", "b", "c", "ab", "abc"])), rng.choice(states))
            for _ in range(rng.randint(0, 3))
        ]
        for _ in states
    ]
    initial = sorted({0, rng.choice(states)})
    return SFA(CHARS, edges, initial, {state for state in states if rng.random() < 0.4})


def words_of(sfa):
    return {word for word in WORDS if sfa.accepts(codes_of(word))}


def outputs(sft, word):
    codes = tuple(map(ord, word))
    found = [output for q in sft.initial for output in outputs_from(sft, q, codes, Budget())]
    return ["".join(map(chr, output)) for output in found]
