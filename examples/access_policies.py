"""Compare two access policies: which request does one allow and the other not?"""

import re
from typing import NamedTuple

from strsolve import Bool, Regex, Solver, String, any_of


class Rule(NamedTuple):
    """In an action or a resource, `*` stands for any text."""

    effect: str
    action: str
    resource: str


OLD = [
    Rule("allow", "storage:Get*", "reports/*"),
    Rule("deny", "*", "reports/payroll/*"),
]
NEW = [
    Rule("allow", "storage:Get*", "reports/*"),
    Rule("deny", "*", "reports/payroll/*.csv"),
]

ACTION, RESOURCE = String("action"), String("resource")


def wildcard(pattern: str) -> Regex:
    return Regex(".*".join(re.escape(part) for part in pattern.split("*")), re.DOTALL)


def allows(policy: list[Rule]) -> Bool:
    """Some rule allows the request, and none denies it."""

    def has_rule(effect: str) -> Bool:
        return any_of(
            ACTION.matches(wildcard(rule.action)) & RESOURCE.matches(wildcard(rule.resource))
            for rule in policy
            if rule.effect == effect
        )

    return has_rule("allow") & ~has_rule("deny")


def only_allowed_by(policy: list[Rule], other: list[Rule]) -> tuple[str, str] | None:
    result = Solver().check(allows(policy), ~allows(other), timeout=60)
    return (result.model[ACTION], result.model[RESOURCE]) if result else None


if __name__ == "__main__":
    print("newly allowed:", only_allowed_by(NEW, OLD))
    print("newly denied:", only_allowed_by(OLD, NEW))
