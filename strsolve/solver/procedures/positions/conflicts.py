"""Lemmas against a candidate model that propagates two different characters to one cell."""

from __future__ import annotations

from smtlib_frontend.build import negate
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import TRUE, Term
from strsolve.base.budget import (
    CHARACTERS_PER_STEP,
    ITEMS_PER_STEP,
    STEPS_TO_BUILD,
    STEPS_TO_BUILD_TERM,
)
from strsolve.base.linear.forms import ZERO_FORM, LinearForm, constant_form
from strsolve.solver.procedures.positions.candidate import CandidateModel
from strsolve.solver.procedures.positions.layout import StringLayout
from strsolve.solver.procedures.positions.paths import (
    CharacterSource,
    EqualityPath,
    equal_cells,
    sources_among,
)
from strsolve.solver.procedures.positions.periods import cell_premises, first_cycle
from strsolve.solver.procedures.positions.strings import CharacterRead

# How many earlier sources of one cell each source is set against.
_PARTNERS: Final = 8

# How far around a position of a literal one lemma looks.
_READ_RADIUS: Final = 16
_SHIFT_RADIUS: Final = 2000


def explain_conflicts(candidate: CandidateModel) -> None:
    visited: set[tuple[StringLayout, int]] = set()
    explained: set[object] = set()
    for layout, position in candidate.propagation.conflicts:
        if (layout, position) in visited and not layout.is_literal:
            continue
        cells = equal_cells(layout, position, candidate.budget)
        visited.update([(cell.layout, cell.position) for cell in cells])
        sources = sources_among(cells)
        codes = [candidate.code_of(source) for source in sources]
        for later, second in enumerate(sources):
            candidate.budget.spend(1 + later // ITEMS_PER_STEP)
            rivals = [sources[i] for i in range(later) if codes[i] != codes[later]]
            for first in rivals[:_PARTNERS]:
                edges = first.cell.edges_to(second.cell)
                key = (first.read, second.read, tuple([edge.here for edge in edges]))
                if key not in explained:
                    explained.add(key)
                    candidate.budget.spend(STEPS_TO_BUILD_TERM + STEPS_TO_BUILD * len(edges))
                    _explain(candidate, first, second)


def _explain(candidate: CandidateModel, first: CharacterSource, second: CharacterSource) -> None:
    if first.read is None and second.read is not None:
        first, second = second, first
    skeleton, path = candidate.skeleton, EqualityPath(first.cell.edges_to(second.cell))
    if first_cycle(path) is not None:
        premises = cell_premises(candidate, path, first.index(), second.index())
        skeleton.lemma("period", premises, skeleton.equal(first.code(), second.code()))
    if first.read is None:
        _separate_literals(candidate, path, first, second)
        return
    read = first.read
    premises = path.premises_at(skeleton, read.index)
    index = read.index + path.shift
    if second.read is None:
        _read_from_literal(candidate, premises, read, index, second)
        return
    premises += [
        candidate.strings.in_range(read.text, read.index),
        skeleton.equal(index, second.read.index),
    ]
    skeleton.lemma("read-read", premises, skeleton.equal(read.code, second.read.code))


def _read_from_literal(
    candidate: CandidateModel,
    premises: list[Term],
    read: CharacterRead,
    index: LinearForm,
    literal: CharacterSource,
) -> None:
    """The read is the character at `index` of a literal: say so for the positions nearby."""
    skeleton, chars = candidate.skeleton, literal.cell.layout.chars()
    start = max(0, literal.cell.position - _READ_RADIUS)
    while start < min(len(chars), literal.cell.position + _READ_RADIUS):
        end = len(chars) - len(chars[start:].lstrip(chars[start]))
        is_there = skeleton.between(start, index, end - 1)
        is_that_char = skeleton.equal(read.code, constant_form(ord(chars[start])))
        skeleton.lemma("read-literal", [*premises, is_there], is_that_char)
        start = end


def _separate_literals(
    candidate: CandidateModel, path: EqualityPath, first: CharacterSource, second: CharacterSource
) -> None:
    """Forbid the shift between two literals, and its neighbours that are as bad."""
    skeleton = candidate.skeleton
    left, right = first.cell.layout.chars(), second.cell.layout.chars()
    position, shift = first.cell.position, second.cell.position - first.cell.position
    premises = _overlap_premises(candidate, path, len(left), len(right))
    if premises is not None:
        low = high = shift
        if not path.shift.is_constant():
            while shift - low < _SHIFT_RADIUS and _disagree(candidate, left, right, low - 1):
                low -= 1
            while high - shift < _SHIFT_RADIUS and _disagree(candidate, left, right, high + 1):
                high += 1
    else:
        premises = path.premises_at(skeleton, first.index())
        after = right.find(left[position], position + shift)
        low = right.rfind(left[position], 0, position + shift) + 1 - position
        high = (len(right) if after < 0 else after) - 1 - position
    skeleton.lemma("literal-literal", premises, negate(skeleton.between(low, path.shift, high)))


def _overlap_premises(
    candidate: CandidateModel, path: EqualityPath, left: int, right: int
) -> list[Term] | None:
    """Premises, true in the model, for all of the overlap of literals with these lengths."""
    skeleton = candidate.skeleton
    starts = (ZERO_FORM, ZERO_FORM - path.shift)
    ends = (constant_form(left), constant_form(right) - path.shift)
    options = [[skeleton.at_most(low, start) for start in starts] for low in path.lows]
    options += [[skeleton.at_most(end, high) for end in ends] for high in path.highs]
    premises = list(path.guards)
    for either in options:
        if TRUE not in either:
            true = [option for option in either if candidate.skeleton_model.holds(option)]
            if not true:
                return None
            premises.append(true[0])
    return premises


def _disagree(candidate: CandidateModel, left: str, right: str, shift: int) -> bool:
    """Whether `left[i]` differs from `right[i + shift]` for some i that is in both."""
    start, end = max(0, -shift), min(len(left), len(right) - shift)
    candidate.budget.spend(1 + max(0, end - start) // CHARACTERS_PER_STEP)
    return start < end and left[start:end] != right[start + shift : end + shift]
