"""The prover's certificates are accepted, and it reaches users by every way in."""

import runpy
from pathlib import Path

import pytest

import strsolve
from smtlib_frontend.parser import parse_assertions
from strsolve import NoCertificateError, Solver, String
from strsolve.verify.certificates import prover
from strsolve.verify.certificates.prover import prove
from strsolve_check.checking import check
from strsolve_check.errors import NotProved
from tests.support.dialogue import ENVIRONMENT, run_command

ROOT = Path(__file__).parents[2]
SAMPLES = sorted((ROOT / "tests" / "stored" / "certificates").glob("*.smt2"))
SCRIPT = """(declare-const x String)(assert (str.in_re x (re.+ (str.to_re "a"))))
(check-sat)(push 1)(assert (str.contains x "b"))(check-sat)"""
UNPROVED = "(declare-const x String)(assert (distinct (str.rev (str.rev x)) x))(check-sat)"


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_stored_certificates_are_still_accepted(path):
    """Never write these again: they are what users of format 1 have kept."""
    assert check(path.read_text(), path.with_suffix(".proof").read_text())


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_the_samples_are_still_proved(path):
    strsolve.certify(path.read_text()).check()


@pytest.mark.parametrize("kind", ["memberships", "mixed", "numerals", "identities"])
def test_random_formulas_are_certified_only_if_unsat(kind, monkeypatch):
    monkeypatch.syspath_prepend(str(ROOT / "scripts"))
    monkeypatch.setattr(prover, "_STEPS", 25_000)
    from fuzzing.brute_force import small_model
    from fuzzing.kinds import generate

    certified = 0
    for seed in range(15):
        script = generate(kind, seed)
        try:
            certificate = prove(parse_assertions(script))
        except NoCertificateError:
            continue
        check(script, certificate)
        assert not script.startswith("; planted") and not small_model(parse_assertions(script))
        certified += 1
    assert certified


def test_the_text_does_not_depend_on_the_process(tmp_path, monkeypatch):
    sample = SAMPLES[0].with_name("backward.smt2")
    monkeypatch.setitem(ENVIRONMENT, "PYTHONHASHSEED", "7")
    assert run_command(f"--proof={tmp_path / 'p'}", sample) == (0, "unsat\n", "")
    assert (tmp_path / "p").read_text() == strsolve.certify(sample.read_text()).text + "\n"


def test_the_file_is_for_the_last_unsat(tmp_path):
    script = SCRIPT + "(pop 1)(check-sat)"
    result = run_command(f"--proof={tmp_path / 'p'}", stdin=script.encode())
    assert result == (0, "sat\nunsat\nsat\n", "")
    assert check(script, (tmp_path / "p").read_text()) == "check 2 of 3 is unsat"


@pytest.mark.parametrize(
    "script, answer, reason",
    [
        (UNPROVED, "unsat", "the checker has no rule for str.rev"),
        ("(check-sat)", "sat", "no check answered unsat"),
    ],
)
def test_without_a_certificate_the_answer_stands_and_no_old_one_does(
    tmp_path, script, answer, reason
):
    (tmp_path / "p").write_text("old")
    result = run_command(f"--proof={tmp_path / 'p'}", stdin=script.encode())
    assert result == (0, answer + "\n", f"strsolve: no certificate: {reason}\n")
    assert (tmp_path / "p").read_text() == ""


def test_unusable_places_for_the_certificate(tmp_path):
    script = tmp_path / "s.smt2"
    script.write_text(SCRIPT)
    for flag in ("--proof", f"--proof={script}", f"--proof={tmp_path}"):
        assert run_command(flag, script)[:2] == (2, "")
    assert script.read_text() == SCRIPT


def test_get_proof():
    script = SCRIPT + "(get-proof)(pop 1)(get-proof)"
    _, _, certificate, error = strsolve.run(script)
    assert check(script, certificate) == "check 2 of 2 is unsat"
    assert "proof is not available" in error
    assert "no certificate: the checker has no rule" in strsolve.run(UNPROVED + "(get-proof)")[1]


def test_a_solver_gives_its_script_with_the_certificate():
    text, solver = String("@1 a"), Solver()
    solver.add(text.matches(strsolve.Regex("(ab){2,}")))
    with pytest.raises(ValueError, match="no proof"):
        solver.certificate()
    assert solver.check(text.contains("aa")) == "unsat"
    certificate = solver.certificate()
    certificate.check()
    with pytest.raises(NotProved):
        certificate._replace(script=certificate.script.replace('"aa"', '"ba"')).check()


def test_every_unsat_of_the_examples_is_certified(monkeypatch):
    certificates, original = [], Solver.check

    def check_and_certify(solver, *assumptions, **options):
        result = original(solver, *assumptions, **options)
        if result == "unsat":
            certificates.append(solver.certificate())
        return result

    monkeypatch.setattr(Solver, "check", check_and_certify)
    for name in ("sanitizer", "access_policies"):
        runpy.run_path(str(ROOT / "examples" / f"{name}.py"), run_name="__main__")
        assert certificates
        while certificates:
            certificates.pop().check()


def test_nothing_is_loaded_unless_a_proof_is_asked_for(monkeypatch):
    monkeypatch.setitem(ENVIRONMENT, "PYTHONVERBOSE", "1")
    imports = run_command(stdin=SCRIPT.encode())[2]
    assert "import 'strsolve.cli.main'" in imports
    assert "strsolve.verify.certificates" not in imports and "import 'strsolve_check" not in imports
