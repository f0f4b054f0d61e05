"""Cycles in the asserted order of strings."""

from __future__ import annotations

from smtlib_frontend.build import equal
from smtlib_frontend.terms import Term
from strsolve.base.budget import Budget
from strsolve.languages.automata.operations import strong_components
from strsolve.languages.automata.sfa import Numbering
from strsolve.solver.rewrite.conjunction import Conjunction, Refuted
from strsolve.solver.rewrite.survey import Survey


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
    literals = {side.text: side for step in steps for side in step if side.op == "string"}
    ascending = [literals[text] for text in sorted(literals)]
    strict += list(zip(ascending, ascending[1:]))
    cycles = _cycles(strict + list(weak.values()), conjunction.rewriter.budget)
    if any(cycles[low] == cycles[high] for low, high in strict):
        raise Refuted
    tight = [assertion for assertion, step in weak.items() if cycles[step[0]] == cycles[step[1]]]
    return conjunction.change(tight, [equal(weak[a][0], weak[a][1]) for a in tight], {})


def _cycles(steps: list[tuple[Term, Term]], budget: Budget) -> dict[Term, int]:
    """For each term, a number that it shares with just those on a cycle with it."""
    terms = Numbering()
    edges = [(terms.of(low), terms.of(high)) for low, high in steps]
    successors: list[list[int]] = [[] for _ in terms.items]
    for source, target in edges:
        successors[source].append(target)
    components = strong_components(range(len(successors)), successors, budget)
    return {terms.items[node]: component[0] for component in components for node in component}
