"""The core alone: its answers, its matching of strings to words, and its extensions."""

import itertools
from collections import Counter
from pathlib import Path
from random import Random

import pytest

from smtlib_frontend.build import at_most, equal, implies, negate
from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.terms import integer, operation
from smtlib_frontend.walk import variables
from strsolve.base.budget import Budget, OutOfSteps
from strsolve.base.model import Sat, Unknown, Unsat
from strsolve.solver.context import Registration
from strsolve.solver.core.extension import Extension, GiveUp, Lemma, Refine
from strsolve.solver.core.search import OneOffSearch
from strsolve.solver.engine import Engine
from strsolve.solver.extensions import EXTENSIONS
from strsolve.verify.evaluator.evaluate import evaluate

ROOT = Path(__file__).parents[2]
DECLARATIONS = (
    "".join(f"(declare-const {name} String)" for name in "uvwxyz")
    + "(declare-const i Int)(declare-const j Int)(declare-const p Bool)"
    + "(declare-fun f (String) String)(declare-fun g (String) Int)(declare-fun h (Int) String)"
)


def parse(*assertions):
    return parse_assertions(DECLARATIONS + "".join(f"(assert {a})" for a in assertions))


def search(assertions, steps=3_000_000):
    """The steps come in growing turns, so that the search has to go on after `OutOfSteps`."""
    context = Engine().context
    core, turn = OneOffSearch(assertions, context), 50
    while context.budget.spent < steps:
        context.budget.limit = context.budget.spent + turn
        try:
            answer = core.run()
        except OutOfSteps:
            turn *= 2
            continue
        if isinstance(answer, Sat):
            assert set(evaluate(assertions, answer.model, Budget())) == {True}
        return answer
    return Unknown("out of steps")


@pytest.mark.parametrize(
    "expected, text",
    [
        (Unsat, '(= x (str.++ y "a")); (= z (str.++ y "" "a")); (distinct (f x) (f z))'),
        (Sat, '(str.prefixof "a" x); (str.prefixof "a" y); (< (g x) (g y)); (= (str.len x) 1)'),
        (Unsat, '(= (h (str.len x)) "a"); (= (h 2) "b"); (str.in_re x ((_ re.^ 2) re.allchar))'),
        (Sat, '(= (h (str.len x)) "a"); (= (h 2) "b"); (str.in_re x (re.+ (str.to_re "ab")))'),
        (Sat, '(= (g y) (str.to_int x)); (str.prefixof "42" x); (> (g y) 500)'),
        (Unsat, '(= (g y) (str.len x)); (str.in_re x (re.* (str.to_re "ab"))); (= (g y) 7)'),
        (Unsat, '(= (str.at (ite p x y) 0) "a"); (str.prefixof "b" x); (str.prefixof "c" y)'),
        (Sat, '(= (f (f x)) (str.++ x "a")); (distinct (f x) x); (= (abs i) (- i) 3)'),
        (Unsat, "(= i j); (distinct (div i 0) (div j 0))"),
        (Sat, "(distinct (div i 0) (div j 0)); (= (mod i (str.len x)) (- 1))"),
    ],
)
def test_theories_agree_on_what_they_share(expected, text):
    assertions = parse(*text.split(";"))
    assert isinstance(search(assertions), expected)
    assert isinstance(Engine().check(assertions), expected)


def constant(index, element, default):
    return f"((as const (Array {index} {element})) {default})"


@pytest.mark.parametrize(
    "index, place", [("String", "z"), ("(Seq Int)", "(seq.unit i)"), ("Int", "(str.len z)")]
)
@pytest.mark.parametrize(
    "element, one, other, more, expected",
    [
        ("String", '"a"', '"b"', "true", Unsat),
        ("Int", "1", "2", "true", Unsat),
        ("Bool", "p", "(not p)", "true", Unsat),
        ("String", "x", "y", "(str.< x y)", Unsat),
        ("String", '(str.++ x "a")', "y", "true", Sat),
        ("Int", "i", "j", "(> i 3)", Sat),
    ],
)
def test_no_store_changes_the_default_of_an_array(
    index, place, element, one, other, more, expected
):
    left, right = constant(index, element, one), constant(index, element, other)
    stored = f"(store {left} {place} {other})"
    for sides in (
        f"{left} {right}",
        f"{stored} {right}",
        f"{stored} (store {right} {place} {one})",
    ):
        assert isinstance(Engine().check(parse(f"(= {sides})", more)), expected)


def test_stores_can_change_the_default_where_indices_are_few():
    stored = f"(store (store {constant('Bool', 'String', 'x')} true y) false y)"
    assertions = parse(f"(= {stored} {constant('Bool', 'String', 'y')})", "(distinct x y)")
    assert isinstance(Engine().check(assertions), Sat)


def test_two_chains_of_stores_meet_in_a_variable():
    script = f"""(declare-const x String)(declare-const A (Array String String))
        (define-const t String (str.++ x "a"))
        (assert (= (store {constant("String", "String", "x")} t "a") A))
        (assert (= (store {constant("String", "String", '"a"')} t t) (store A t "b")))"""
    assert isinstance(Engine().check(parse_assertions(script)), Unsat)


def test_equal_dividends_that_only_search_can_tell_from_others():
    shared = ["(<= 0 i j 1)", "(distinct (div i 0) (div j 0))"]
    assert isinstance(Engine().check(parse(*shared)), Sat)
    assert isinstance(Engine().check(parse(*shared, "(< (* 2 j) (+ i j 1))")), Unsat)


@pytest.mark.parametrize("kind", ["mixed", "planted"])
def test_random_formulas(kind, monkeypatch):
    monkeypatch.syspath_prepend(str(ROOT / "scripts"))
    from fuzzing.brute_force import small_model
    from fuzzing.kinds import generate

    answers = Counter()
    for seed in range(30):
        assertions = parse_assertions(generate(kind, seed))
        answer = search(assertions, 300_000)
        answers[type(answer)] += 1
        if isinstance(answer, Unsat):
            assert kind != "planted" and small_model(assertions) is None, seed
    assert answers[Unknown] <= 3 and (answers[Unsat] or kind == "planted")


def test_strings_that_must_differ_agree_with_brute_force():
    """With few words, so that they need a matching, or a colouring where groups overlap."""
    rng, answers = Random(3), Counter()
    for _ in range(45):
        ranges = {name: sorted(rng.choices("abcd", k=2)) for name in "uvwxyz"}
        texts = [f'(str.in_re {n} (re.range "{a}" "{b}"))' for n, (a, b) in ranges.items()]
        groups = [rng.sample("uvwxyz", rng.randint(2, 4)) for _ in range(rng.randint(1, 3))]
        for group in groups:
            wrapped = [f"(g {name})" for name in group] if rng.random() < 0.3 else group
            parts = itertools.combinations(wrapped, rng.choice([2, len(group)]))
            texts += [f"(distinct {' '.join(part)})" for part in parts]
        letters = [[c for c in "abcd" if a <= c <= b] for a, b in ranges.values()]
        rows = [dict(zip(ranges, row)) for row in itertools.product(*letters)]
        has_model = any(all(len({row[n] for n in g}) == len(g) for g in groups) for row in rows)
        assert isinstance(search(parse(*texts)), Sat if has_model else Unsat), texts
        answers[has_model] += 1
    assert min(answers.values()) > 10


@pytest.mark.parametrize(
    "problem", ["distinct-keys", "formatted-keys", "too-few-words", "function-arguments"]
)
def test_steps_grow_no_faster_than_the_number_of_keys(problem, monkeypatch):
    monkeypatch.syspath_prepend(str(ROOT / "benchmarks"))
    from large_problems import PROBLEMS

    steps = []
    for count in (30, 120):
        engine = Engine()
        answer = engine.check(parse_assertions(PROBLEMS[problem](count)))
        assert isinstance(answer, Unsat if problem == "too-few-words" else Sat)
        steps.append(engine.context.budget.spent)
    assert steps[1] < 7 * steps[0]


@pytest.mark.parametrize("last, expected", [("t", Sat), ("s", Unsat)])
def test_disequations_in_pairs_are_matched_too(last, expected):
    script = "".join(
        f'(declare-const s{k} String)(assert (str.in_re s{k} (re.range "a" "{last}")))'
        + "".join(f"(assert (not (= s{j} s{k})))" for j in range(k))
        for k in range(20)
    )
    assert isinstance(search(parse_assertions(script), 100_000), expected)


def test_many_concatenations_that_must_differ():
    keys = " ".join(f'(str.++ s{k} ".txt")' for k in range(20))
    script = "".join(f"(declare-const s{k} String)" for k in range(20))
    assert isinstance(search(parse_assertions(f"{script}(assert (distinct {keys}))")), Sat)
    same = f"{script}(assert (not (distinct {keys})))(assert (distinct s0 s1))"
    assert isinstance(Engine().check(parse_assertions(same)), Sat)


# An operator that nobody knows, for extensions to give a meaning.
I = variables(parse("(= i 0)"))[0]  # noqa: E741
STRANGE = operation("unheard-of", "Int", [I])


@pytest.fixture
def install():
    original = list(EXTENSIONS)

    def install(**methods):
        trial = type("Trial", (Extension,), methods)
        EXTENSIONS.append(Registration("Trial", trial, lambda term: term.op == "unheard-of"))

    yield install
    EXTENSIONS[:] = original


def run(assertions):
    return OneOffSearch(assertions, Engine().context).run()


def test_axioms_and_lemmas_refute(install):
    def axioms(self, term):
        return [Lemma("not-negative", at_most(integer(0), term))] if term is STRANGE else []

    def refine(self, candidate):
        value = integer(candidate.integer(I))
        return Refine([Lemma("identity", implies(equal(I, value), equal(STRANGE, value)))])

    install(axioms=axioms, refine=refine)
    assert isinstance(run([at_most(STRANGE, integer(-1))]), Unsat)
    assert isinstance(run([*parse("(< 0 i 9)"), negate(equal(STRANGE, I))]), Unsat)


def test_a_preference_is_met_if_it_can_be_and_never_refutes(install):
    wish = equal(I, integer(77))

    def refine(self, candidate):
        if not hasattr(self, "has_asked") and not candidate.truth(wish):
            self.has_asked = True
            return Refine([], [wish])
        return None

    install(refine=refine)
    assert run([at_most(STRANGE, I)]).model.values[I] == 77
    assert run([at_most(STRANGE, I), negate(wish)]).model.values[I] != 77


@pytest.mark.parametrize("manner", ["refine", "review", "endless"])
def test_an_undecided_part_hides_no_conflict_of_the_rest(install, manner):
    def endless(self, candidate):
        value = integer(candidate.integer(STRANGE))
        return Refine([Lemma("another", negate(equal(STRANGE, value)))])

    if manner == "endless":
        install(refine=endless)
    else:
        install(**{manner: lambda self, candidate: GiveUp("it is too strange")})
    rest = parse('(or (str.prefixof "a" (f x)) (str.prefixof "b" (f x)))')
    conflict = parse('(str.prefixof "c" (f x))')
    assert isinstance(run([at_most(STRANGE, I), *rest, *conflict]), Unsat)
    if manner != "endless":
        assert run([at_most(STRANGE, I), *rest]).reason == "it is too strange"


def test_lemmas_are_traced_by_name(capsys, monkeypatch):
    from strsolve.base.trace import TRACE

    monkeypatch.setattr(TRACE, "is_on", True)
    run(parse('(str.prefixof "a" (f x))', '(str.prefixof "b" (f x))', '(str.suffixof "c" (f x))'))
    lemmas = [line for line in capsys.readouterr().err.splitlines() if "string-conflict" in line]
    assert len(lemmas) == 1 and '"a" (f x)' in lemmas[0] and '"c"' not in lemmas[0]
