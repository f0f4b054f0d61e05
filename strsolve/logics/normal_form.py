"""Temporal formulas with negation pushed into the predicates: RLTL⁺.

See Veanes, Ball, Ebner, Zhuchko, "Symbolic Automata: Omega-Regularity Modulo Theories",
Definitions 6.3 and 7.4. The simplifications here hold on finite traces too.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from strsolve.base.budget import STEPS_TO_VISIT
from strsolve.languages.algebra.bdd import Bdd
from strsolve.languages.regex.node import UNBOUNDED, Node
from strsolve.logics.sequences import Sequences
from strsolve.logics.syntax import FormulaError, Tree
from strsolve.logics.temporal_parser import BOOLEAN


class Kind(Enum):
    PREDICATE = auto()  # `value` is a label
    AND = auto()
    OR = auto()
    NEXT = auto()
    WEAK_NEXT = auto()  # also holds at the last step of a finite trace
    UNTIL = auto()
    RELEASE = auto()
    AFTER_SOME = auto()  # {value}<>-> parts[0]; here and below, `value` is a regex
    AFTER_EVERY = auto()  # {value}[]-> parts[0]
    CLOSURE = auto()
    NEGATED_CLOSURE = auto()
    OMEGA = auto()


@dataclass(frozen=True, eq=False)
class Formula:
    number: int
    kind: Kind
    parts: tuple[Formula, ...]
    value: Any


class Formulas:
    """Hash-consing constructors. `numbered[n]` is the formula whose number is n."""

    def __init__(self, sequences: Sequences, finite: bool = False) -> None:
        self.sequences = sequences
        self.numbered: list[Formula] = []
        self._finite = finite
        self._interned: dict[object, Formula] = {}
        self._of_tree: dict[tuple[Tree, bool], Formula] = {}
        self.true = self._intern(Kind.PREDICATE, (), sequences.algebra.top)
        self.false = self._intern(Kind.PREDICATE, (), sequences.algebra.bottom)

    def of(self, tree: Tree, positive: bool = True) -> Formula:
        """The formula that the tree denotes, or else its negation."""
        if (tree, positive) not in self._of_tree:
            self._of_tree[tree, positive] = self._translate(tree, positive)
        return self._of_tree[tree, positive]

    def predicate(self, label: Bdd) -> Formula:
        return self._intern(Kind.PREDICATE, (), label)

    def junction(self, is_and: bool, formulas: Iterable[Formula]) -> Formula:
        kind = Kind.AND if is_and else Kind.OR
        unit, zero = (self.true, self.false) if is_and else (self.false, self.true)
        label, parts = unit.value, {}
        for formula in formulas:
            for part in formula.parts if formula.kind is kind else (formula,):
                if part.kind is Kind.PREDICATE:
                    label = label & part.value if is_and else label | part.value
                else:
                    parts[part.number] = part
        now = self.predicate(label)
        if now is zero or not parts:
            return now
        if now is not unit:
            parts[now.number] = now
        ordered = tuple(parts[number] for number in sorted(parts))
        return self._intern(kind, ordered) if len(ordered) > 1 else ordered[0]

    def next(self, is_strong: bool, body: Formula) -> Formula:
        if not self._finite:
            return body if body in (self.true, self.false) else self._intern(Kind.NEXT, (body,))
        return self._intern(Kind.NEXT if is_strong else Kind.WEAK_NEXT, (body,))

    def until_or_release(self, is_until: bool, left: Formula, right: Formula) -> Formula:
        kind = Kind.UNTIL if is_until else Kind.RELEASE
        if right in (self.true, self.false, left) or left is self._constant(not is_until):
            return right
        if right.kind is kind and right.parts[0] is left:
            return right
        return self._intern(kind, (left, right))

    def after(self, is_some: bool, regex: Node, body: Formula) -> Formula:
        if regex.max_length == 0 or body is self._constant(not is_some):
            return self._constant(not is_some)
        return self._intern(Kind.AFTER_SOME if is_some else Kind.AFTER_EVERY, (body,), regex)

    def closure(self, positive: bool, regex: Node) -> Formula:
        """A closure that is left is of a regex with a word, but without the empty word."""
        if regex.nullable or not self.sequences.is_alive(regex):
            return self._constant(regex.nullable == positive)
        return self._intern(Kind.CLOSURE if positive else Kind.NEGATED_CLOSURE, (), regex)

    def _constant(self, value: bool) -> Formula:
        return self.true if value else self.false

    def _intern(self, kind: Kind, parts: tuple[Formula, ...], value: object = None) -> Formula:
        self.sequences.budget.spend(STEPS_TO_VISIT)
        formula = self._interned.get((kind, parts, value))
        if formula is None:
            formula = Formula(len(self.numbered), kind, parts, value)
            self._interned[kind, parts, value] = formula
            self.numbered.append(formula)
        return formula

    def _translate(self, tree: Tree, positive: bool) -> Formula:
        op, args = tree.op, tree.args
        if tree.sort == BOOLEAN:
            label = self.sequences.label(tree)
            return self.predicate(label if positive else ~label)
        if op == "not":
            return self.of(args[0], not positive)
        if op in ("and", "or"):
            return self.junction((op == "and") == positive, [self.of(a, positive) for a in args])
        if op == "implies":
            parts = [self.of(args[0], not positive), self.of(args[1], positive)]
            return self.junction(not positive, parts)
        if op in ("iff", "xor"):
            agree = (op == "iff") == positive
            cases = [[self.of(args[0], v), self.of(args[1], v == agree)] for v in (True, False)]
            return self.junction(False, [self.junction(True, case) for case in cases])
        if op in ("F", "G"):
            return self._within((op == "F") == positive, self.of(args[0], positive), *tree.value)
        if op in ("U", "R", "W", "M"):
            left, right = self.of(args[0], positive), self.of(args[1], positive)
            is_until = (op in "UM") == positive
            if op in "WM":
                left, right = right, self.junction(is_until, [left, right])
            return self.until_or_release(is_until, left, right)
        return self._with_regex(tree, self.sequences.regex(args[0]), positive)

    def _within(self, is_some: bool, body: Formula, low: int, high: int) -> Formula:
        """The body holds at some, or else at every, step from `low` to `high` steps ahead."""
        result = body
        if high == UNBOUNDED:
            result = self.until_or_release(is_some, self._constant(is_some), body)
        for _ in range(high - low):
            result = self.junction(not is_some, [body, self.next(is_some, result)])
        for _ in range(low):
            result = self.next(is_some, result)
        return result

    def _with_regex(self, tree: Tree, regex: Node, positive: bool) -> Formula:
        if tree.op == "closure":
            # As in Spot, and unlike in the paper, the empty word is no match.
            matches = self.sequences.regexes.intersection([regex, self.sequences.nonempty])
            return self.closure(positive, matches)
        if tree.op != "omega":
            return self.after(
                (tree.op == "<>->") == positive, regex, self.of(tree.args[1], positive)
            )
        if not positive:
            message = "this question needs the negation of an omega-closure, which is outside RLTL+"
            raise FormulaError(message, tree.value)
        return self._intern(Kind.OMEGA, (), regex)
