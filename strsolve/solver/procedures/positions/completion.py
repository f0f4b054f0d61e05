"""A word of a regex that agrees with the known characters of a layout."""

from __future__ import annotations

from intervals.charset import CharSet
from strsolve.base.budget import STEPS_TO_VISIT
from strsolve.languages.algebra.characters import CHARS, text_of
from strsolve.languages.regex.derivatives import moves
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import Node, exceeds
from strsolve.solver.procedures.positions.layout import StringLayout


def complete(
    languages: Languages, root: Node, layout: StringLayout, avoided: CharSet
) -> str | None:
    """Depth-first search over (position, derivative). Uses `avoided` letters only where it must."""
    dead_ends: set[tuple[int, Node]] = set()
    letters: dict[CharSet, int] = {}
    word: list[int] = []
    path = [root]
    moves_tried = [0]
    while path:
        languages.budget.spend(STEPS_TO_VISIT)
        node, position = path[-1], len(word)
        if position == layout.length and node.nullable:
            return text_of(word)
        options = moves(languages, node) if position < layout.length else []
        if moves_tried[-1] == len(options):
            dead_ends.add((position, path.pop()))
            del moves_tried[-1], word[-1:]
            continue
        label, target = options[moves_tried[-1]]
        moves_tried[-1] += 1
        left = layout.length - position - 1
        if left < target.min_length or exceeds(left, target.max_length):
            continue
        segment = layout.segment_at(position)
        if segment is None and label not in letters:
            letters[label] = CHARS.pick((label - avoided) or label)
        code = letters[label] if segment is None else ord(segment.chars[position + segment.offset])
        if code in label and (position + 1, target) not in dead_ends:
            word.append(code)
            path.append(target)
            moves_tried.append(0)
    return None
