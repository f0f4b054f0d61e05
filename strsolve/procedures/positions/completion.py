"""A word of a regex that agrees with a partly painted string."""

from __future__ import annotations

from intervals.charset import CharSet
from strsolve.algebra.characters import CHARS, text_of
from strsolve.procedures.positions.painting import Canvas
from strsolve.regex.derivatives import moves
from strsolve.regex.languages import Languages
from strsolve.regex.node import Node, exceeds


def complete(languages: Languages, root: Node, canvas: Canvas, shunned: CharSet) -> str | None:
    """Depth-first search over (position, derivative). Uses `shunned` letters only where it must."""
    dead_ends: set[tuple[int, Node]] = set()
    letters: dict[CharSet, int] = {}
    word: list[int] = []
    path = [root]
    moves_tried = [0]
    while path:
        languages.budget.spend(2)
        node, position = path[-1], len(word)
        if position == canvas.length and node.nullable:
            return text_of(word)
        options = moves(languages, node) if position < canvas.length else []
        if moves_tried[-1] == len(options):
            dead_ends.add((position, path.pop()))
            del moves_tried[-1], word[-1:]
            continue
        label, target = options[moves_tried[-1]]
        moves_tried[-1] += 1
        left = canvas.length - position - 1
        if left < target.min_length or exceeds(left, target.max_length):
            continue
        stroke = canvas.stroke_at(position)
        if stroke is None and label not in letters:
            letters[label] = CHARS.pick((label - shunned) or label)
        code = letters[label] if stroke is None else ord(stroke.chars[position + stroke.offset])
        if code in label and (position + 1, target) not in dead_ends:
            word.append(code)
            path.append(target)
            moves_tried.append(0)
    return None
