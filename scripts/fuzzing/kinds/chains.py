"""Comparisons of transducer chains over one or two inputs: sanitizers and Post correspondence.

Half of the formulas are made true of a chosen input, and say so.
"""

from __future__ import annotations

from random import Random

from smtlib_frontend.parser import parse_term
from smtlib_frontend.terms import variable
from strsolve.base.budget import Budget
from strsolve.base.model import Model, Value
from strsolve.verify.evaluator.evaluate import evaluate

_INPUTS = [variable("x", "String"), variable("y", "String")]


def generate(rng: Random) -> str:
    is_planted = rng.random() < 0.5
    build = rng.choice([_correspondence, _sanitizers, _sanitizers, _two_inputs])
    assertions = build(rng, is_planted)
    lines = ["; planted"] * is_planted + ["(declare-fun x () String)", "(declare-fun y () String)"]
    return "".join(f"{line}\n" for line in lines + [f"(assert {a})" for a in assertions])


def _correspondence(rng: Random, is_planted: bool) -> list[str]:
    """Planted tiles are cut at random from one text, in the order of a chosen solution."""
    names = "2345"[: rng.randint(2, 4)]
    while True:
        tops, bottoms = ([_word(rng, "01", 1, 3) for _ in names] for _ in range(2))
        if not is_planted:
            break
        order = rng.choices(range(len(names) - 1), k=rng.randint(1, 6))
        place = rng.randint(0, len(order))
        top = "".join(tops[i] for i in [*order[:place], -1, *order[place:]])
        before, after = (
            "".join(bottoms[i] for i in part) for part in (order[:place], order[place:])
        )
        if top.startswith(before) and top[len(before) :].endswith(after):
            bottoms[-1] = top[len(before) : len(top) - len(after)]
            break
    sides = ["x", "x"]
    for name, *tile in zip(names, tops, bottoms):
        sides = [f'(str.replace_all {side} "{name}" "{text}")' for side, text in zip(sides, tile)]
    return [f"(= {sides[0]} {sides[1]})", f'(str.in_re x (re.+ (re.range "2" "{names[-1]}")))']


def _sanitizers(rng: Random, is_planted: bool) -> list[str]:
    letters = rng.choice(["ab", "ab", "abc", "aAb"])
    text = _word(rng, letters, 0, 9)
    links = [_link(rng, letters) for _ in range(rng.randint(1, 3))]
    chain = _chain(links)
    others = [
        "x",
        _chain(links + links),
        _chain(rng.sample(links, len(links))),
        _chain([*links[1:], _link(rng, letters)]),
        _chain([_link(rng, letters), *links]),
    ]
    atoms = [f"(= {chain} {other})" for other in rng.sample(others, rng.choice([1, 1, 2]))]
    for subject in rng.choices(["x", "x", chain, rng.choice(others)], k=rng.randint(0, 3)):
        size = len(str(_value(subject, text)))
        options = [
            f"(str.in_re {subject} (re.* {_regex(rng, letters)}))",
            f'(str.contains {subject} "{_word(rng, letters, 1, 3)}")',
            f"(= (str.len {subject}) {size})",
            f"(< (+ (str.len x) {rng.randint(0, 3)}) (str.len {chain}))",
            f"(= (mod (str.len {subject}) 3) {size % 3})",
        ]
        atoms.append(rng.choice(options))
    signs = [_value(atom, text) if is_planted else rng.random() < 0.6 for atom in atoms]
    return [atom if sign else f"(not {atom})" for atom, sign in zip(atoms, signs)]


def _two_inputs(rng: Random, is_planted: bool) -> list[str]:
    """Injectivity, distribution over concatenation, and agreement on pairs of inputs."""
    letters = rng.choice(["ab", "ab", "abc", "aAb"])
    links = [_link(rng, letters) for _ in range(rng.randint(1, 2))]
    others = rng.choice([links, links, [_link(rng, letters)]])
    of_x, of_y = _chain(links), _chain(others, "y")
    pair = rng.choice(["(str.++ x y)", "(str.++ y x)", f'(str.++ x "{letters[0]}" y)'])
    atoms = rng.choice(
        [
            [f"(= {of_x} {of_y})", "(not (= x y))"],
            [f"(= {of_x} {of_y})", f"(= {_chain(others)} {_chain([_link(rng, letters)], 'y')})"],
            [f"(= {of_x} {of_y})", f"(< (+ (str.len x) {rng.randint(0, 2)}) (str.len y))"],
            [f"(= {_chain(links, pair)} (str.++ {of_x} {of_y}))"],
            [f"(= {_chain(links, pair)} {rng.choice([of_x, of_y, 'y'])})"],
        ]
    )
    for subject in rng.choices(["x", "y", of_x, of_y], k=rng.randint(0, 2)):
        options = [
            f"(str.in_re {subject} (re.* {_regex(rng, letters)}))",
            f'(str.contains {subject} "{_word(rng, letters, 1, 2)}")',
            f"(= (str.len {subject}) {rng.randint(1, 4)})",
        ]
        atoms.append(rng.choice(options))
    if not is_planted:
        return [atom if rng.random() < 0.8 else f"(not {atom})" for atom in atoms]
    pairs = [[_word(rng, letters, 0, 4), _word(rng, letters, 0, 4)] for _ in range(20)]
    texts = max(pairs, key=lambda texts: [_value(atom, *texts) for atom in atoms[:2]])
    return [atom if _value(atom, *texts) else f"(not {atom})" for atom in atoms]


def _link(rng: Random, letters: str) -> str:
    """A term with {} for its argument."""
    pattern, replacement = _word(rng, letters, 1, 3), _word(rng, letters, 0, 3)
    options = [f'(str.replace_all {{}} "{pattern}" "{replacement}")'] * 5 + [
        f'(str.replace {{}} "{pattern}" "{replacement}")',
        f'(str.replace_re {{}} {_regex(rng, letters)} "{replacement}")',
        f'(str.replace_re_all {{}} {_regex(rng, letters)} "{replacement}")',
        f'(str.++ "{replacement}" {{}} "{_word(rng, letters, 0, 1)}")',
    ]
    return rng.choice(options + ["(str.to_lower {})", "(str.to_upper {})"] * ("A" in letters))


def _chain(links: list[str], term: str = "x") -> str:
    for link in links:
        term = link.format(term)
    return term


def _regex(rng: Random, letters: str) -> str:
    one, two = (f'(str.to_re "{_word(rng, letters, 1, 2)}")' for _ in range(2))
    return rng.choice(
        [
            f"(re.union {one} {two})",
            f"(re.++ {one} (re.* {two}) {one})",
            f"(re.++ {one} re.allchar)",
            f"(re.++ {one} re.all {two})",
        ]
    )


def _word(rng: Random, letters: str, shortest: int, longest: int) -> str:
    return "".join(rng.choices(letters, k=rng.randint(shortest, longest)))


def _value(term: str, *texts: str) -> Value:
    return evaluate([parse_term(term, _INPUTS)], Model(dict(zip(_INPUTS, texts))), Budget())[0]
