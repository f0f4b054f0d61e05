"""The assignment that follows a log agrees with the checker, and repairs need no search by z3."""

from pathlib import Path
from random import Random

import pytest

from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.walk import variables
from strsolve.base.budget import Budget
from strsolve.base.log import Assertion
from strsolve.base.model import Model
from strsolve.languages.regex.languages import Languages
from strsolve.solver.dialogue.repair import Follower, Repair
from strsolve.verify.evaluator.evaluate import evaluate

VALUES = {"String": ["", "a", "b", "ab", "0", "1"], "Int": [-1, 0, 1, 2], "Bool": [False, True]}


def repaired(log, follower, model):
    """Whether there is a repair. If so, the checker agrees with it."""
    changes = Repair(follower.state, {}, {}).run({})
    if changes:
        mended = Model({**model.values, **changes})
        assert all(evaluate([each.formula for each in log], mended, Budget()))
    return bool(changes)


def test_against_the_checker(monkeypatch):
    monkeypatch.syspath_prepend(str(Path(__file__).parents[2] / "scripts"))
    from fuzzing.grammar import Grammar

    rng, repairs = Random(1), 0
    for _ in range(30):
        grammar = Grammar(rng)
        texts = [grammar.term("B", 3) for _ in range(8)] + ["(= (g (f s0)) (div i0 0))"]
        formulas = parse_assertions(grammar.script(texts))
        log, model, languages = [], Model(), Languages(Budget())
        follower = Follower(log, model, languages)
        for _ in range(15):
            if log and rng.random() < 0.4:
                log.pop()
            elif (formula := rng.choice(formulas)) not in [each.formula for each in log]:
                log.append(Assertion(len(log) + 1, formula))
            variable = rng.choice(variables(formulas))
            model.values[variable] = rng.choice(VALUES[variable.sort])
            follower.note([variable])
            follower.catch_up(languages)
            repairs += repaired(log, follower, model)
            stack = [each.formula for each in log]
            truths = evaluate(stack, model, Budget())
            assert set(follower.state.violated) == {f for f, t in zip(stack, truths) if not t}
    assert repairs > 50


@pytest.mark.parametrize(
    "text",
    [
        "(< 7 n)",
        "(>= (- 3 n) 9)",
        "(> (- n) 5)",
        "(distinct n 0)",
        "(xor b (> n 0))",
        "(=> true b)",
    ],
)
def test_operators_that_the_rewriter_would_remove(text):
    (formula,) = parse_assertions(f"(declare-const n Int)(declare-const b Bool)(assert {text})")
    log, model, languages = [Assertion(0, formula)], Model(), Languages(Budget())
    follower = Follower(log, model, languages)
    follower.catch_up(languages)
    assert repaired(log, follower, model)
