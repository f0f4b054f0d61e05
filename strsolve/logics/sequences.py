"""The labels and regexes that the Boolean and regex parts of a temporal formula denote."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import fresh
from strsolve.base.budget import Budget
from strsolve.languages.algebra.bdd import Bdd
from strsolve.languages.algebra.predicates import Predicates
from strsolve.languages.regex.builder import RegexBuilder
from strsolve.languages.regex.node import UNBOUNDED, Node
from strsolve.languages.regex.search import find_word
from strsolve.logics.syntax import Tree
from strsolve.logics.temporal_parser import BOOLEAN

_CONNECTIVES: dict[str, Callable[[Bdd, Bdd], Bdd]] = {
    "and": lambda left, right: left & right,
    "or": lambda left, right: left | right,
    "xor": lambda left, right: left ^ right,
    "implies": lambda left, right: ~left | right,
    "iff": lambda left, right: ~left ^ right,
}


class Sequences:
    """Operators that regexes lack are spelled with intersection, complement and projection."""

    def __init__(self, algebra: Predicates, budget: Budget) -> None:
        self.algebra = algebra
        self.budget = budget
        self.regexes = RegexBuilder(algebra, budget)
        self.nonempty = self.regexes.complement(self.regexes.epsilon)
        self._nodes: dict[Tree, Node] = {}
        self._alive: dict[Node, bool] = {}

    def label(self, tree: Tree) -> Bdd:
        self.budget.spend()
        if tree.op == "atom":
            return self.algebra.label(tree.value)
        if tree.op == "not":
            return ~self.label(tree.args[0])
        if tree.args:
            return reduce(_CONNECTIVES[tree.op], [self.label(arg) for arg in tree.args])
        constant: Bdd = self.algebra.top if tree.op == "true" else self.algebra.bottom
        return constant

    def regex(self, tree: Tree) -> Node:
        if tree.sort == BOOLEAN:
            return self.regexes.letter(self.label(tree))
        if tree not in self._nodes:
            self._nodes[tree] = self._combine(tree, [self.regex(arg) for arg in tree.args])
        return self._nodes[tree]

    def is_alive(self, node: Node) -> bool:
        """Whether the regex has a word."""
        if node not in self._alive:
            self._alive[node] = find_word(self.regexes, node) is not None
        return self._alive[node]

    def _combine(self, tree: Tree, parts: list[Node]) -> Node:
        regexes, first = self.regexes, parts[0]
        match tree.op:
            case ";":
                return regexes.sequence(parts)
            case "or":
                return regexes.union(parts)
            case "and":
                return regexes.intersection(parts)
            case "&":
                return regexes.union(
                    regexes.intersection([whole, regexes.concat(start, regexes.everything)])
                    for whole, start in (parts, parts[::-1])
                )
            case ":":
                return self._fusion(first, parts[1])
            case "complement":
                return regexes.complement(first)
            case "first_match":
                return regexes.difference(first, regexes.concat(first, self.nonempty))
            case "repeat":
                return regexes.loop(first, *tree.value)
        return self._fusion_loop(first, *tree.value)

    def _marker(self) -> tuple[int, Node, Node]:
        """A new proposition, a letter that has it, and any number of letters that lack it."""
        number = self.algebra.number(fresh("overlap", BOOL))
        label = self.algebra.variable(number)
        return number, self.regexes.letter(label), self.regexes.star(self.regexes.letter(~label))

    def _fusion(self, left: Node, right: Node) -> Node:
        """The last letter of `left` is the first of `right`; a marker guesses where that is."""
        regexes = self.regexes
        marker, marked, unmarked = self._marker()
        start = regexes.intersection([left, regexes.concat(unmarked, marked)])
        end = regexes.intersection([right, regexes.concat(marked, unmarked)])
        both = [regexes.concat(start, unmarked), regexes.concat(unmarked, end)]
        return regexes.projection(regexes.intersection(both), marker)

    def _fusion_loop(self, body: Node, low: int, high: int) -> Node:
        regexes = self.regexes
        if high == UNBOUNDED:
            rest = self._fusion_plus(body) if low else self._fusion_star(body)
            low = max(0, low - 1)
        else:
            rest = regexes.any_letter
            for _ in range(high - low):
                rest = regexes.union([regexes.any_letter, self._fusion(body, rest)])
        for _ in range(low):
            rest = self._fusion(body, rest)
        return rest

    def _fusion_star(self, body: Node) -> Node:
        """Both ends are marked, and from each mark to the next there is a word of `body`."""
        regexes = self.regexes
        marker, marked, unmarked = self._marker()
        broken = regexes.difference(regexes.sequence([marked, unmarked, marked]), body)
        marks = regexes.concat(marked, regexes.star(regexes.concat(unmarked, marked)))
        return regexes.projection(regexes.difference(marks, regexes.containing(broken)), marker)

    def _fusion_plus(self, body: Node) -> Node:
        regexes = self.regexes
        unmatched_letter = regexes.difference(regexes.any_letter, body)
        return regexes.difference(self._fusion_star(body), unmatched_letter)
