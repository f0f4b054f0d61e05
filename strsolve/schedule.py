"""Which procedures work on a problem, in which order, and on what share of the steps.

Round r gives a procedure `share * FIRST_ROUND_STEPS * GROWTH^r` steps. Only the structure of a
problem decides whether a procedure applies.
"""

from __future__ import annotations

import os

from strsolve.procedures.interface import Problem, Procedure

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Final

FIRST_ROUND_STEPS: Final = 5_000
GROWTH: Final = 3


class Entry:
    def __init__(
        self,
        name: str,
        module: str,
        applies: Callable[[Problem], bool],
        share: int,
        first_round: int = 0,
    ) -> None:
        self.name = name
        self.module = module
        self.applies = applies
        self.share = share
        self.first_round = first_round

    def start(self, problem: Problem) -> Procedure:
        """Imports the procedure, so that start-up pays only for those that run."""
        module = __import__("strsolve.procedures." + self.module, fromlist=[self.name])
        procedure: Procedure = getattr(module, self.name)(problem)
        return procedure


def always(problem: Problem) -> bool:
    return True


def uses(*operators: str) -> Callable[[Problem], bool]:
    return lambda problem: not problem.operators.isdisjoint(operators)


SCHEDULE: Final = [
    Entry("Regular", "regular", always, share=8),
    Entry("Propagation", "propagation.procedure", always, share=12),
    Entry("Cases", "cases", uses("or", "ite", "and", "="), share=8, first_round=1),
]


def entries_for(problem: Problem) -> list[Entry]:
    only = os.environ.get("STRSOLVE_ONLY")
    chosen = [entry for entry in SCHEDULE if only is None or entry.name in only.split(",")]
    return [entry for entry in chosen if entry.applies(problem)]
