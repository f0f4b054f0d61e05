"""What names and literals mean, to the solver and to the checker's strict reading."""

from collections import Counter
from pathlib import Path

import pytest

import strsolve
from smtlib_frontend import families
from strsolve.verify.certificates.prover import NoCertificateError
from strsolve_check.checking import check
from strsolve_check.errors import UnusableInput
from strsolve_check.script import read_check
from tests.support.dialogue import run_command

ROOT = Path(__file__).parents[2]
CORPUS = ROOT.parent / "shared" / "corpus" / "files"
NO_LEMMAS = "(strsolve-certificate 1 :check 1)"
ENTRY = "(declare-datatype E ((link (is-dir Bool)) (dir)))"
RESET = "(reset-assertions)"
F_AND_FIRST = "(declare-fun f (Int) Int)(define-fun first () Int (f 0))" + RESET
X_AND_G = "(declare-const x Int)(define-fun g () Int x)" + RESET


def outcome(script):
    """The first error, or else the answer."""
    return strsolve.run(script + "(check-sat)")[0]


@pytest.mark.parametrize(
    "script, named, solver_says",
    [
        (ENTRY + "(assert (is-dir (link true)))", "'is-dir'", "sat"),
        (
            "(declare-datatype E ((a)))(declare-fun is-a (E) Bool)(assert (not (is-a a)))",
            "'is-a'",
            "sat",
        ),
        (
            """(declare-datatype S ((str.to_lower (text String))))
            (assert (distinct (str.to_lower "A") (str.to_lower "a")))""",
            "'str.to_lower'",
            "sat",
        ),
        ("(define-fun rem ((a Int) (b Int)) Int 7)(assert (= (rem 1 1) 7))", "'rem'", "sat"),
        ('(declare-const str.empty String)(assert (= str.empty "a"))', "'str.empty'", "sat"),
        ("(declare-datatype M ((RNE)))(assert (distinct RNE RNE))", "'RNE'", "unsat"),
        (
            """(declare-datatype A ((c (i Int))))(declare-datatype B ((c (r Real))))
            (assert (= (i (c 1)) 1))""",
            "'c'",
            "sat",
        ),
        ("(assert (let ((abs 3)) (= (abs 1) 1)))", "'abs'", "sat"),
        ("(declare-datatype E ((a) (b)))(assert (let ((a b)) ((_ is a) b)))", "'a'", "unsat"),
        (
            "(declare-fun f (Int) Int)(assert (exists ((f (Array Int Int))) (= (f 1) 2)))",
            "'f'",
            "two readings",
        ),
        ("(declare-const |-5| Int)(assert (= -5 3))", "-5", "two readings"),
        ("(assert (let ((|-0.5| 1.0)) (= -0.5 1.0)))", "-0.5", "two readings"),
        (X_AND_G + "(assert (distinct g x))", "'g'", "unsat"),
        (
            "(define-fun abs ((a Int)) Int 7)" + RESET + "(assert (= (abs 1) 1))",
            "'abs'",
            "two readings",
        ),
        (F_AND_FIRST + '(declare-fun f (Int) String)(assert (= (f 0) "a"))', "'f'", "sat"),
        (
            "(push 1)(declare-fun abs (Int) Int)" + RESET + "(assert (= (abs 1) 2))",
            "'abs'",
            "unsat",
        ),
        (
            "(declare-datatype E ((a) (b)))" + RESET + "(declare-datatype R ((is-a (e E))))"
            "(assert (= (is-a b) (is-a b)))",
            "'is-a'",
            "sat",
        ),
        ("(define-sort Real () Int)(declare-const x Real)", "'Real'", "sat"),
        ("(declare-fun |!| (Bool) Bool)(assert (|!| false))", "|!|", "sat"),
        ("(declare-const a:b Int)", "'a:b'", "sat"),
        ("(declare-const -1x Int)", "'-1x'", "sat"),
        ("(declare-const |a\\| Int)", "backslash", "sat"),
        ('(assert (= (str.len "é") 2))', "é", "unsat"),
        ('(assert (= (str.len "\n") 2))', "line break", "unsat"),
        ("; a\r(assert false)\n", "carriage return", "unsat"),
        ("(assert false)(set-info :a ')(reset)(set-info :a ')", "apostrophes", "unsat"),
        ("(set-option :encoding ascii)", ":encoding", "only supported value"),
        ("(push 1)(set-option :global-declarations true)", ":global-declarations", "sat"),
    ],
)
def test_what_has_two_readings_is_refused_by_name(script, named, solver_says):
    said = outcome(script)
    assert said == solver_says or (said.startswith("(error") and solver_says in said)
    with pytest.raises(UnusableInput, match="two readings") as refusal:
        check(script + "(assert false)", NO_LEMMAS)
    assert named in str(refusal.value)


@pytest.mark.parametrize(
    "script",
    [
        "(declare-datatype L ((nil) (insert (head Int) (tail L))))"
        "(assert (= (head (insert 1 nil)) 1))(assert (is-nil nil))",
        "(declare-sort Char 0)(declare-const c Char)(assert (= c c))",
        "(define-sort Float32 () (_ FloatingPoint 8 24))(declare-const f Float32)",
        "(define-fun implies ((p Bool) (q Bool)) Bool (=> p q))(assert (implies false false))",
        '(declare-fun str.len (Int) Int)(assert (= (str.len "a") 1 (str.len 5)))',
        "(declare-const |-5| Int)(assert (= |-5| (- 6) -6))",
        "(declare-const é Int)(assert (= |é| 2))(assert (let ((|é| 1)) (= é 1)))",
        "(declare-datatype E ((é) (b)))(assert (match b ((é false) (b true))))",
        "(declare-fun |f,| (Int) Int)(assert (= (f, 1) 2))",
        X_AND_G + '(declare-const x String)(define-fun g () String x)(assert (= g "a"))',
        X_AND_G + "(declare-datatype E ((x) (g)))(assert (distinct x g))",
        2 * (RESET + "(declare-datatype E ((a (i Int))))") + "(assert (= (i (a 1)) 1))",
        X_AND_G + "(assert (and (! true :named x) x))",
        X_AND_G + '(assert (= x 1))(reset-assertions)(declare-const x String)(assert (= x ""))',
        '(set-info :source "é\n")(echo "é") ; é\r\n',
    ],
)
def test_one_reading_is_enough(script):
    assert [line for line in strsolve.run(script + "(check-sat)") if line != "é"] == ["sat"]
    assert len(read_check(script, 1)[0]) == script.rpartition(RESET)[2].count("(assert")
    strsolve.certify(script + "(assert false)").check()


@pytest.mark.parametrize(
    "script, error",
    [
        (X_AND_G + "(declare-const x Int)(assert (distinct g x))", "unknown symbol 'g'"),
        (F_AND_FIRST + "(declare-fun f (Int) String)(assert (= first 1))", "symbol 'first'"),
        (F_AND_FIRST + "(assert (= first 1))(declare-fun f (Int) String)", "already declared"),
        ("(declare-const é Int)(declare-const |é| Int)", "already declared"),
        ("(declare-datatype P (par (T T) ((p (a T)))))", "bound twice"),
    ],
)
def test_two_symbols_never_share_a_name(script, error):
    assert error in outcome(script)


def test_a_definition_of_its_own_outlives_a_new_declaration():
    script = "(define-fun two () Int 2)" + X_AND_G + "(declare-const x Int)(assert (= two 3))"
    assert outcome(script) == "unsat"


def test_an_unreadable_label_cannot_become_an_operator():
    with pytest.raises(UnusableInput, match="unknown"):
        check("(assert (= (! y :named RNE) y))(assert (distinct RNE RNE))", NO_LEMMAS)


def test_every_name_of_a_theory_is_known():
    for name in families.known_names():
        builder = families.RARE_OPERATORS.pop(name)
        assert families.is_known(name), name
        families.RARE_OPERATORS[name] = builder


def test_the_prover_says_that_the_checker_would_refuse(tmp_path):
    script = ENTRY + "(assert (is-dir dir))(assert false)(check-sat)"
    reason = "the checker would refuse the script: line 1 column 59: 'is-dir' has two readings"
    with pytest.raises(NoCertificateError, match=reason):
        strsolve.certify(script)
    assert reason in strsolve.run(script + "(get-proof)")[1]
    stdin = (script + "(get-proof)").encode()
    _, output, errors = run_command(f"--proof={tmp_path / 'p'}", stdin=stdin)
    assert output.startswith("unsat\n") and reason in output and reason in errors
    assert (tmp_path / "p").read_text() == ""


def test_a_stray_byte_after_utf_8():
    script = '(assert (= (str.len "é") 1))(check-sat)\n'.encode() + b"; caf\xe9\n"
    assert strsolve.run(script) == ["sat"]
    with pytest.raises(UnusableInput, match="mixes UTF-8 and Windows-1252"):
        check(script, NO_LEMMAS)
    assert check(b"; caf\xe9\n(assert false)", NO_LEMMAS)


def test_ordinary_files_have_one_reading():
    if not CORPUS.is_dir():
        pytest.skip("the corpus is not beside the checkout")
    for path in sorted(CORPUS.glob("*/c002.smt2")):
        assert read_check(path.read_bytes(), 1)[0], path


def test_the_checker_reads_generated_scripts_as_the_peers_do(monkeypatch):
    pytest.importorskip("cvc5")
    monkeypatch.syspath_prepend(str(ROOT / "scripts"))
    from fuzzing.readings import compare

    counts = Counter()
    assert [fault for seed in range(100) for fault in compare(seed, counts)] == []
    assert min(counts[f"compared with {who}"] for who in ("z3", "cvc5", "solver")) > 50
    assert counts["checker: two readings"]
