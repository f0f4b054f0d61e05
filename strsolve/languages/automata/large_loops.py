"""Proofs of inclusion whose cost does not grow with the bounds of loops.

A search takes a step for every count. These rules instead loosen large loops to stars, or compare
them bound by bound. They are sound but not complete.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final
from strsolve.base.budget import STEPS_TO_BUILD
from strsolve.languages.automata.alternating_regex import inclusion_search
from strsolve.languages.automata.bisimulation import BisimulationSearch
from strsolve.languages.regex.builder import RegexBuilder, is_large_loop
from strsolve.languages.regex.inclusions import inclusions
from strsolve.languages.regex.node import (
    COMPLEMENT,
    CONCAT,
    INTERSECTION,
    LETTER,
    LOOP,
    UNBOUNDED,
    UNION,
    Node,
    exceeds,
    factors,
)
from strsolve.languages.regex.transfer import parts_first

_STEPS_IN_ALL: Final = 40_000
_STEPS_PER_SEARCH: Final = 10_000
_MAX_NESTING: Final = 50
# A shrunk loop keeps the counts up to this one.
_FEW: Final = 3


def emptiness_search(regexes: RegexBuilder, root: Node) -> BisimulationSearch:
    """A bisimulation for what the rules leave open. Its counterexample is a word of `root`."""
    prover = _Prover(regexes)
    claims = inclusions(regexes, root)
    unproved = dict.fromkeys(claims)
    with regexes.budget.at_most(_STEPS_IN_ALL):
        for smaller, larger in claims:
            applies = prover.has_large_loop(smaller) or prover.has_large_loop(larger)
            if applies and prover.includes(larger, smaller, 0):
                del unproved[smaller, larger]
    return inclusion_search(regexes, list(unproved))


class _Prover:
    def __init__(self, regexes: RegexBuilder) -> None:
        self._regexes = regexes
        # For each node, a superset and a subset that have no large loops.
        self._bounds: dict[Node, tuple[Node, Node]] = {}

    def has_large_loop(self, node: Node) -> bool:
        return self._approximations(node)[0] is not node

    def includes(self, larger: Node, smaller: Node, nesting: int) -> bool:
        self._regexes.budget.spend(STEPS_TO_BUILD)
        if larger is smaller:
            return True
        if nesting > _MAX_NESTING:
            return False
        if self.has_large_loop(larger) and self._includes_by_parts(larger, smaller, nesting + 1):
            return True
        subset, superset = self._approximations(larger)[1], self._approximations(smaller)[0]
        with self._regexes.budget.at_most(_STEPS_PER_SEARCH):
            return inclusion_search(self._regexes, [(superset, subset)]).run() is None
        return False

    def _includes_by_parts(self, larger: Node, smaller: Node, nesting: int) -> bool:
        if smaller.kind == UNION:
            return all(self.includes(larger, part, nesting) for part in smaller.parts)
        if larger.kind == INTERSECTION:
            return all(self.includes(part, smaller, nesting) for part in larger.parts)
        if larger.kind == UNION:
            return any(self.includes(part, smaller, nesting) for part in larger.parts)
        if larger.kind == LOOP and self._loop_includes(larger, smaller, nesting):
            return True
        if smaller.kind == INTERSECTION:
            return any(self.includes(larger, part, nesting) for part in smaller.parts)
        is_sequence = larger.kind == CONCAT or (larger.kind == LOOP and smaller.kind == CONCAT)
        if is_sequence and self.has_large_loop(smaller):
            pairs = zip(self._around_large_loop(larger), self._around_large_loop(smaller))
            return all(self.includes(outer, inner, nesting) for outer, inner in pairs)
        return False

    def _loop_includes(self, loop: Node, smaller: Node, nesting: int) -> bool:
        body = loop.parts[0]
        if body.kind == LETTER:
            fits = loop.low <= smaller.min_length and not exceeds(smaller.max_length, loop.high)
            return fits and self.includes(self._regexes.star(body), smaller, nesting)
        if smaller.kind != LOOP:
            return False
        piece, low, high = smaller.parts[0], smaller.low, smaller.high
        batch = body.min_length // max(1, piece.min_length)
        if batch > 1 and low == high and low % batch == 0:
            piece, low, high = self._regexes.loop(piece, batch, batch), low // batch, low // batch
        fits = loop.low <= low and not exceeds(high, loop.high)
        return fits and self.includes(body, piece, nesting)

    def _around_large_loop(self, node: Node) -> list[Node]:
        """What comes before the first factor that has a large loop, that factor, and the rest.

        The loop is moved as far left as it goes: `x (y x){n}` is `(x y){n} x`. Then it takes in
        the copies of its body that follow: `x{n} x` is `x{n+1}`.
        """
        parts = factors(node)
        index = [self.has_large_loop(part) for part in parts].index(True)
        before, middle, rest = parts[:index], parts[index], parts[index + 1 :]
        sequence = self._regexes.sequence
        if middle.kind == LOOP:
            body = factors(middle.parts[0])
            while before and before[-1] is body[-1]:
                self._regexes.budget.spend(len(body))
                rest.insert(0, before.pop())
                body.insert(0, body.pop())
            middle = self._regexes.loop(sequence(body), middle.low, middle.high)
        if is_large_loop(middle):
            joined = factors(sequence([middle, *rest]))
            middle, rest = joined[0], joined[1:]
        return [sequence(before), middle, sequence(rest)]

    def _approximations(self, root: Node) -> tuple[Node, Node]:
        regexes, bounds = self._regexes, self._bounds
        for node in parts_first(root, bounds):
            above = [bounds[part][0] for part in node.parts]
            below = [bounds[part][1] for part in node.parts]
            if is_large_loop(node):
                loose = regexes.loop(above[0], min(node.low, _FEW), UNBOUNDED)
                bounds[node] = (loose, regexes.loop(below[0], node.low, _FEW))
            elif tuple(above) == node.parts and tuple(below) == node.parts:
                bounds[node] = (node, node)
            elif node.kind == COMPLEMENT:
                bounds[node] = (regexes.complement(below[0]), regexes.complement(above[0]))
            else:
                bounds[node] = (regexes.rebuild(node, above), regexes.rebuild(node, below))
        return bounds[root]
