"""Why a pattern occurs at a position of a string in a candidate model."""

from __future__ import annotations

from smtlib_frontend.build import all_of
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import TRUE, Term
from strsolve.base.budget import STEPS_TO_BUILD
from strsolve.base.linear.forms import ONE_FORM, LinearForm, constant_form
from strsolve.base.prefixes import common_prefix_length
from strsolve.solver.procedures.positions.candidate import CandidateModel
from strsolve.solver.procedures.positions.paths import (
    Cell,
    CharacterSource,
    EqualityPath,
    PathEdge,
    sources_among,
)
from strsolve.solver.procedures.positions.strings import FactorEquality, SymbolicString, Window

# An occurrence that takes more paths than this is better explained a path at a time.
MOST_PATHS: Final = 12


def paths_between(
    candidate: CandidateModel,
    pattern: SymbolicString,
    offset: int,
    text: SymbolicString,
    position: int,
) -> list[EqualityPath]:
    """Paths from a cell of the pattern to one of the text; none if a guess made them equal."""
    cells = candidate.cells(text, position)
    goal = candidate.layout(pattern)
    if goal.is_literal:
        origins = [Cell(goal, offset, None, None)]
    else:
        for cell in cells:
            if cell.layout is goal and cell.position == offset:
                return [EqualityPath(cell.edges_to(cells[0]))]
        origins = candidate.cells(pattern, offset)
    sources = sources_among(origins)
    if not sources:
        return []
    source = sources[0]
    paths: list[EqualityPath] = []
    for target in sources_among(cells[:1] if cells[0].layout.is_literal else cells):
        if candidate.code_of(target) == candidate.code_of(source) and len(paths) < MOST_PATHS:
            edges = [*origins[0].edges_to(source.cell), _same_character(candidate, source, target)]
            edges += target.cell.edges_to(cells[0])
            candidate.budget.spend(STEPS_TO_BUILD * (1 + len(edges)))
            paths.append(EqualityPath(edges))
    return paths


def path_end(candidate: CandidateModel, path: EqualityPath, size: int) -> int:
    """How far into a pattern of that size the path reaches in the model."""
    return min([size, *[candidate.number(high) for high in path.highs]])


def occurrence_premises(
    candidate: CandidateModel,
    first: EqualityPath,
    pattern: SymbolicString,
    text: SymbolicString,
    position: int,
    index: LinearForm,
) -> list[Term] | None:
    """Premises, true in the model, under which the pattern is at `index` and is not empty.

    `first` is a path for its first character. None if the pattern's length is symbolic and it
    takes several paths, or if it takes too many.
    """
    skeleton, size = candidate.skeleton, candidate.layout(pattern).length
    premises = [skeleton.at_most(ONE_FORM, pattern.length)]
    path, offset = first, 0
    for _ in range(MOST_PATHS):
        end = path_end(candidate, path, size)
        premises.append(skeleton.equal(path.shift, index))
        if end == size:
            return premises + path.premises(skeleton, constant_form(offset), pattern.length)
        further = paths_between(candidate, pattern, end, text, position + end)
        if not further or not pattern.length.is_constant():
            break
        premises += path.premises(skeleton, constant_form(offset), constant_form(end))
        path, offset = further[0], end
    return None


def _same_character(
    candidate: CandidateModel, source: CharacterSource, target: CharacterSource
) -> PathEdge:
    """An equality between two sources of one character, as wide as literals agree."""
    skeleton = candidate.skeleton
    guard, before, size = TRUE, 0, 1
    if source.read is None and target.read is None:
        left, right = source.cell.layout.chars(), target.cell.layout.chars()
        i, j = source.cell.position, target.cell.position
        reach = min(i, j)
        before = common_prefix_length(left[i - reach : i][::-1], right[j - reach : j][::-1])
        size = before + common_prefix_length(left[i:], right[j:])
    else:
        ranges = [
            candidate.strings.in_range(a.cell.layout.text, a.index()) for a in (source, target)
        ]
        guard = all_of([skeleton.equal(source.code(), target.code()), *ranges])
    here = Window(source.cell.layout.text, source.index().shifted(-before))
    there = Window(target.cell.layout.text, target.index().shifted(-before))
    return PathEdge(FactorEquality(guard, here, there, constant_form(size)), here, there)
