"""A search for a small model that uses only the independent evaluator."""

from __future__ import annotations

import itertools
import math
from random import Random

from smtlib_frontend.symbols import Function
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.base.budget import Budget, Unsupported
from strsolve.base.model import Model, Value
from strsolve.verify.evaluator.evaluate import evaluate

_MAX_ASSIGNMENTS = 300


def small_model(assertions: list[Term]) -> Model | None:
    """Tries every assignment of small values, or a seeded sample if there are too many."""
    subterms = postorder(assertions)
    literals = [term.text for term in subterms if term.op == "string"]
    letters = list(dict.fromkeys("".join(literals) + "ab"))[:3]
    words = ["".join(w) for size in range(4) for w in itertools.product(letters, repeat=size)]
    numerals = [term.number for term in subterms if term.op == "int"]
    values: dict[str, list[Value]] = {
        "String": list(dict.fromkeys([*words[:13], *literals, "0", "7", *words[13:]])),
        "Int": list(dict.fromkeys([0, 1, -1, 2, 3, -2, *numerals, *[n + 1 for n in numerals]])),
        "Bool": [False, True],
    }
    variables = [term for term in subterms if term.op == "var" and term.sort in values]
    variables = [variable for variable in variables if not variable.number]
    domains = [values[variable.sort] for variable in variables]
    if math.prod(map(len, domains)) <= _MAX_ASSIGNMENTS:
        assignments = [list(row) for row in itertools.product(*domains)]
    else:
        rng = Random(0)
        assignments = [
            [domain[int(len(domain) * rng.random() ** 2)] for domain in domains]
            for _ in range(_MAX_ASSIGNMENTS)
        ]
    models = (Model(dict(zip(variables, row))) for row in assignments)
    return next((model for model in models if satisfies(model, assertions)), None)


def with_definitions(model: Model, assertions: list[Term]) -> Model:
    """The model in which recursive functions mean what they are defined to."""
    model = model.copy()
    for call, body in [each.args for each in assertions if each.op == "define-rec"]:
        model.definitions[call.text] = Function(list(call.args), body)
    return model


def satisfies(model: Model, assertions: list[Term]) -> bool:
    model = with_definitions(model, assertions)
    try:
        return all(evaluate([assertion], model, Budget())[0] is True for assertion in assertions)
    except Unsupported:
        return False
