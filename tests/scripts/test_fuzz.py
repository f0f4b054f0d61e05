"""A quick slice of the differential fuzzer, and proof that it notices defects."""

import subprocess
import sys
from pathlib import Path

import pytest

from strsolve.base.model import Unsat
from strsolve.solver.engine import ModelRejected

SCRIPTS = Path(__file__).parents[2] / "scripts"


@pytest.fixture
def campaign(monkeypatch):
    monkeypatch.syspath_prepend(str(SCRIPTS))
    from fuzzing import campaign

    return campaign


def test_a_slice_finds_no_defect():
    pytest.importorskip("cvc5")
    options = ["--count", "90", "--timeout", "0.5", "--peers", "unsat", "--peer-timeout", "0.1"]
    command = [sys.executable, str(SCRIPTS / "fuzz.py"), *options]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    assert "wrong answers: 0, rejected models: 0, crashes: 0" in result.stdout


@pytest.mark.parametrize(
    "outcome, defect",
    [(Unsat(), "wrong answer"), (ModelRejected(), "rejected model"), (KeyError(), "crash")],
)
def test_notices_a_broken_solver(campaign, monkeypatch, outcome, defect):
    class Broken:
        def check(self, assertions, timeout):
            if isinstance(outcome, Exception):
                raise outcome
            return outcome

    monkeypatch.setattr(campaign, "Engine", Broken)
    trials = campaign.run_campaign(range(8), campaign.Settings(["mixed"], 1, "none", 1), 1)
    assert defect in {trial.defect for trial in trials}


def test_checks_certificates_and_notices_a_broken_prover(campaign, monkeypatch):
    settings = campaign.Settings(["memberships"], 20, "none", 1)
    assert any(trial.is_certified for trial in campaign.run_campaign(range(6), settings, 1))
    monkeypatch.setattr(campaign, "prove", lambda *_: "(strsolve-certificate 1 :check 1)")
    trials = campaign.run_campaign(range(6), settings, 1)
    assert "rejected certificate" in {trial.defect for trial in trials}


@pytest.mark.parametrize("name", ["z3", "cvc5"])
def test_a_peer_exposes_what_brute_force_cannot_reach(campaign, name):
    pytest.importorskip(name)
    script = '(declare-fun x () String) (assert (= (str.substr x 1 7) "abcdefg"))'
    trial = campaign.Trial("mixed", 0, script, {"strsolve": "unsat"})
    assertions = campaign.parse_assertions(script)
    campaign.judge(trial, assertions, [])
    assert trial.defect is None
    peer = campaign.Peer(name, 20)
    try:
        campaign.judge(trial, assertions, [peer])
        symbols = campaign.variables(assertions)
        model = campaign.model_from(peer.ask(script, symbols)[1], symbols)
    finally:
        peer.close()
    assert trial.defect == "wrong answer"
    assert campaign.satisfies(model, assertions)
