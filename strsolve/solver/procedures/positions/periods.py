"""Paths with cycles, which occur in a string that overlaps itself.

A lemma for one number of turns of the cycle would be followed by one for the next, for ever. A
cycle that shifts by d gives a factor the period d, so cells a multiple of d apart agree.
"""

from __future__ import annotations

from smtlib_frontend.terms import Term
from strsolve.base.linear.forms import LinearForm, constant_form
from strsolve.solver.procedures.positions.candidate import CandidateModel
from strsolve.solver.procedures.positions.paths import EqualityPath
from strsolve.solver.procedures.positions.strings import Window


def first_cycle(path: EqualityPath) -> tuple[int, int] | None:
    """Where in the path's edges a cycle starts, and where it comes round again."""
    seen: dict[Window, int] = {}
    for number, edge in enumerate(path.edges):
        if seen.setdefault(edge.here, number) != number:
            return seen[edge.here], number
    return None


def cell_premises(
    candidate: CandidateModel, path: EqualityPath, first: LinearForm, last: LinearForm
) -> list[Term]:
    """Premises for index `first` at the path's start to agree with `last` at its end."""
    skeleton, edges = candidate.skeleton, path.edges
    start, end = first_cycle(path) or (0, 0)
    cycle = EqualityPath(edges[start:end])
    period = constant_form(candidate.number(cycle.shift))
    if period.constant == 0:
        return [skeleton.equal(first + path.shift, last), *path.premises_at(skeleton, first)]
    size, steps = end - start, [edge.here for edge in edges]
    while steps[end : end + size] == steps[start : start + size]:
        end += size
    head, tail = EqualityPath(edges[:start]), EqualityPath(edges[end:])
    entrance, exit = first + head.shift, last - tail.shift
    premises = head.premises_at(skeleton, first) + tail.premises_at(skeleton, exit)
    premises += cycle.premises_at(skeleton, entrance) + cycle.premises_at(skeleton, exit - period)
    premises.append(skeleton.equal(cycle.shift, period))
    if abs(period.constant) > 1:
        premises.append(skeleton.has_residue(exit - entrance, 0, abs(period.constant)))
    return premises
