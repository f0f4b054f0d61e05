"""Python's strings go up to U+10FFFF, and those of scripts to U+2FFFF, in one process."""

import re as real_re
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from random import Random

import pytest

import strsolve
from smtlib_frontend.operators import MAX_CODE_POINT
from strsolve import Int, Regex, Solver, String, all_of, re
from strsolve.api.formulas import term_of
from strsolve.base.model import Sat, Unsat
from strsolve.solver.engine import Engine
from strsolve_check.checking import check
from strsolve_check.errors import NotProved, UnusableInput

x, y, n = String("x"), String("y"), Int("n")
TAG, LAST = "\U000e0041", "\U0010ffff"
HIGH = r"[\U00030000-\U0010ffff]"
LOW = Regex(r"[\0-\U0002ffff]*")


@pytest.mark.parametrize(
    ("formula", "holds"),
    [
        (re.search(HIGH, x.strip()).found, lambda s: real_re.search(HIGH, s)),
        (~x.matches(LOW), lambda s: not LOW.matches(s)),
        (x.matches(Regex(r"\w") - LOW), str.isalnum),
        (x.isalpha() & ~x.matches(LOW), str.isalpha),
        (x.isprintable() & (x > "\U000e0000"), str.isprintable),
        (~x.isprintable() & x.startswith("\U00030000"), lambda s: not s.isprintable()),
        (x.replace("<", "").translate({ord(TAG): "<"}).contains("<"), lambda s: TAG in s),
        (x.translate({60: LAST}).contains(LAST) & x.isascii(), lambda s: "<" in s),
        (x.lower().upper().casefold() == TAG, TAG.__eq__),
        (x.lower() == "a\U000e0001\u03c2", lambda s: s.lower() == "a\U000e0001\u03c2"),
        (x.to_code() > 0x10FFFE, LAST.__eq__),
        ((x == n.to_char()) & (n == 0xE0041), TAG.__eq__),
        ((x.length() == 1) & (x > "\U0002ffff"), lambda s: s > "\U0002ffff"),
        (
            (re.sub("(a)", "\U00030001\u0100\\1", x) == "\U00030001\u0100a") & (x.length() == 1),
            "a".__eq__,
        ),
        (re.sub(f"[{TAG}]", lambda m: "<", x.replace("<", "")) == "<", lambda s: TAG in s),
        (re.sub("(.)(.)", r"\2\1", x) == TAG + LAST, (LAST + TAG).__eq__),
        (x.split(",")[n] == TAG, lambda s: TAG in s.split(",")),
        (x + "\U00030000" == "\U00030000" + x[::-1], lambda s: set(s) <= {"\U00030000"}),
    ],
)
def test_a_model_may_need_any_code_point(formula, holds):
    model = Solver().check(formula, timeout=30).model
    assert holds(model[x]) and model[formula] is True


def test_a_sigma_before_an_ignorable_tag_and_a_letter_is_not_final():
    text = "a\u03a3\U000e0001a"
    assert Solver().check(x.translate({}) == text, x.lower() != text.lower()) == "unsat"


def test_the_end_of_the_alphabet():
    solver = Solver()
    solver.maximize(x.to_code())
    assert solver.check().model[x] == LAST
    assert solver.check(x.to_code() > sys.maxunicode) == "unsat"
    assert solver.check(n.to_char() != "", n > sys.maxunicode) == "unsat"
    solver = Solver()
    solver.add(x.to_code() >= sys.maxunicode - 1, x == n.to_char())
    assert {model[n.to_char()] for model in solver.models(n.to_char())} == {"\U0010fffe", LAST}


def test_scripts_and_solvers_share_terms_and_threads():
    formulas = [
        x.to_code() > 0x2FFFF,
        (n.to_char() != "") & (n == 0x30000),
        ~x.matches(LOW),
        x.replace_all(LOW, "a").replace("a", "") != "",
        re.search(HIGH, x.lower()).found,
        re.sub(f"({HIGH})(a)", r"\2\1<", x.replace("<", "")).contains("<"),
    ]

    def answers(formula):
        script = f"(declare-const x String) (declare-const n Int) (assert {formula})"
        return strsolve.solve(script, timeout=30).status, Solver().check(formula, timeout=30).status

    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(answers, formulas * 2)) == {("unsat", "sat")}


@pytest.mark.parametrize("pattern", [r"[^a]+", r"\w", r"(?s).*a", r"[a\U00030000]"])
def test_a_class_prints_as_a_script_can_read_it(pattern):
    assert repr(x.matches(Regex(pattern))) == f"(str.in_re x {Regex(pattern).to_smtlib()})"


def test_a_script_refuses_a_printed_literal_that_it_cannot_hold():
    with pytest.raises(strsolve.ScriptError, match="past U.2FFFF"):
        strsolve.solve(f"(declare-const x String) (assert {x == TAG})")


@pytest.mark.parametrize(
    "formula",
    [
        x.replace_all(TAG, LAST).contains(TAG),
        x.matches(Regex("[^a]")) & ~x.matches(Regex(r"[\0-`b-\U0010fffe]")) & (x != LAST),
        x.to_code() > sys.maxunicode,
        (n.to_char().to_code() != n) & (n == 0x30000),
    ],
)
def test_certificates_state_their_alphabet(formula):
    solver = Solver()
    assert solver.check(formula) == "unsat"
    script, text = solver.certificate()
    assert check(script, text).endswith("up to U+10FFFF")
    with pytest.raises(NotProved, match="does not start with"):
        check(script.split("\n", 1)[1], text)


def test_a_negated_class_leaves_a_certificate_s_script_readable():
    solver = Solver()
    assert solver.check(x.matches(Regex("[^<]*")), x.replace("a", "b").contains("<")) == "unsat"
    assert strsolve.run(solver.certificate().script) == ["unsat"]


def test_pysmt_keeps_the_alphabet_of_smtlib():
    shortcuts = pytest.importorskip("pysmt.shortcuts")
    strsolve.pysmt.register()
    text = shortcuts.Symbol("high", shortcuts.types.STRING)
    assert not shortcuts.is_sat(strsolve.pysmt.StrInRegex(text, Regex(HIGH)), "strsolve")
    with pytest.raises(ValueError, match="2FFFF"):
        shortcuts.is_sat(shortcuts.Equals(text, shortcuts.String(TAG)), "strsolve")


@pytest.mark.parametrize("formula", [x.to_code() > 0x2FFFF, ~x.matches(LOW)])
def test_a_proof_for_smtlib_is_none_for_python(formula):
    script = f"(set-info :last-character 1114111) (declare-const x String) (assert {formula})"
    text = strsolve.certify(script).text
    assert check(script, text) == "check 1 of 1 is unsat"
    with pytest.raises(NotProved):
        check(script, text.replace(":check 1", ":check 1 :last-character 1114111"))
    with pytest.raises(UnusableInput):
        check(script, text.replace(":check 1", ":check 1 :last-character 255"))


LETTERS = ["1", "\U0002ffff", "\U00030000", "\U00030001", LAST]
WORDS = ["", *LETTERS, *[2 * letter for letter in LETTERS], LAST + "1", "\U00030000\U00030001"]


def _random_text(rng, depth):
    """A term, and the function of `x` and `y` that it stands for."""
    if not depth or rng.random() < 0.3:
        word = rng.choice(WORDS)
        variables = [(x, lambda s, t: s), (y, lambda s, t: t)]
        return rng.choice([*variables, *variables, (String.literal(word), lambda s, t: word)])
    (a, f), (b, g) = _random_text(rng, depth - 1), _random_text(rng, depth - 1)
    old, new = rng.choice(LETTERS), rng.choice(WORDS)
    return rng.choice(
        [(a + b, lambda s, t: f(s, t) + g(s, t))] * 4
        + [
            (a.replace(old, new), lambda s, t: f(s, t).replace(old, new)),
            (a.replace_first(b, new), lambda s, t: f(s, t).replace(g(s, t), new, 1)),
            (a.substring(1, 2), lambda s, t: f(s, t)[1:3]),
            (a.to_code().to_char(), lambda s, t: f(s, t) * (len(f(s, t)) == 1)),
        ]
    )


def _random_literal(rng):
    (a, f), (b, g) = _random_text(rng, 2), _random_text(rng, 1)
    pattern = rng.choice([HIGH + "+", r"[\0-\U0002ffff]*", f"[^{LAST}]*", "1*\U00030000"])
    code = ord(rng.choice(LETTERS))
    atom, holds = rng.choice(
        [(a == b, lambda s, t: f(s, t) == g(s, t))] * 3
        + [
            (a < b, lambda s, t: f(s, t) < g(s, t)),
            (a.contains(b), lambda s, t: g(s, t) in f(s, t)),
            (a.matches(Regex(pattern)), lambda s, t: bool(real_re.fullmatch(pattern, f(s, t)))),
            (a.to_code() >= code, lambda s, t: len(f(s, t)) == 1 and ord(f(s, t)) >= code),
            (a.to_int() == 1, lambda s, t: f(s, t).lstrip("0") == "1"),
        ]
    )
    return (atom, holds) if rng.random() < 0.6 else (~atom, lambda s, t: not holds(s, t))


@pytest.mark.parametrize(
    "only", ["Regular", "Numerals", "Chains", "Equations", "Propagation", "Positions,Core"]
)
def test_each_procedure_against_python(only, monkeypatch, count=60):
    monkeypatch.setenv("STRSOLVE_ONLY", only)
    rng, answers = Random(only), Counter()
    for _ in range(count):
        atoms, tests = zip(*[_random_literal(rng) for _ in range(rng.randint(1, 3))])
        engine = Engine(MAX_CODE_POINT)
        engine.step_limit = 20_000
        answer = engine.check([term_of(all_of(atoms))])
        answers[type(answer)] += 1
        if isinstance(answer, Sat):
            values = [answer.model.values.get(term_of(v), "") for v in (x, y)]
            assert all(test(*values) for test in tests), atoms
        elif isinstance(answer, Unsat):
            assert not any(all(test(s, t) for test in tests) for s, t in product(WORDS, WORDS)), (
                atoms
            )
    assert answers[Sat] and answers[Unsat]
