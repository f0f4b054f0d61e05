"""What SBV sent while it ran `sbv/Queries.hs`, replayed."""

from pathlib import Path

import pytest

import strsolve
from tests.support.dialogue import dialogue

RECORDING = (Path(__file__).with_name("sbv") / "dialogue.smt2").read_text()
# The arguments of each process, and its commands.
SESSIONS = [part.split("\n", 1) for part in RECORDING.split("; strsolve ")[1:]]
# In the order of the queries. A theorem is the answer unsat.
ANSWERS = [*["unsat"] * 8, *["sat"] * 6, "unsat", "sat sat sat sat unsat", "unsat sat"]


@pytest.mark.parametrize("index", range(len(ANSWERS)))
def test_answers(index):
    responses = strsolve.run(SESSIONS[index][1], timeout=120)
    said = [response for response in responses if response != "success"]
    assert not [response for response in said if response.startswith("(error")]
    assert [response for response in said if not response.startswith("(")] == ANSWERS[index].split()


def test_each_command_is_answered_before_the_next_is_sent():
    arguments, commands = SESSIONS[-1]
    with dialogue(arguments) as solver:
        responses = [solver.ask(command + "\n") for command in commands.splitlines()]
        assert [r for r in responses if r != "success"] == ["unsat", "sat", '((s0 "042"))']
        assert solver.finish() == (0, b"")
