import pytest

from strsolve.logics import ltl, ltlf, mso


@pytest.fixture(params=["short words first", "automata alone"])
def with_and_without_short_words(request, monkeypatch):
    """Short words settle most small formulas, which would leave the automata untested."""
    if request.param == "automata alone":
        monkeypatch.setattr(ltl, "short_lasso", lambda *arguments: None)
        monkeypatch.setattr(ltlf, "short_finite_trace", lambda *arguments: None)
        monkeypatch.setattr(mso, "_STEPS_TO_ENUMERATE", 0)
