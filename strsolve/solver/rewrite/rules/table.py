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


def _merged(groups: list[dict[Op, list[Rule]]]) -> dict[Op, list[Rule]]:
    table: dict[Op, list[Rule]] = {}
    for group in groups:
        for op, rules in group.items():
            table[op] = table.get(op, []) + rules
    return table


RULES: Final = _merged(
    [
        core.RULES,
        arithmetic.RULES,
        conversions.RULES,
        equations.RULES,
        substrings.RULES,
        searches.RULES,
        replacements.RULES,
        memberships.RULES,
    ]
)
