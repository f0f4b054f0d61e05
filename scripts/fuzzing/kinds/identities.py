"""That two small terms differ, where they agree on some sample values: often an identity."""

from __future__ import annotations

from random import Random

from smtlib_frontend.parser import parse_term
from smtlib_frontend.terms import variable
from strsolve.base.budget import Budget
from strsolve.base.model import Model, Value
from strsolve.verify.evaluator.evaluate import evaluate

_X, _Y, _Z = variable("x", "String"), variable("y", "String"), variable("z", "Int")
_WORDS = ["", "", "A", "B", "AA", "AB", "BA", "ABA"]
_PRODUCTIONS = {
    "S": {
        "str.++ S S": 2,
        "str.replace S S S": 5,
        "str.at S I": 1,
        "str.substr S I I": 3,
        "str.from_int I": 1,
    },
    "I": {"str.len S": 1, "str.indexof S S I": 4, "+ I I": 1, "- I I": 1, "str.to_int S": 1},
    "B": {"= S S": 1, "str.prefixof S S": 1, "str.suffixof S S": 1, "str.contains S S": 1},
}
_LEAVES = {"S": ["x", "x", "y", '""', '"A"', '"B"'], "I": ["z", "0", "1"]}


def generate(rng: Random) -> str:
    models = [
        Model({_X: rng.choice(_WORDS), _Y: rng.choice(_WORDS), _Z: rng.randint(-1, 2)})
        for _ in range(10)
    ]
    sort = rng.choice("SSSIB")
    seen: dict[tuple[Value, ...], str] = {}
    while True:
        text = _term(rng, sort, 2)
        term = parse_term(text, [_X, _Y, _Z])
        values = tuple(evaluate([term], model, Budget())[0] for model in models)
        if len(set(values)) > 1 and seen.setdefault(values, text) != text:
            declarations = "".join(f"(declare-fun {v.text} () {v.sort})\n" for v in (_X, _Y, _Z))
            return f"{declarations}(assert (not (= {seen[values]} {text})))\n"


def _term(rng: Random, sort: str, depth: int) -> str:
    if depth == 0 or (depth == 1 and rng.random() < 0.55):
        return rng.choice(_LEAVES[sort])
    productions = _PRODUCTIONS[sort]
    op, *sorts = rng.choices(list(productions), list(productions.values()))[0].split()
    return f"({op} {' '.join(_term(rng, argument, depth - 1) for argument in sorts)})"
