"""Answers a query of regex_equivalence.py the classic way: intersect, determinise, compare."""

from __future__ import annotations

import sys

from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.walk import operands, postorder
from strsolve.languages.automata.operations import determinise, product, trim
from strsolve.languages.automata.sfa import SFA, from_regex
from strsolve.languages.regex.languages import Languages


def are_equivalent(left: SFA, right: SFA) -> bool:
    """Hopcroft and Karp's test. Precondition: both are complete and deterministic."""
    parents = list(range(left.size() + right.size()))

    def root(state: int) -> int:
        while parents[state] != state:
            parents[state] = state = parents[parents[state]]
        return state

    pending = [(left.initial[0], right.initial[0])]
    for first, second in pending:
        first_root, second_root = root(first), root(left.size() + second)
        if first_root == second_root:
            continue
        if (first in left.final) != (second in right.final):
            return False
        parents[first_root] = second_root
        for first_label, first_target in left.edges[first]:
            for second_label, second_target in right.edges[second]:
                if first_label & second_label:
                    pending.append((first_target, second_target))
    return True


def answer(script: str) -> str:
    languages = Languages()
    budget = languages.budget
    sides = []
    for term in postorder(parse_assertions(script)):
        if term.op == "str.in_re":
            regexes = map(languages.of, operands(term.args[1], "re.inter"))
            common, *others = (from_regex(languages, regex) for regex in regexes)
            for other in others:
                common = trim(product(common, other, budget), budget)
            sides.append(determinise(common, budget))
    return "unsat" if are_equivalent(*sides) else "sat"


if __name__ == "__main__":
    with open(sys.argv[1]) as file:
        print(answer(file.read()))
