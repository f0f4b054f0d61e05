"""Regexes with lookarounds, as extended regexes without them.

A lookaround first stands in its regex as a mark: a letter beyond Unicode. The regex is then
resolved from right to left. A lookahead intersects what follows it. A lookbehind depends on the
context, which is the state of a deterministic automaton that reads the text so far.
"""

from __future__ import annotations

from typing import Final, NamedTuple

from intervals.charset import CharSet, single, span
from smtlib_frontend.dialects.unicode import UNICODE
from smtlib_frontend.operators import MAX_CODE_POINT
from strsolve.base.budget import Budget, Unsupported
from strsolve.languages.algebra.characters import CharAlgebra
from strsolve.languages.regex.builder import RegexBuilder
from strsolve.languages.regex.derivatives import derivative, moves
from strsolve.languages.regex.elimination import least_solution
from strsolve.languages.regex.node import CONCAT, EMPTY, LETTER, UNBOUNDED, UNION, Node, factors
from strsolve.languages.regex.transfer import Transfer, parts_first

# For each context, the language that the rest of the text must be in.
Rests = tuple[Node, ...]
# A context, what is left of a loop, and what earlier lookaheads still demand.
_LoopState = tuple[int, Node, Node]

_MAX_CONTEXTS: Final = 2000
_STEPS_PER_LOOP: Final = 500_000


class Lookaround(NamedTuple):
    body: Node
    positive: bool
    behind: bool


class MarkedRegexes:
    """It holds its builder, since this module is interpreted and cannot extend a compiled class."""

    def __init__(self, budget: Budget) -> None:
        self.regexes = RegexBuilder(CharAlgebra(span(0, 1 << 30)), budget)
        self.lookarounds: list[Lookaround] = []
        self._marks: dict[Lookaround, Node] = {}
        self._has_marks: dict[Node, bool] = {}

    def mark(self, body: Node, positive: bool, behind: bool) -> Node:
        """Precondition: all words of the body of a lookbehind have one length."""
        if behind and self.has_marks(body):
            raise Unsupported("an anchor or a lookaround inside a lookbehind is not supported")
        look = Lookaround(body, positive, behind)
        if look not in self._marks:
            self.lookarounds.append(look)
            self._marks[look] = self.regexes.letter(single(MAX_CODE_POINT + len(self.lookarounds)))
        return self._marks[look]

    def has_marks(self, root: Node) -> bool:
        known = self._has_marks
        for node in parts_first(root, known):
            is_mark = node.kind == LETTER and bool(node.label - UNICODE)
            known[node] = is_mark or any(known[part] for part in node.parts)
        return known[root]

    def marks_in(self, label: CharSet) -> list[Lookaround]:
        ranges = (label - UNICODE).shifted(-MAX_CODE_POINT - 1).ranges()
        return [look for low, high in ranges for look in self.lookarounds[low : high + 1]]


class LookaroundResolver:
    def __init__(self, marked: MarkedRegexes, regexes: RegexBuilder) -> None:
        self._marked = marked
        self._regexes = regexes
        self._unmarked = Transfer(regexes, self._unmarked_letter)
        self._behind = list({look.body: None for look in marked.lookarounds if look.behind})
        # A context holds, for each lookbehind, what its matches that have begun still need.
        self._contexts = [tuple([self._unmarked.of(body) for body in self._behind])]
        self._context_edges: list[list[tuple[CharSet, int]]] = []
        self._explore_contexts()
        self._conditions: dict[Lookaround, Rests] = {}
        self._prepended: dict[tuple[Node, Rests], Rests] = {}

    def everywhere(self, rest: Node) -> Rests:
        return (rest,) * len(self._context_edges)

    def resolve(self, node: Node, rests: Rests) -> Rests:
        """A match of the marked `node`, and then a rest for the context that it ends in."""
        if not self._marked.has_marks(node):
            return self._prepend(self._unmarked.of(node), rests)
        if node.kind == CONCAT:
            for factor in reversed(factors(node)):
                rests = self.resolve(factor, rests)
            return rests
        if node.kind == UNION:
            return self._either([self.resolve(part, rests) for part in node.parts])
        if node.kind == LETTER:
            options = [self._prepend_letter(node.label & UNICODE, rests)]
            for look in self._marked.marks_in(node.label):
                options.append(tuple(map(self._provided, self._condition(look), rests)))
            return self._either(options)
        if node.high == 1:
            return self._either([rests, self.resolve(node.parts[0], rests)])
        return self._resolve_scan(node, rests) or self._resolve_loop(node, rests)

    def _unmarked_letter(self, label: CharSet) -> Node:
        letter = self._regexes.letter(label & UNICODE)
        return self._regexes.loop(letter, 0, 1) if label - UNICODE else letter

    def _explore_contexts(self) -> None:
        numbers = {self._contexts[0]: 0}
        for context in self._contexts:
            if len(numbers) > _MAX_CONTEXTS:
                raise Unsupported(
                    f"lookbehinds that need over {_MAX_CONTEXTS} states are not supported"
                )
            edges = []
            for label, target in self._next_contexts(context):
                if target not in numbers:
                    numbers[target] = len(self._contexts)
                    self._contexts.append(target)
                edges.append((label, numbers[target]))
            self._context_edges.append(edges)

    def _next_contexts(self, context: tuple[Node, ...]) -> list[tuple[CharSet, tuple[Node, ...]]]:
        regexes = self._regexes
        found: list[tuple[CharSet, tuple[Node, ...]]] = [(UNICODE, ())]
        for body, needs in zip(self._behind, context):
            anew = self._unmarked.of(body)
            found = [
                (both, (*earlier, regexes.union([anew, target])))
                for label, earlier in found
                for guard, target in derivative(regexes, needs)
                if (both := regexes.algebra.meet(label, guard))
            ]
        return found

    def _condition(self, look: Lookaround) -> Rests:
        """The rests of the text at which a lookaround holds."""
        if look not in self._conditions:
            regexes = self._regexes
            if look.behind:
                index = self._behind.index(look.body)
                matched = [context[index].nullable for context in self._contexts]
                rests = tuple([regexes.everything if yes else regexes.empty for yes in matched])
            else:
                rests = self.resolve(look.body, self.everywhere(regexes.everything))
            if not look.positive:
                rests = tuple(map(regexes.complement, rests))
            self._conditions[look] = rests
        return self._conditions[look]

    def _provided(self, condition: Node, rest: Node) -> Node:
        """The intersection. A condition on the next letter alone just narrows that letter."""
        regexes = self._regexes
        head, tail = rest.parts if rest.kind == CONCAT else (rest, regexes.epsilon)
        if head.kind == LETTER:
            outcomes = {target: guard for guard, target in derivative(regexes, condition)}
            if set(outcomes) <= {regexes.everything, regexes.empty}:
                passing = outcomes.get(regexes.everything, regexes.algebra.bottom)
                return regexes.concat(regexes.letter(head.label & passing), tail)
        return regexes.intersection([condition, rest])

    def _either(self, options: list[Rests]) -> Rests:
        return tuple([self._regexes.union(rests) for rests in zip(*options)])

    def _prepend(self, node: Node, rests: Rests) -> Rests:
        """Peels letters off the end of `node` until the context no longer matters.

        That takes no more letters than the longest lookbehind has.
        """
        regexes = self._regexes
        if len(set(rests)) == 1:
            return self.everywhere(regexes.concat(node, rests[0]))
        if (node, rests) not in self._prepended:
            options = [rests if node.nullable else self.everywhere(regexes.empty)]
            for last, before in moves(regexes, regexes.reverse(node)):
                front = regexes.reverse(before)
                options.append(self._prepend(front, self._prepend_letter(last, rests)))
            self._prepended[node, rests] = self._either(options)
        return self._prepended[node, rests]

    def _prepend_letter(self, label: CharSet, rests: Rests) -> Rests:
        regexes, algebra = self._regexes, self._regexes.algebra
        result = []
        for edges in self._context_edges:
            regexes.budget.spend(len(edges))
            labels: dict[Node, CharSet] = {}
            for guard, context in edges:
                earlier = labels.get(rests[context], algebra.bottom)
                labels[rests[context]] = algebra.join(earlier, algebra.meet(label, guard))
            options = [regexes.concat(regexes.letter(labels[rest]), rest) for rest in labels]
            result.append(regexes.union(options))
        return tuple(result)

    def _resolve_scan(self, loop: Node, rests: Rests) -> Rests | None:
        """A loop like `((?!word).)*` that ends the text says that its body fails at no position."""
        regexes = self._regexes
        consumed = self._unmarked.of(loop.parts[0])
        if set(rests) != {regexes.epsilon} or (consumed.min_length, consumed.max_length) != (1, 1):
            return None
        passing = self.resolve(loop.parts[0], self.everywhere(regexes.everything))
        if len(set(passing)) > 1:
            return None
        failing = regexes.difference(regexes.loop(regexes.any_letter, 1, UNBOUNDED), passing[0])
        fitting = regexes.loop(regexes.any_letter, loop.low, loop.high)
        fails_somewhere = regexes.concat(regexes.everything, failing)
        return self.everywhere(regexes.difference(fitting, fails_somewhere))

    def _resolve_loop(self, loop: Node, rests: Rests) -> Rests:
        """Solves the equations of an automaton that runs the loop."""
        regexes = self._regexes

        def exit_from(state: _LoopState) -> Node:
            context, left, demanded = state
            if not left.nullable:
                return regexes.empty
            return regexes.intersection([demanded, rests[context]])

        starts = [(context, loop, regexes.everything) for context in range(len(rests))]
        with regexes.budget.at_most(_STEPS_PER_LOOP):
            return tuple(least_solution(regexes, starts, self._loop_edges, exit_from))
        raise Unsupported("a loop with an anchor or a lookaround inside needs too many states")

    def _loop_edges(self, state: _LoopState) -> list[tuple[Node, _LoopState]]:
        context, left, demanded = state
        regexes, meet = self._regexes, self._regexes.algebra.meet
        found = []
        for label, next_left in moves(self._marked.regexes, left):
            for look in self._marked.marks_in(label):
                both = regexes.intersection([demanded, self._condition(look)[context]])
                if both.kind != EMPTY:
                    found.append((regexes.epsilon, (context, next_left, both)))
            for guard, next_context in self._context_edges[context]:
                for allowed, next_demanded in moves(regexes, demanded):
                    letter = regexes.letter(meet(meet(label, guard), allowed))
                    if letter.kind != EMPTY:
                        found.append((letter, (next_context, next_left, next_demanded)))
        return found
