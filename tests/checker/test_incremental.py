"""The watched model agrees with a fresh evaluator after every change."""

from pathlib import Path
from random import Random

from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.trail import Trail
from smtlib_frontend.walk import variables
from strsolve.base.budget import Budget
from strsolve.base.model import DIV_BY_ZERO, Model
from strsolve.verify.evaluator.evaluate import evaluate
from strsolve.verify.evaluator.incremental import WatchedModel

VALUES = {"String": ["", "a", "b", "ab", "0", "1"], "Int": [-1, 0, 1, 2], "Bool": [False, True]}


def test_against_a_fresh_evaluator(monkeypatch):
    monkeypatch.syspath_prepend(str(Path(__file__).parents[2] / "scripts"))
    from fuzzing.grammar import Grammar

    rng, outcomes = Random(1), set()
    for _ in range(40):
        grammar = Grammar(rng)
        texts = [grammar.term("B", 3) for _ in range(8)] + ["(= (g (f s0)) (div i0 0))"]
        formulas = parse_assertions(grammar.script(texts))
        watched, stack, trail = WatchedModel(Budget(), None), [], Trail()
        for _ in range(40):
            if stack and rng.random() < 0.3:
                trail.pop_to(trail.level - 1)
            elif rng.random() < 0.5 and (formula := rng.choice(formulas)) not in stack:
                trail.level += 1
                trail.append(stack, formula)
                watched.push(formula, trail)
            variable = rng.choice(variables(formulas))
            changes = Model({variable: rng.choice(VALUES[variable.sort])})
            name, domain, result = rng.choice(
                [("f", "String", "String"), ("g", "String", "Int"), (DIV_BY_ZERO, "Int", "Int")]
            )
            changes.functions[name] = {(rng.choice(VALUES[domain]),): rng.choice(VALUES[result])}
            watched.update(changes)
            truths = evaluate(stack, watched.snapshot(), Budget())
            assert set(watched.violated()) == {f for f, holds in zip(stack, truths) if not holds}
            outcomes.update(truths)
    assert outcomes == {False, True}
