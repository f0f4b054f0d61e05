import itertools
import random

from smtlib_frontend.parser import parse_assertions
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.languages.regex.atoms import membership, through_slices
from strsolve.languages.regex.languages import Languages
from strsolve.verify.evaluator.evaluate import evaluate

WORDS = ["".join(w) for n in range(4) for w in itertools.product("012a", repeat=n)]


def random_formula(rng, subject, depth):
    if depth:
        parts = [random_formula(rng, subject, rng.randrange(depth)) for _ in range(3)]
        op, arity = rng.choice([("and", 2), ("or", 3), ("not", 1), ("=", 2), ("ite", 3)])
        return f"({op} {' '.join(parts[:arity])})"
    if rng.random() < 0.5:
        op = rng.choice(["=", "str.contains", "str.prefixof", "str.suffixof", "str.<"])
        sides = [subject, f'"{rng.choice(WORDS)}"']
    else:
        op = rng.choice(["=", "<="])
        measure = f"({rng.choice(['str.len', 'str.to_int', 'str.to_code'])} {subject})"
        bound = rng.choice(["(- 2)", "(- 1)", "0", "1", "2", "11", "49", "102", "200"])
        sides = rng.choice([[measure, bound], [f"(+ (* (- 1) {measure}) {bound})", "0"]])
    rng.shuffle(sides)
    return f"({op} {sides[0]} {sides[1]})"


def parse(formula):
    text = f"(declare-const x String) (declare-const y String) (assert {formula})"
    return parse_assertions(text.replace("(- 2)", "-2").replace("(- 1)", "-1"))[0]


def test_the_regex_holds_the_strings_that_satisfy_the_formula():
    rng, languages = random.Random(1), Languages()
    for _ in range(300):
        subject = rng.choice(["x", f"(str.substr x {rng.randrange(3)} {rng.randint(1, 2)})"])
        formula = parse(random_formula(rng, subject, rng.randrange(3)))
        x, node = through_slices(languages, *membership(languages, formula))
        assert x.op == "var"
        for word in WORDS:
            assert [languages.matches(node, word)] == evaluate(
                [formula], Model({x: word}), Budget()
            )


def test_other_formulas_are_not_memberships():
    for formula in ['(or (= x "a") (= y "a"))', "(= x y)", "(<= (str.len x) (str.len y))"]:
        assert membership(Languages(), parse(formula)) is None
