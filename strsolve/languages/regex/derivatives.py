"""Symbolic derivatives of extended regexes.

A transition term (Veanes, Ball, Ebner, Zhuchko, "Symbolic Automata: Omega-Regularity Modulo
Theories", §3 and §7.1) is kept flat here, as a list of satisfiable guards with their targets.
Callers must not change the lists, which are cached.
"""

from __future__ import annotations

from smtlib_frontend.hints import Iterable
from strsolve.base.budget import STEPS_TO_VISIT
from strsolve.languages.algebra.base import Label, Letter, set_bits
from strsolve.languages.regex.builder import NODES_PER_STEP, RegexBuilder
from strsolve.languages.regex.node import (
    COMPLEMENT,
    CONCAT,
    EMPTY,
    INTERSECTION,
    LETTER,
    LOOP,
    PROJECTION,
    UNBOUNDED,
    UNION,
    Node,
    alternatives,
)


def moves(regexes: RegexBuilder, node: Node) -> list[tuple[Label, Node]]:
    """The partial derivatives (Antimirov, 1996): guards may overlap, and no target is empty.

    Unions stay apart, so only what is under a complement is ever determinised.
    """
    known = regexes.known_moves.get(node)
    if known is None:
        targets: dict[Node, Label] = {}
        for guard, target in _unmerged_moves(regexes, node):
            for alternative in alternatives(target):
                _add(regexes, targets, guard, alternative)
        known = regexes.known_moves[node] = [(guard, target) for target, guard in targets.items()]
    return known


def derivative(regexes: RegexBuilder, node: Node) -> list[tuple[Label, Node]]:
    """The deterministic derivative: the guards partition the alphabet, and the targets differ."""
    known = regexes.known_derivatives.get(node)
    if known is None:
        groups: dict[Label, list[Node]] = {}
        for guard, target in moves(regexes, node):
            groups.setdefault(guard, []).append(target)
        members = list(groups.values())
        targets: dict[Node, Label] = {}
        for block, mask in regexes.algebra.minterms(list(groups)):
            union = regexes.union([target for i in set_bits(mask) for target in members[i]])
            _add(regexes, targets, block, union)
        known = [(guard, target) for target, guard in targets.items()]
        regexes.known_derivatives[node] = known
    return known


def step(regexes: RegexBuilder, node: Node, letter: Letter) -> Node:
    """What may follow `letter` in a word of `node`."""
    regexes.budget.spend()
    for guard, target in derivative(regexes, node):
        if regexes.algebra.contains(guard, letter):
            return target
    return regexes.empty


def after(regexes: RegexBuilder, node: Node, word: Iterable[Letter]) -> Node:
    """What may follow `word` in a word of `node`."""
    for letter in word:
        if node.kind == EMPTY or node is regexes.everything:
            break
        node = step(regexes, node, letter)
    return node


def _add(regexes: RegexBuilder, targets: dict[Node, Label], guard: Label, target: Node) -> None:
    regexes.budget.spend(STEPS_TO_VISIT)
    earlier = targets.get(target)
    targets[target] = guard if earlier is None else regexes.algebra.join(earlier, guard)


def _unmerged_moves(regexes: RegexBuilder, node: Node) -> list[tuple[Label, Node]]:
    kind = node.kind
    if kind == LETTER:
        return [(node.label, regexes.epsilon)]
    if kind == CONCAT:
        found: list[tuple[Label, Node]] = []
        while node.kind == CONCAT:
            head, node = node.parts
            found += _followed_by(regexes, head, node)
            if not head.nullable:
                return found
        return found + moves(regexes, node)
    if kind == UNION:
        return [move for part in node.parts for move in moves(regexes, part)]
    if kind == INTERSECTION:
        return _joint_moves(regexes, node.parts)
    if kind == COMPLEMENT:
        inner = derivative(regexes, node.parts[0])
        return [(guard, regexes.complement(target)) for guard, target in inner]
    if kind == LOOP:
        high = UNBOUNDED if node.high == UNBOUNDED else node.high - 1
        rest = regexes.loop(node.parts[0], max(0, node.low - 1), high)
        return _followed_by(regexes, node.parts[0], rest)
    if kind == PROJECTION:
        return [
            (regexes.algebra.forget(guard, node.low), regexes.projection(target, node.low))
            for guard, target in moves(regexes, node.parts[0])
        ]
    return []


def _followed_by(regexes: RegexBuilder, head: Node, tail: Node) -> list[tuple[Label, Node]]:
    return [(guard, regexes.concat(target, tail)) for guard, target in moves(regexes, head)]


def _joint_moves(regexes: RegexBuilder, parts: tuple[Node, ...]) -> list[tuple[Label, Node]]:
    algebra = regexes.algebra
    joint: list[tuple[Label, tuple[Node, ...]]] = [(algebra.top, ())]
    for part in parts:
        own = moves(regexes, part)
        extended: list[tuple[Label, tuple[Node, ...]]] = []
        for guard, targets in joint:
            regexes.budget.spend(1 + len(own) // NODES_PER_STEP)
            for own_guard, target in own:
                both = algebra.meet(guard, own_guard)
                if not algebra.is_empty(both):
                    extended.append((both, (*targets, target)))
        joint = extended
    return [(guard, regexes.intersection(targets)) for guard, targets in joint]
