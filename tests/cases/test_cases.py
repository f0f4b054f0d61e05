"""Each script's first line gives its answers, in order."""

from pathlib import Path

import pytest

import strsolve

CASES = sorted(Path(__file__).parent.glob("*.smt2"))


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_answers(path):
    script = path.read_text()
    expected = script.splitlines()[0].removeprefix("; expect:").split()
    responses = strsolve.run(script, timeout=60)
    assert not [response for response in responses if response.startswith("(error")]
    assert [response for response in responses if not response.startswith("(")] == expected


def test_the_core_is_the_only_minimal_one():
    script = Path(__file__).with_name("unsat-core.smt2").read_text()
    assert strsolve.run(script) == ["unsat", "(shape width)"]


def test_a_printed_value_reads_back():
    script = Path(__file__).with_name("escapes-roundtrip.smt2").read_text()
    assert strsolve.run(script)[1] == r'((v "\u{5c}u{41}\u{7f}""\u{1f600}\u{e9}"))'
