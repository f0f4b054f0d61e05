"""What the checker accepts, and how it refuses."""

import ast
import shlex
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest

from strsolve_check import checking
from strsolve_check.axioms import AXIOMS
from strsolve_check.certificate import MAX_CHARACTERS
from strsolve_check.checking import check
from strsolve_check.errors import NotProved, UnusableInput
from tests.support.dialogue import ENVIRONMENT, PATIENCE

ROOT = Path(__file__).parents[2]
X = "(declare-const x String)"
IN_A = '(str.in_re x (re.+ (str.to_re "a")))'
HAS_B = '(str.contains x "b")'
SCRIPT = f"{X}(assert {IN_A})(assert {HAS_B})(check-sat)"
LEMMA = f"(regular {IN_A} {HAS_B})"


def certificate(steps=LEMMA, number=1):
    return f"(strsolve-certificate 1 :check {number}\n{steps})"


@pytest.mark.parametrize(
    "script, proved",
    [
        (SCRIPT, [1]),
        (f"{X}(assert {IN_A})(assert {HAS_B})", [1]),
        (f"{X}(assert {IN_A})(check-sat)(assert {HAS_B})", []),
        (f"{X}(assert {IN_A})(exit)(assert {HAS_B})(check-sat)", []),
        (f"{X}(assert {IN_A})(check-sat)(assert {HAS_B})(check-sat)", [2]),
        (f"{X}(assert {IN_A})(push 2)(assert {HAS_B})(check-sat)(pop 1)(check-sat)", [1]),
        (f"{X}(push 1)(assert {IN_A})(push 1)(pop 1)(assert {HAS_B})(check-sat)", [1]),
        (f"{X}(assert {IN_A})(check-sat-assuming ({HAS_B}))(check-sat)", [1]),
        (f"{SCRIPT}(reset){X}(assert {HAS_B})(check-sat)", [1]),
        (
            f"{SCRIPT}(reset-assertions)(assert {HAS_B})(check-sat)(assert {IN_A})(check-sat)",
            [1, 3],
        ),
        (f"(set-option :global-declarations true)(push 1){X}(pop 1){SCRIPT[len(X) :]}", [1]),
        (f"(push 1){X}(pop 1){SCRIPT[len(X) :]}", []),
        (f"{X}(assert {IN_A})(assert (and {HAS_B} y))(check-sat)", []),
        (f"(assert y)(get-value (y)){SCRIPT}", [1]),
        (f"{X}(assert {IN_A})(define-fun p () Bool {HAS_B})(get-value (p))(check-sat)", []),
        (f"{X}(define-fun f ((x String)) Bool {HAS_B})(assert {IN_A})(assert (f x))", [1]),
        (f'{X}(define-fun f ((x String)) Bool {HAS_B})(assert {IN_A})(assert (f "b"))', []),
        (f"{X}(assert {IN_A})(assert (exists ((x String)) {HAS_B}))", []),
    ],
)
def test_a_certificate_is_for_one_check(script, proved):
    for number in range(5):
        if number in proved:
            assert check(script, certificate(number=number)).startswith(f"check {number} of")
        else:
            with pytest.raises(NotProved):
                check(script, certificate(number=number))


@pytest.mark.parametrize(
    "command",
    ["(pop 1)", "(pop x)", "(declare-const x Int)", "(unheard-of)", "(exit 1)(reset-assertions)"],
)
def test_a_script_whose_state_is_in_doubt_is_unusable(command):
    with pytest.raises(UnusableInput):
        check(SCRIPT.replace("(check-sat)", command + "(check-sat)"), certificate())


@pytest.mark.parametrize(
    "script",
    [
        "(assert (= (div 1 0) 7))(assert (= (div 2 0) 8))(assert (= (mod 1 0) 9))",
        "(declare-const r Real)(assert (< 0.0 r 1.0))",
        "(declare-const v (_ BitVec 1))(assert (= (bvadd v v) #b0))(assert (= (bvnot v) #b0))",
        "(assert (distinct ((_ extract 0 0) #b01) ((_ extract 1 1) #b01)))",
        "(declare-fun f (Int) Int)(assert (exists ((i Int)) (> (f i) 0)))(assert (< (f 0) 0))",
        "(declare-fun @pow10 (Int) Int)(assert (= (@pow10 1) 3))",
        "(declare-const |t0) (assert false| Bool)(assert |t0) (assert false|)",
    ],
)
def test_the_query_invents_no_contradiction(script):
    with pytest.raises(NotProved, match="do not refute"):
        check(script, certificate("(axiom power-growth 1 1)"))


@pytest.mark.parametrize(
    "steps, message",
    [
        ("", "do not refute"),
        ("(define p (str.len x))" + "(define p (* p p))" * 40 + "(axiom from-int p)", "last step"),
        (f"{LEMMA}\n(regular {IN_A})", 'step 2: line 3: the hypotheses allow the value "a"'),
        ("(trust false)", "step 1: .*expected define, automaton, axiom or regular"),
        ("(regular)", "step 1"),
        ("(regular true)", "step 1"),
        ("(regular (= y x))", "step 1: .*unknown symbol 'y'"),
        ("(axiom length 1)", "step 1: .*must be String"),
        ("(define x 1)" + LEMMA, "step 2"),
        (f'(define x "a"){LEMMA}', "do not refute"),
        ("(automaton a (1) (0 97 97 1))(regular (str.in_re x a))", "step 2"),
        ("(regular (str.in_re x ((_ re.^ 1000000000000) re.allchar)))", "more work than"),
        (
            "(define s x)"
            + "(define s (str.++ s s))" * 99
            + "(regular (str.in_re x (str.to_re s)))",
            "step 101",
        ),
        (
            '(define s "a")'
            + "(define s (str.++ s s))" * 99
            + "(regular (str.in_re x (str.to_re s)))",
            "more work",
        ),
    ],
    ids=lambda text: text[:30],
)
def test_the_step_that_fails_is_named(steps, message):
    with pytest.raises(NotProved, match=message):
        check(SCRIPT, certificate(steps), steps=20_000, timeout=1)


def test_every_truncation_is_unusable():
    text = certificate()
    for size in range(len(text)):
        with pytest.raises(UnusableInput, match="truncated" if size else "empty"):
            check(SCRIPT, text[:size])


@pytest.mark.parametrize(
    "text", [certificate().replace(" 1 ", " 2 ", 1), certificate() * 2, SCRIPT, "unsat", ")"]
)
def test_other_texts_are_unusable(text):
    with pytest.raises(UnusableInput):
        check(SCRIPT, text)


def test_a_huge_certificate_is_unusable():
    for steps in [
        "(axiom length x)" * 110_000,
        f"(automaton a ({'9' * 60_000}))",
        " " * MAX_CHARACTERS,
    ]:
        with pytest.raises(UnusableInput, match="more than|over"):
            check(SCRIPT, certificate(LEMMA + steps))


def test_the_query_has_no_strings(monkeypatch):
    queries = []
    monkeypatch.setattr(checking, "ask_z3", lambda query, seconds: queries.append(query) or "unsat")
    check(SCRIPT, certificate(LEMMA + '(axiom replace x "a" x)'))
    assert "(assert" in queries[0]
    assert not [word for word in ('"', "str.", "re.", "String", "RegLan") if word in queries[0]]


def python(code):
    return shlex.join([sys.executable, "-c", code])


@pytest.mark.parametrize(
    "code",
    ["print('unknown')", "print('(error)\\nunsat')", "print('unsat'); exit(3)", "pass"],
)
def test_only_a_clean_unsat_of_another_solver_counts(code):
    with pytest.raises(NotProved, match="the solver answered"):
        check(SCRIPT, certificate(), solver=python(code))


def test_cvc5_as_the_solver():
    pytest.importorskip("cvc5")
    solver = shlex.join([sys.executable, "-m", "strsolve.evaluation.cvc5_driver"])
    assert check(SCRIPT, certificate(), solver=solver)
    with pytest.raises(NotProved, match="do not refute"):
        check(SCRIPT, certificate(""), solver=solver)


def run_checker(*words):
    command = [sys.executable, "-m", "strsolve_check", *map(str, words)]
    done = subprocess.run(
        command, capture_output=True, text=True, env=ENVIRONMENT, timeout=PATIENCE
    )
    return done.returncode, done.stdout + done.stderr


def test_exit_statuses(tmp_path):
    script, good, bad, huge = [tmp_path / name for name in ("s", "good", "bad", "huge")]
    script.write_text(SCRIPT, "utf-16")
    good.write_text(certificate())
    bad.write_text(certificate(f"(regular {HAS_B})"))
    with huge.open("wb") as file:
        file.truncate(4 * MAX_CHARACTERS)
    assert run_checker(script, good) == (0, "certified: check 1 of 1 is unsat\n")
    for words, status, message in [
        ((script, bad), 1, "step 1"),
        ((script, good, "--steps=5"), 1, "more work"),
        ((script, huge), 2, "larger than"),
        ((script, tmp_path / "missing"), 2, "missing"),
        ((script, good, "--solver", tmp_path / "missing"), 2, "cannot be run"),
        ((script, bad, "--help"), 2, "no other argument"),
        ((script, bad, "--version"), 2, "no other argument"),
        (("--version",), 0, "strsolve-check "),
        ((script, good, "--timeout", "nan"), 2, "positive number"),
        ((script,), 2, "expected a script and a certificate"),
    ]:
        result = run_checker(*words)
        assert result[0] == status and message in result[1], result


def test_the_checker_imports_only_the_standard_library_and_the_front_end():
    allowed = {*sys.stdlib_module_names, "smtlib_frontend", "strsolve_check"}
    paths = list((ROOT / "strsolve_check").glob("*.py"))
    imported = {
        node.module if isinstance(node, ast.ImportFrom) else node.names[0].name
        for path in paths
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Import | ast.ImportFrom)
    }
    assert imported and {name.split(".")[0] for name in imported} <= allowed


@pytest.fixture
def forgeries(monkeypatch):
    monkeypatch.syspath_prepend(str(ROOT / "scripts"))
    from fuzzing import forgeries

    return forgeries


def test_forgeries_are_refused_unless_a_rule_is_broken(forgeries, monkeypatch):
    script = SCRIPT.removesuffix("(check-sat)")
    offered = [one for seed in range(4) for one in forgeries.forgeries(script, Random(seed))]
    verdicts = {forgeries.verdict(forgery) for forgery in offered}
    assert verdicts == {"unreadable", "false lemma", "no refutation"}
    monkeypatch.setattr("strsolve_check.regular.RegularRule.verify", lambda *_: None)
    assert any(forgeries.verdict(forgery) == "accepted" for forgery in offered)


def test_the_specification_has_the_axioms_and_a_true_example():
    """An axiom that changes here breaks the certificates that users have stored."""
    page = (ROOT / "docs" / "certificates.md").read_text()
    rows = page.partition("### The axioms")[2].partition("\n## ")[0].splitlines()
    specified = [row for row in rows if row.startswith("| `")]
    assert specified == [
        f"| `{name}` | {letters} | `{' '.join(formula.split())}` |"
        for name, (letters, formula) in AXIOMS.items()
    ]
    script, example = [block.partition("```")[0] for block in page.split("```smt2\n")[1:]]
    assert check(script, example)
