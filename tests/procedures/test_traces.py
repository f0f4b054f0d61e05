"""The examples in the docs are answered by their procedures, with the lemmas that the docs name."""

import re
from pathlib import Path

import pytest

from strsolve.base.trace import TRACE
from strsolve.solver.procedures.equations.procedure import Equations
from strsolve.solver.procedures.numerals.procedure import Numerals
from strsolve.solver.procedures.positions.procedure import Positions
from tests.support.alone import answer_alone

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize(
    ("procedure", "page", "deciding"),
    [
        (Positions, "procedures/positions.md", "earlier-occurrence"),
        (Equations, "procedures/equations.md", "counter-system"),
        (Numerals, "procedures/numerals.md", "aligned-parts"),
    ],
)
def test_the_example_of_a_page(procedure, page, deciding, monkeypatch, capsys):
    text = (DOCS / page).read_text()
    script = re.search(r"```smt2\n(.*?)\(check-sat\)", text, re.DOTALL)[1]
    monkeypatch.setattr(TRACE, "is_on", True)
    assert answer_alone(procedure, script, steps=5_000_000) == "unsat"
    trace = capsys.readouterr().err
    names = set(re.findall(r"(?:lemma|inference) ([a-z-]+)", trace))
    assert deciding in names
    assert [n for n in names if f"`{n}`" not in text and f"`{n.split('-')[0]}-…`" not in text] == []
    assert all(line in trace for line in text.splitlines() if line.startswith("inference "))
