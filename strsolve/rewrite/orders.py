"""Cycles in the asserted order of strings."""

from __future__ import annotations

from smtlib_frontend.build import equal
from smtlib_frontend.terms import Term
from strsolve.rewrite.conjunction import Conjunction, Refuted
from strsolve.rewrite.survey import Survey


def collapse_order_cycles(conjunction: Conjunction, survey: Survey) -> bool:
    """The strings on a cycle of `<=` are equal, so none of its steps can be strict."""
    strict: list[tuple[Term, Term]] = []
    weak: dict[Term, tuple[Term, Term]] = {}
    for assertion in survey.assertions:
        if assertion.op == "str.<":
            strict.append((assertion.args[0], assertion.args[1]))
        elif assertion.op == "str.prefixof":
            weak[assertion] = assertion.args[0], assertion.args[1]
        elif assertion.op == "not" and assertion.args[0].op == "str.<":
            weak[assertion] = assertion.args[0].args[1], assertion.args[0].args[0]
    steps = strict + list(weak.values())
    if len(steps) < 2:
        return False
    conjunction.rewriter.budget.spend(4 * len(steps))
    literals = {side.text: side for step in steps for side in step if side.op == "string"}
    ascending = [literals[text] for text in sorted(literals)]
    strict += list(zip(ascending, ascending[1:]))
    cycles = _strong_components(strict + list(weak.values()))
    if any(cycles[low] is cycles[high] for low, high in strict):
        raise Refuted
    tight = [assertion for assertion, step in weak.items() if cycles[step[0]] is cycles[step[1]]]
    return conjunction.change(tight, [equal(weak[a][0], weak[a][1]) for a in tight], {})


def _strong_components(edges: list[tuple[Term, Term]]) -> dict[Term, Term]:
    """For each term, one that stands for all on a cycle with it (Kosaraju and Sharir)."""
    successors: dict[Term, list[Term]] = {end: [] for edge in edges for end in edge}
    predecessors: dict[Term, list[Term]] = {end: [] for end in successors}
    for source, target in edges:
        successors[source].append(target)
        predecessors[target].append(source)
    finished: list[Term] = []
    seen: set[Term] = set()
    visits = [(term, False) for term in successors]
    while visits:
        term, is_finished = visits.pop()
        if is_finished:
            finished.append(term)
        elif term not in seen:
            seen.add(term)
            visits.append((term, True))
            visits += [(successor, False) for successor in successors[term]]
    roots: dict[Term, Term] = {}
    for root in finished[::-1]:
        stack = [root]
        while stack:
            term = stack.pop()
            if term not in roots:
                roots[term] = root
                stack += predecessors[term]
    return roots
