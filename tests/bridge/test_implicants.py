import itertools
from random import Random

from smtlib_frontend.build import atom_of
from smtlib_frontend.parser import parse_term
from smtlib_frontend.terms import make, variable
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.bridge.implicants import Implicant
from strsolve.verify.evaluator.evaluate import evaluate

FLAGS = P, Q, R, S = [variable(name, "Bool") for name in "pqrs"]
ARITIES = {"not": 1, "and": 3, "or": 3, "=>": 2, "xor": 2, "=": 2, "ite": 3}


def random_formula(rng, depth):
    if not depth or rng.random() < 0.2:
        return rng.choice(FLAGS)
    op = rng.choice([*ARITIES, "and", "or"])
    return make(op, *[random_formula(rng, depth - 1) for _ in range(ARITIES[op])])


def truth_in(values):
    return lambda formula: evaluate([formula], Model(values), Budget())[0]


def test_the_literals_fix_the_value_of_the_formula():
    models = [truth_in(dict(zip(FLAGS, row))) for row in itertools.product([False, True], repeat=4)]
    rng, left_out = Random(0), 0
    for _ in range(100):
        formula, holds = random_formula(rng, 3), rng.choice(models)
        implicant = Implicant(holds, Budget())
        implicant.justify([formula])
        literals = implicant.literals()
        agreeing = [model for model in models if all(map(model, literals))]
        assert holds in agreeing
        assert {model(formula) for model in agreeing} == {holds(formula)}
        left_out += len(FLAGS) - len(literals)
    assert left_out > 100


def test_follows_the_branch_taken_inside_an_atom():
    atom = parse_term('(= "a" (ite p (ite q "a" "b") (ite r "a" "c")))', FLAGS)
    implicant = Implicant(truth_in({P: False, Q: True, R: True}), Budget())
    implicant.justify([atom])
    assert set(implicant.literals()) == {atom, make("not", P), R}


def test_prefers_an_operand_that_is_relevant():
    holds = truth_in(dict.fromkeys(FLAGS, True))
    implicant = Implicant(holds, Budget())
    implicant.justify([Q, make("or", P, Q)])
    assert [atom_of(literal) for literal in implicant.literals()] == [Q]
