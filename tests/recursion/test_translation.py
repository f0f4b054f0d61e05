"""A call and the machine that replaces it have the same value on every short word."""

import itertools
from collections import Counter
from random import Random

from fuzzing.brute_force import with_definitions
from fuzzing.kinds.recursion import LETTERS, Walker, relation

from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.terms import variable
from smtlib_frontend.walk import postorder
from strsolve.base.model import Model
from strsolve.solver.engine import Engine
from strsolve.solver.rewrite.concrete import value_of
from strsolve.solver.theories.recursion.definitions import RecursiveDefinitions
from strsolve.solver.theories.recursion.translation import Translator
from strsolve.verify.evaluator.evaluate import Evaluator

X, Y = variable("x", "String"), variable("y", "String")
HEADER = "(declare-const x String) (declare-const y String) (define-fun n () Int 0)"


def words(longest):
    return ["".join(w) for n in range(longest + 1) for w in itertools.product(LETTERS, repeat=n)]


def is_translated_rightly(definition, call, inputs):
    """False if the call stays."""
    *axioms, equation = parse_assertions(f"{HEADER} {definition} (assert (= {call} {call}))")
    context = Engine().context
    definitions = RecursiveDefinitions(axioms, context.budget)
    image = Translator(definitions, context.rewriter).translated([equation])[0].args[0]
    if any(definitions.is_call(term) for term in postorder([image])):
        return False
    for x, y in inputs:
        model = Model({X: x, Y: y})
        expected = Evaluator(with_definitions(model, axioms), context.budget).value(
            equation.args[0]
        )
        assert value_of(image, model, context.languages) == expected, (definition, call, x, y)
    return True


def test_walks():
    translated = Counter()
    for seed in range(60):
        rng = Random(seed)
        walker = Walker(rng, "f", ["Bool", "Int", "String"][seed % 3])
        inputs = words(2) + ["".join(rng.choices(LETTERS + "2\0", k=5)) for _ in range(10)]
        if is_translated_rightly(walker.definition(), walker.call("x"), [(x, "") for x in inputs]):
            translated.update([walker.sort, walker.way])
    assert len(translated) == 8 and translated.total() >= 60, translated


def test_walks_that_misuse_an_accumulator_or_nest_calls():
    inputs = [(x, "") for x in [*words(1), "ab", "1a", "b1B", "aa1b"]]
    outcomes = Counter()
    for seed in range(35, 50):
        walker = Walker(Random(seed), "f", ["Int", "String"][seed % 3 // 2], is_irregular=True)
        outcomes[is_translated_rightly(walker.definition(), walker.call("x"), inputs)] += 1
    assert min(outcomes[True], outcomes[False]) >= 3, outcomes


def test_relations():
    inputs = list(itertools.product(words(2), [*words(1), "aa", "ab", "b1", "c", "2"]))
    count = sum(
        is_translated_rightly(relation(Random(s), "f"), "(f x y)", inputs) for s in range(25)
    )
    assert count >= 4


def test_a_quantifier_that_binds_no_output_is_no_lookahead():
    definition = """(define-funs-rec
        ((f ((s String) (t String)) Bool) (g ((s String) (t String)) Bool))
        ((and (= t "") (exists ((z String)) (g s t))) (= s t)))"""
    assert not is_translated_rightly(definition, "(f x y)", [])
