"""Why a pattern occurs at a position of a string in the current model."""

from __future__ import annotations

from smtlib_frontend.build import all_of
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import TRUE, Term
from strsolve.procedures.positions.linear import ONE, Sum, constant
from strsolve.procedures.positions.painting import common_prefix_length
from strsolve.procedures.positions.routes import Anchor, Cell, Hop, Route, anchors_among
from strsolve.procedures.positions.scene import Scene
from strsolve.procedures.positions.texts import Link, Stretch, Text

# An occurrence that takes more routes than this is better explained a route at a time.
MOST_ROUTES: Final = 12


def routes_between(
    scene: Scene, pattern: Text, offset: int, text: Text, position: int
) -> list[Route]:
    """Routes from a cell of the pattern to one of the text; none if a guess made them equal."""
    cells = scene.cells(text, position)
    goal = scene.canvas(pattern)
    if goal.is_literal:
        origins = [Cell(goal, offset, None, None)]
    else:
        for cell in cells:
            if cell.canvas is goal and cell.position == offset:
                return [Route(cell.hops_to(cells[0]))]
        origins = scene.cells(pattern, offset)
    sources = anchors_among(origins)
    if not sources:
        return []
    source = sources[0]
    routes: list[Route] = []
    for target in anchors_among(cells[:1] if cells[0].canvas.is_literal else cells):
        if scene.code_of(target) == scene.code_of(source) and len(routes) < MOST_ROUTES:
            hops = [*origins[0].hops_to(source.cell), _bridge(scene, source, target)]
            hops += target.cell.hops_to(cells[0])
            scene.budget.spend(5 + 3 * len(hops))
            routes.append(Route(hops))
    return routes


def route_end(scene: Scene, route: Route, size: int) -> int:
    """How far into a pattern of that size the route reaches in the model."""
    return min([size, *[scene.number(high) for high in route.highs]])


def occurrence_premises(
    scene: Scene, first: Route, pattern: Text, text: Text, position: int, index: Sum
) -> list[Term] | None:
    """Conditions, true in the model, under which the pattern is at `index` and is not empty.

    `first` is a route for its first character. None if the pattern's length is symbolic and it
    takes several routes, or if it takes too many.
    """
    skeleton, size = scene.skeleton, scene.canvas(pattern).length
    premises = [skeleton.at_most(ONE, pattern.length)]
    route, offset = first, 0
    for _ in range(MOST_ROUTES):
        end = route_end(scene, route, size)
        premises.append(skeleton.equal(route.shift, index))
        if end == size:
            return premises + route.carries(skeleton, constant(offset), pattern.length)
        further = routes_between(scene, pattern, end, text, position + end)
        if not further or not pattern.length.is_constant():
            break
        premises += route.carries(skeleton, constant(offset), constant(end))
        route, offset = further[0], end
    return None


def _bridge(scene: Scene, source: Anchor, target: Anchor) -> Hop:
    """A link for the agreement between two anchors that have the same character."""
    skeleton = scene.skeleton
    guard, before, size = TRUE, 0, 1
    if source.read is None and target.read is None:
        left, right = source.cell.canvas.chars(), target.cell.canvas.chars()
        i, j = source.cell.position, target.cell.position
        reach = min(i, j)
        before = common_prefix_length(left[i - reach : i][::-1], right[j - reach : j][::-1])
        size = before + common_prefix_length(left[i:], right[j:])
    else:
        ranges = [scene.texts.in_range(a.cell.canvas.text, a.index()) for a in (source, target)]
        guard = all_of([skeleton.equal(source.code(), target.code()), *ranges])
    here = Stretch(source.cell.canvas.text, source.index().shifted(-before))
    there = Stretch(target.cell.canvas.text, target.index().shifted(-before))
    return Hop(Link(guard, here, there, constant(size)), here, there)
