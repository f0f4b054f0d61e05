"""The real Why3, with its drivers for z3 and for CVC's strings."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

import strsolve
from tests.support.dialogue import COMMAND, ENVIRONMENT

GOALS = Path(__file__).with_name("why3")
CONFIGURATION = Path(__file__).parents[2] / "examples" / "why3.conf"
DRIVERS = {"z3": "z3_471", "cvc": "cvc4_18_strings"}

pytestmark = pytest.mark.skipif(not shutil.which("why3"), reason="why3 is not installed")


def why3(*arguments):
    done = subprocess.run(["why3", *map(str, arguments)], capture_output=True, env=ENVIRONMENT)
    assert not done.stderr
    return done.stdout.decode()


def answers(goals, driver, folder, timeout):
    """A process for each goal would cost more than its proof."""
    why3("prove", "-D", DRIVERS[driver], "-o", folder, GOALS / goals)
    scripts = {path.stem: path.read_text() for path in sorted(folder.glob("*.smt2"))}
    assert len(scripts) == len(re.findall(r"^  (goal|let) ", (GOALS / goals).read_text(), re.M))
    return {name: strsolve.run(script, timeout=timeout)[0] for name, script in scripts.items()}


@pytest.mark.parametrize("driver", DRIVERS)
def test_every_true_goal_is_proved(driver, tmp_path):
    found = answers("true.mlw", driver, tmp_path, timeout=120)
    assert {name: answer for name, answer in found.items() if answer != "unsat"} == {}


@pytest.mark.parametrize("driver", DRIVERS)
def test_no_false_goal_is_proved(driver, tmp_path):
    assert set(answers("false.mlw", driver, tmp_path, timeout=0.5).values()) <= {"sat", "unknown"}


def prove(prover, folder, *arguments):
    configuration = folder / "why3.conf"
    command = f'command = "{shlex.join(COMMAND)} '
    configuration.write_text(CONFIGURATION.read_text().replace('command = "strsolve ', command))
    prover = f"strsolve,{prover}"
    return why3("--extra-config", configuration, "prove", "-P", prover, "-t", 120, *arguments)


@pytest.mark.parametrize("driver", DRIVERS)
def test_why3_starts_the_solver_which_reads_its_escapes(driver, tmp_path):
    every_byte = "".join(f"\\x{code:02x}" for code in range(256))
    (tmp_path / "goals.mlw").write_text(rf"""use string.String
        goal bytes: length "{every_byte}" = 256 /\ lt "\t" "\n" /\ lt "~" "\xff"
        goal backslash: length "\\x41\\u{{41}}" = 10
        goal four: length "\n" = 4
        goal quote: contains "\"" "2"
    """)
    found = re.findall(r"result is: (\D+) \(\d", prove(driver, tmp_path, tmp_path / "goals.mlw"))
    assert found == ["Valid", "Valid", "Unknown (sat)", "Unknown (sat)"]


def test_why3_reads_the_bytes_of_a_counterexample(tmp_path):
    text = r'"a\n\"\\\xFF\\x41\\u{41}"'
    program = f"use string.String let f (s: string) ensures {{ s <> {text} }} = ()"
    (tmp_path / "goal.mlw").write_text(program)
    assert f"s = {text}" in prove("counterexamples", tmp_path, tmp_path / "goal.mlw")
