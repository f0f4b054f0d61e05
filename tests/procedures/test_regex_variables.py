import itertools
import random

import pytest

from smtlib_frontend.parser import parse_assertions, parse_term
from smtlib_frontend.terms import variable
from smtlib_frontend.walk import substitute
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.languages.regex.unfolding import enclosure, peeled
from strsolve.solver.engine import Engine
from strsolve.solver.procedures.regex_variables import RegexVariables
from strsolve.verify.evaluator.evaluate import evaluate
from tests.support.alone import answer_alone, answered_by

SORTS = {"x": "String", "y": "String", "r": "RegLan", "q": "RegLan"}
SYMBOLS = {name: variable(name, sort) for name, sort in SORTS.items()}
DECLARATIONS = "".join(f"(declare-const {name} {sort})" for name, sort in SORTS.items())
DECLARATIONS += "(declare-fun f (String) RegLan)"
WORDS = ["".join(word) for size in range(4) for word in itertools.product("ab", repeat=size)]
LANGUAGES = ["re.none", "re.all", '(str.to_re "ab")', '(re.* (str.to_re "a"))', "re.allchar"]
LEAVES = ["r", "r", "q", "(str.to_re y)", '(re.range "b" y)', '(str.to_re "a")', "re.allchar"]
UNARY = ["re.*", "re.+", "re.opt", "re.comp", "(_ re.loop 0 2)", "(_ re.loop 2 3)"]
BINARY = ["re.++", "re.++", "re.union", "re.inter", "re.diff", 'ite (= x "a")']


def random_regex(rng, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(LEAVES)
    if rng.random() < 0.4:
        return f"({rng.choice(UNARY)} {random_regex(rng, depth - 1)})"
    return f"({rng.choice(BINARY)} {random_regex(rng, depth - 1)} {random_regex(rng, depth - 1)})"


def random_model(rng):
    values = {name: rng.choice(WORDS) for name in "xy"}
    values |= {name: parse_term(rng.choice(LANGUAGES), {}) for name in "rq"}
    return Model({SYMBOLS[name]: value for name, value in values.items()})


def words_of(regex, model):
    atoms = [parse_term(f'(str.in_re "{word}" r)', SYMBOLS) for word in WORDS]
    atoms = [substitute(atom, {SYMBOLS["r"]: regex}) for atom in atoms]
    return {word for word, is_in in zip(WORDS, evaluate(atoms, model, Budget())) if is_in}


def test_an_enclosure_holds_whatever_the_values():
    for seed in range(150):
        rng = random.Random(seed)
        regex, model = parse_term(random_regex(rng, 3), SYMBOLS), random_model(rng)
        lower, upper = enclosure(regex)
        assert words_of(lower, Model()) <= words_of(regex, model) <= words_of(upper, Model())


@pytest.mark.parametrize("bounds", ["0 0", "0 1", "0 3", "1 1", "2 3", "2 1", "1 0", "0", "2"])
def test_peeling_keeps_the_language(bounds):
    regex = parse_term(f"((_ re.loop {bounds}) r)", SYMBOLS)
    for language in LANGUAGES:
        model = Model({SYMBOLS["r"]: parse_term(language, {})})
        assert words_of(peeled(regex), model) == words_of(regex, model)


def test_planted_solutions_are_not_refuted():
    answers = []
    for seed in range(40):
        rng = random.Random(seed)
        subjects = ["x", "y", '"ab"', "(str.++ x y)"]
        atoms = [f"(str.in_re {rng.choice(subjects)} {random_regex(rng, 2)})" for _ in range(2)]
        atoms.append(f"(= {random_regex(rng, 1)} {random_regex(rng, 1)})")
        truths = evaluate([parse_term(a, SYMBOLS) for a in atoms], random_model(rng), Budget())
        script = "".join(f"(assert (= {a} {str(t).lower()}))" for a, t in zip(atoms, truths))
        answers.append(answer_alone(RegexVariables, DECLARATIONS + script, steps=100_000))
    assert "unsat" not in answers
    assert answers.count("sat") >= 30


# That x = y, in a way that the rewriter does not see.
SAME = "(str.prefixof x y) (= (str.len x) (str.len y))"


@pytest.mark.parametrize(
    ("formula", "answer"),
    [
        ("(and (= (str.to_re x) (str.to_re y)) (distinct x y))", "Unsat"),
        (f"(and (distinct (re.opt (str.to_re x)) (re.opt (str.to_re y))) {SAME})", "Unsat"),
        ('(and (str.in_re x (re.* (re.range "b" y))) (str.contains x "a"))', "Unsat"),
        ('(and (str.in_re x (re.+ (re.range y "z"))) (str.contains x "a") (str.< "a" y))', "Unsat"),
        ('(and (str.in_re "a" r) (not (str.in_re "b" r)))', "Sat"),
        (f"(and (str.in_re x r) (not (str.in_re y r)) {SAME})", "Unsat"),
        ("(and (str.in_re x r) (not (str.in_re x (re.* r))))", "Unsat"),
        (
            "(and (str.in_re x r) (str.in_re y q) (not (str.in_re (str.++ x y) (re.++ r q))))",
            "Unsat",
        ),
        ("(and (str.in_re x (re.* r)) (not (str.in_re (str.++ x x) (re.* r))))", "Unsat"),
        ('(and (str.in_re "abab" (re.+ r)) (not (str.in_re "abab" r)))', "Sat"),
        ('(and (= (re.diff (re.* (str.to_re "a")) r) re.none) (not (str.in_re "b" r)))', "Sat"),
        ('(and (= (re.diff (re.* (str.to_re "a")) r) re.none) (not (str.in_re "aa" r)))', "Unsat"),
        ("(distinct (re.union r q) (re.union q (re.inter r q) r))", "Unsat"),
        ("(distinct (re.++ r q) (re.++ q r))", "Sat"),
        ('(and (str.in_re "a" (f x)) (not (str.in_re "a" (f y))))', "Sat"),
        (f'(and (str.in_re "a" (f x)) (not (str.in_re "a" (f y))) {SAME})', "Unsat"),
    ],
)
def test_answers(formula, answer):
    assertions = parse_assertions(f"{DECLARATIONS}(assert {formula})")
    engine = Engine()
    assert type(engine.check(assertions, timeout=60)).__name__ == answer
    assert "regexvariables" in answered_by(engine)
