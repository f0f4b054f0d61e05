"""Lemmas for models in which links tie different characters together."""

from __future__ import annotations

from smtlib_frontend.build import negate
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import TRUE, Term
from strsolve.procedures.positions.linear import ZERO, Sum, constant
from strsolve.procedures.positions.painting import Canvas
from strsolve.procedures.positions.periods import cell_premises, first_cycle
from strsolve.procedures.positions.routes import Anchor, Route, anchors_among, linked_cells
from strsolve.procedures.positions.scene import Scene
from strsolve.procedures.positions.texts import Read

# How many earlier anchors of one cell each anchor is set against.
_PARTNERS: Final = 8

# How far around a position of a literal one lemma looks.
_TABLE_RADIUS: Final = 16
_SHIFT_RADIUS: Final = 2000


def explain_clashes(scene: Scene) -> None:
    visited: set[tuple[Canvas, int]] = set()
    explained: set[object] = set()
    for canvas, position in scene.painting.clashes:
        if (canvas, position) in visited and not canvas.is_literal:
            continue
        cells = linked_cells(canvas, position, scene.budget)
        visited.update([(cell.canvas, cell.position) for cell in cells])
        anchors = anchors_among(cells)
        codes = [scene.code_of(anchor) for anchor in anchors]
        for later, second in enumerate(anchors):
            scene.budget.spend(1 + later // 8)
            rivals = [anchors[i] for i in range(later) if codes[i] != codes[later]]
            for first in rivals[:_PARTNERS]:
                hops = first.cell.hops_to(second.cell)
                key = (first.read, second.read, tuple([hop.here for hop in hops]))
                if key not in explained:
                    explained.add(key)
                    scene.budget.spend(10 + 4 * len(hops))
                    _explain(scene, first, second)


def _explain(scene: Scene, first: Anchor, second: Anchor) -> None:
    if first.read is None and second.read is not None:
        first, second = second, first
    route = Route(first.cell.hops_to(second.cell))
    if first_cycle(route) is not None:
        premises = cell_premises(scene, route, first.index(), second.index())
        scene.skeleton.lemma(premises, scene.skeleton.equal(first.code(), second.code()))
    if first.read is None:
        _separate_literals(scene, route, first, second)
        return
    skeleton, read = scene.skeleton, first.read
    premises = route.carries_cell(skeleton, read.index)
    index = read.index + route.shift
    if second.read is None:
        _tabulate(scene, premises, read, index, second)
        return
    premises += [
        scene.texts.in_range(read.text, read.index),
        skeleton.equal(index, second.read.index),
    ]
    skeleton.lemma(premises, skeleton.equal(read.code, second.read.code))


def _tabulate(scene: Scene, premises: list[Term], read: Read, index: Sum, literal: Anchor) -> None:
    """The read is the character at `index` of a literal: say so for the positions nearby."""
    skeleton, chars = scene.skeleton, literal.cell.canvas.chars()
    start = max(0, literal.cell.position - _TABLE_RADIUS)
    while start < min(len(chars), literal.cell.position + _TABLE_RADIUS):
        end = len(chars) - len(chars[start:].lstrip(chars[start]))
        is_there = skeleton.between(start, index, end - 1)
        skeleton.lemma(
            [*premises, is_there], skeleton.equal(read.code, constant(ord(chars[start])))
        )
        start = end


def _separate_literals(scene: Scene, route: Route, first: Anchor, second: Anchor) -> None:
    """Forbid the shift between two literals, and its neighbours that are as bad."""
    skeleton = scene.skeleton
    left, right = first.cell.canvas.chars(), second.cell.canvas.chars()
    position, shift = first.cell.position, second.cell.position - first.cell.position
    premises = _carries_overlap(scene, route, len(left), len(right))
    if premises is not None:
        low = high = shift
        if not route.shift.is_constant():
            while shift - low < _SHIFT_RADIUS and _disagree(scene, left, right, low - 1):
                low -= 1
            while high - shift < _SHIFT_RADIUS and _disagree(scene, left, right, high + 1):
                high += 1
    else:
        premises = route.carries_cell(skeleton, first.index())
        after = right.find(left[position], position + shift)
        low = right.rfind(left[position], 0, position + shift) + 1 - position
        high = (len(right) if after < 0 else after) - 1 - position
    skeleton.lemma(premises, negate(skeleton.between(low, route.shift, high)))


def _carries_overlap(scene: Scene, route: Route, left: int, right: int) -> list[Term] | None:
    """Conditions, true in the model, for all of the overlap of literals with these lengths."""
    skeleton = scene.skeleton
    starts = (ZERO, ZERO - route.shift)
    ends = (constant(left), constant(right) - route.shift)
    options = [[skeleton.at_most(low, start) for start in starts] for low in route.lows]
    options += [[skeleton.at_most(end, high) for end in ends] for high in route.highs]
    premises = list(route.guards)
    for either in options:
        if TRUE not in either:
            true = [option for option in either if scene.valuation.holds(option)]
            if not true:
                return None
            premises.append(true[0])
    return premises


def _disagree(scene: Scene, left: str, right: str, shift: int) -> bool:
    """Whether `left[i]` differs from `right[i + shift]` for some i that is in both."""
    start, end = max(0, -shift), min(len(left), len(right) - shift)
    scene.budget.spend(1 + max(0, end - start) // 1000)
    return start < end and left[start:end] != right[start + shift : end + shift]
