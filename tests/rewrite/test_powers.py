from itertools import product
from random import Random

from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.terms import FALSE, variable
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.languages.regex.languages import Languages
from strsolve.solver.rewrite.conjunction import Conjunction, Refuted
from strsolve.solver.rewrite.powers import compare_powers_by_length
from strsolve.solver.rewrite.preprocess import reduce
from strsolve.solver.rewrite.rewriter import Rewriter
from strsolve.solver.rewrite.survey import Survey
from strsolve.verify.evaluator.evaluate import evaluate

DECLARATIONS = "(declare-const x String) (declare-const y String)"
WORDS = ["ab", "ab", "ab", "ab", "abab", "ba", "a"]


def random_problem(rng):
    def side():
        return f"(str.++ x {' '.join(rng.sample(['x', 'y', 'y', literal()], 2))})"

    def literal():
        return f'"{rng.choice(WORDS)}"'

    def regex():
        star = f"(re.* (str.to_re {literal()}))"
        return rng.choice([star, star, f"(re.union {star} (str.to_re {literal()}))"])

    atom = (
        f"({rng.choice(['=', 'str.contains', 'str.prefixof', 'str.suffixof'])} {side()} {side()})"
    )
    parts = [f"(str.in_re x {regex()})", f"(str.in_re y {regex()})", f"(not {atom})"]
    return parse_assertions(DECLARATIONS + "".join(f"(assert {part})" for part in parts))


def test_the_same_values_satisfy_the_result():
    fired = 0
    values = sorted({word * times for word in WORDS for times in range(3)})
    for seed in range(150):
        assertions = random_problem(Random(seed))
        conjunction = Conjunction(Rewriter(Languages()))
        try:
            conjunction.fill(assertions)
            if conjunction.trail:
                continue
            if not compare_powers_by_length(
                conjunction, Survey(conjunction.assertions(), Budget())
            ):
                continue
            result = conjunction.assertions()
        except Refuted:
            result = [FALSE]
        fired += 1
        for pair in product(values, repeat=2) if not conjunction.trail else []:
            model = Model({variable(name, "String"): value for name, value in zip("xy", pair)})
            truths = [all(evaluate(side, model, Budget())) for side in (assertions, result)]
            assert truths[0] == truths[1], (seed, pair)
    assert fired > 50


def test_powers_of_one_word_commute():
    text = (
        '(assert (str.in_re x (re.* (str.to_re "ab"))))'
        '(assert (str.in_re y (re.+ (str.to_re "abab"))))'
        '(assert (distinct (str.++ x "ab" y x) (str.++ y x x "ab")))'
    )
    assertions = parse_assertions(DECLARATIONS + text)
    assert reduce(assertions, Rewriter(Languages())).assertions == [FALSE]
