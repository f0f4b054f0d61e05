"""Every rule, under its operator, in the order in which they are tried."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import Op
from strsolve.solver.rewrite.entailment import Rule
from strsolve.solver.rewrite.rules import (
    arithmetic,
    conversions,
    core,
    equations,
    memberships,
    replacements,
    searches,
    substrings,
)

_GROUPS: Final = [
    core.RULES,
    arithmetic.RULES,
    conversions.RULES,
    equations.RULES,
    substrings.RULES,
    searches.RULES,
    replacements.RULES,
    memberships.RULES,
]

RULES: Final[dict[Op, list[Rule]]] = {
    op: [rule for group in _GROUPS for rule in group.get(op, [])] for each in _GROUPS for op in each
}
