"""Routes that go round in circles, as they do in a string that overlaps itself.

A lemma for one number of laps would be followed by one for the next, for ever. A lap that moves
by d makes a stretch periodic, so any two of its cells that are a multiple of d apart agree.
"""

from __future__ import annotations

from smtlib_frontend.terms import Term
from strsolve.procedures.positions.linear import ZERO, Sum, constant
from strsolve.procedures.positions.routes import Route
from strsolve.procedures.positions.scene import Scene
from strsolve.procedures.positions.texts import Stretch


def first_cycle(route: Route) -> tuple[int, int] | None:
    """Where in the route's hops a lap starts, and where the next one does."""
    seen: dict[Stretch, int] = {}
    for number, hop in enumerate(route.hops):
        if seen.setdefault(hop.here, number) != number:
            return seen[hop.here], number
    return None


def cell_premises(scene: Scene, route: Route, first: Sum, last: Sum) -> list[Term]:
    """Conditions for index `first` at the route's start to agree with `last` at its end."""
    skeleton, hops = scene.skeleton, route.hops
    start, end = first_cycle(route) or (0, 0)
    lap = Route(hops[start:end])
    period = constant(scene.number(lap.shift))
    if period.constant == 0:
        return [skeleton.equal(first + route.shift, last), *route.carries_cell(skeleton, first)]
    size, steps = end - start, [hop.here for hop in hops]
    while steps[end : end + size] == steps[start : start + size]:
        end += size
    head, tail = Route(hops[:start]), Route(hops[end:])
    entrance, exit = first + head.shift, last - tail.shift
    premises = head.carries_cell(skeleton, first) + tail.carries_cell(skeleton, exit)
    premises += lap.carries_cell(skeleton, entrance) + lap.carries_cell(skeleton, exit - period)
    premises.append(skeleton.equal(lap.shift, period))
    if abs(period.constant) > 1:
        remainder = skeleton.apply("mod", [exit - entrance, constant(abs(period.constant))])
        premises.append(skeleton.equal(remainder, ZERO))
    return premises
