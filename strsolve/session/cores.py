"""Unsat cores by deletion, in blocks that halve, so that few checks find a small core."""

from __future__ import annotations

from time import monotonic

from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term
from strsolve.base.model import Unsat
from strsolve.solver.dialogue.history import History
from strsolve.solver.engine import Engine

# A subset can be far harder than the whole, so each try has a limit, and so have all together.
_SECONDS_A_TRY: Final = 2.0
_SLOWDOWN_A_TRY: Final = 4
_LONGEST_TRIES: Final = 10
# With more, a check of them all comes first, in which the search may name those that it used.
_FEW_CANDIDATES: Final = 8


def shrink_core(
    engine: Engine,
    history: History,
    candidates: list[Term],
    seconds_taken: float,
    timeout: float | None,
) -> list[int]:
    """The places of candidates that conflict with the assertions, as all did in `seconds_taken`.

    None of them can be left out, if every check is decided in time.
    """
    a_try = _SECONDS_A_TRY + _SLOWDOWN_A_TRY * seconds_taken
    deadline = monotonic() + (a_try * _LONGEST_TRIES if timeout is None else timeout)
    kept = list(range(len(candidates)))
    blocks = [(0, len(candidates))] if candidates else []
    if len(candidates) > _FEW_CANDIDATES:
        blocks.append((0, 0))
    while blocks and monotonic() < deadline:
        start, end = blocks.pop()
        rest = [place for place in kept if not start <= place < end]
        if start < end and len(rest) == len(kept):
            continue
        limit = min(a_try, deadline - monotonic())
        answer = engine.check_next(history, [candidates[place] for place in rest], limit)
        if isinstance(answer, Unsat):
            conflicting = set(history.conflicting)
            kept = [place for place in rest if candidates[place] in conflicting]
        elif end - start > 1:
            middle = (start + end) // 2
            blocks += [(start, middle), (middle, end)]
    return kept
