"""Many assertions over every operator, each negated if need be to fit one hidden model."""

from __future__ import annotations

from random import Random

from fuzzing.grammar import Grammar
from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.walk import variables
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.verify.evaluator.evaluate import evaluate


def generate(rng: Random) -> str:
    grammar = Grammar(rng)
    for _ in range(rng.randint(0, 4)):
        grammar.declare(rng.choice("SSSIB"))
    texts = [grammar.term("B", rng.randint(1, 3)) for _ in range(rng.randint(3, 12))]
    terms = parse_assertions(grammar.script(texts))
    model = Model()
    for variable in variables(terms):
        if variable.sort == "String":
            model.values[variable] = "".join(
                grammar.literal()[1:-1] for _ in range(rng.randint(1, 2))
            )
        else:
            model.values[variable] = (
                rng.randint(-1, 4) if variable.sort == "Int" else rng.random() < 0.5
            )
    truths = evaluate(terms, model, Budget())
    fitted = [text if truth else f"(not {text})" for text, truth in zip(texts, truths, strict=True)]
    return "; planted\n" + grammar.script(fitted)
