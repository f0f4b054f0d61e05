"""Deciding MSO on finite words and WS1S, with a shortest example."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, cached_property, partial
from itertools import count

from strsolve.base.budget import Budget
from strsolve.languages.algebra.bdd import Bdd
from strsolve.languages.regex.node import Node
from strsolve.languages.regex.search import shortest_word
from strsolve.logics.mona_parser import FORMULA, POSITION, SET, Program
from strsolve.logics.mso_semantics import Example, Value, first_example, holds_of_example
from strsolve.logics.syntax import Tree, subtrees
from strsolve.logics.word_logic import END, START, WordLogic

# Most formulas have an example so short that trying all words costs less than any automaton.
_STEPS_TO_ENUMERATE = 600
_FIRST_ALLOWANCE = 100_000

# Checking an example is exponential in its length for each nested set quantifier.
_STEPS_TO_CHECK = 100_000

# What is to be said of the number `anchor + offset`.
_Property = Callable[[int, int], Node]


class Decider:
    """Answers questions about the formulas of one program."""

    def __init__(self, program: Program, budget: Budget) -> None:
        self._program = program
        self._budget = budget

    @cached_property
    def _logic(self) -> WordLogic:
        return WordLogic(self._budget)

    def example(self, formula: Tree) -> Example | None:
        """A shortest word, with values of the free variables, of which the formula holds."""
        bound = {tree.args[0].sort for tree in subtrees(formula) if tree.op in ("ex", "all")}
        # WS1S's quantifiers have no end of values to try.
        can_evaluate = not self._program.is_ws1s or bound <= {FORMULA}
        # As in MONA, the word may be empty unless some variable needs a position.
        least = int(not self._program.is_ws1s and POSITION in bound)
        free = list(self._program.free.values())
        with self._budget.at_most(_STEPS_TO_ENUMERATE):
            if can_evaluate:
                return first_example(formula, free, least, self._budget)
        word = self._shortest_word(formula, least)
        if word is None:
            return None
        example = Example(len(word) - 1, {variable: _value(variable, word) for variable in free})
        with self._budget.at_most(_STEPS_TO_CHECK):
            if can_evaluate and not holds_of_example(formula, example, self._budget):
                raise AssertionError("an example failed its check")
        return example

    def counterexample(self, formula: Tree) -> Example | None:
        return self.example(Tree("~", FORMULA, (formula,)))

    def difference(self, left: Tree, right: Tree) -> Example | None:
        return self.counterexample(Tree("<=>", FORMULA, (left, right)))

    def _shortest_word(self, formula: Tree, least: int) -> list[frozenset[int]] | None:
        """Minimising and lazy search each win by far on some formulas, so they take turns."""
        logic, regexes = self._logic, self._logic.regexes
        free = self._program.free.values()
        well_formed = [
            logic.occurs(variable.value) for variable in free if variable.sort == POSITION
        ]
        well_formed.append(logic.distance_at_least(START, END, least))
        well_formed.append(regexes.complement(regexes.epsilon))
        allowance = _FIRST_ALLOWANCE
        while True:
            logic.set_allowance(allowance)
            regex = _MsoTranslation(logic, self._program).formula(formula)
            with self._budget.at_most(allowance):
                return shortest_word(regexes, regexes.intersection([regex, *well_formed]))
            allowance *= 4


def _value(variable: Tree, word: list[frozenset[int]]) -> Value:
    if variable.sort == FORMULA:
        return variable.value in word[0]
    marked = [position for position, letter in enumerate(word[1:]) if variable.value in letter]
    return marked[0] if variable.sort == POSITION else frozenset(marked)


class _MsoTranslation:
    """In M2L variables range over the word's positions, but terms over all natural numbers."""

    def __init__(self, logic: WordLogic, program: Program) -> None:
        self._logic = logic
        self._is_ws1s = program.is_ws1s
        self._unused_numbers = count(program.numbers)
        self.formula = cache(self._formula)

    def _formula(self, tree: Tree) -> Node:
        logic, args = self._logic, tree.args
        match tree.op:
            case "true" | "false":
                return logic.true if tree.op == "true" else logic.false
            case "var":
                return logic.flag(tree.value)
            case "~":
                return logic.negate(self.formula(args[0]))
            case "&":
                return logic.all_of(map(self.formula, args))
            case "or":
                return logic.any_of(map(self.formula, args))
            case "=>":
                return logic.any_of([logic.negate(self.formula(args[0])), self.formula(args[1])])
            case "<=>":
                return logic.iff(self.formula(args[0]), self.formula(args[1]))
            case "ex":
                return self._exists(args[0], self.formula(args[1]))
            case "all":
                return logic.negate(self._exists(args[0], logic.negate(self.formula(args[1]))))
            case "in":
                return self._of(args[0], partial(self._member, args[1]))
            case "sub":
                return self._subset(*args)
            case "=" if args[0].sort == SET:
                return logic.all_of([self._subset(*args), self._subset(*args[::-1])])
        relation = self._equal if tree.op == "=" else self._less
        return self._of(args[0], lambda *left: self._of(args[1], partial(relation, *left)))

    def _exists(self, variable: Tree, body: Node) -> Node:
        logic = self._logic
        exists = logic.exists_position if variable.sort == POSITION else logic.exists
        within_word = exists(variable.value, body)
        return logic.padded(within_word) if self._is_ws1s else within_word

    def _less(self, anchor: int, offset: int, other: int, other_offset: int) -> Node:
        return self._logic.distance_at_least(anchor, other, offset - other_offset + 1)

    def _equal(self, anchor: int, offset: int, other: int, other_offset: int) -> Node:
        at_most = self._less(anchor, offset, other, other_offset + 1)
        return self._logic.all_of([at_most, self._less(other, other_offset, anchor, offset + 1)])

    def _of(self, term: Tree, claim: _Property) -> Node:
        """The claim holds of a position term."""
        if term.op == "var":
            return claim(term.value, 0)
        if term.op == "number":
            return claim(START, term.value)
        if term.op in ("+", "-"):
            return self._of(term.args[0], self._shifted(term, claim))
        logic, members = self._logic, term.args[0]

        def is_extreme(anchor: int, offset: int) -> Node:
            def beats(*other: int) -> Node:
                pair = (*other, anchor, offset) if term.op == "min" else (anchor, offset, *other)
                return self._less(*pair)

            return logic.all_of([logic.negate(self._some(members, beats)), claim(anchor, offset)])

        has_members = self._some(members, lambda anchor, offset: logic.true)
        return logic.ite(has_members, self._some(members, is_extreme), claim(START, 0))

    def _shifted(self, shift: Tree, claim: _Property) -> _Property:
        """The claim, about a number after `+ k` or `- k`. Subtraction stops at 0."""
        if shift.op == "+":
            return lambda anchor, offset: claim(anchor, offset + shift.value)
        return lambda anchor, offset: self._logic.ite(
            self._less(anchor, offset, START, shift.value),
            claim(START, 0),
            claim(anchor, offset - shift.value),
        )

    def _member(self, members: Tree, anchor: int, offset: int) -> Node:
        logic, regexes = self._logic, self._logic.regexes
        label = self._label(members)
        if label is not None:
            return logic.reads(anchor, offset, regexes.concat(regexes.letter(label), logic.true))
        if members.op == "{}":
            equals = partial(self._equal, anchor, offset)
            return logic.any_of(self._of(member, equals) for member in members.args)
        if members.op == "+":
            return self._member(members.args[0], anchor, offset - members.value)
        if members.op == "-":
            inner, amount = members.args[0], members.value
            reaches_zero = self._some(inner, partial(self._less, other=START, other_offset=amount))
            natural = self._less(START, -1, anchor, offset)
            moved = logic.all_of([natural, self._member(inner, anchor, offset + amount)])
            stopped = logic.all_of([self._equal(anchor, offset, START, 0), reaches_zero])
            return logic.any_of([moved, stopped])
        left, right = (self._member(part, anchor, offset) for part in members.args)
        if members.op == "union":
            return logic.any_of([left, right])
        return logic.all_of([left, right if members.op == "inter" else logic.negate(right)])

    def _some(self, members: Tree, claim: _Property) -> Node:
        """The claim holds of some member of a set term."""
        return self._logic.any_of(self._cases(members, claim))

    def _cases(self, members: Tree, claim: _Property) -> Iterator[Node]:
        logic = self._logic
        if self._label(members) is not None:
            chosen = next(self._unused_numbers)
            body = logic.all_of([self._member(members, chosen, 0), claim(chosen, 0)])
            yield logic.exists_position(chosen, body)
        elif members.op == "{}":
            yield from (self._of(member, claim) for member in members.args)
        elif members.op in ("+", "-"):
            yield self._some(members.args[0], self._shifted(members, claim))
        elif members.op == "union":
            yield from (self._some(part, claim) for part in members.args)
        else:
            yield self._some(
                members.args[0], lambda *at: logic.all_of([self._member(members, *at), claim(*at)])
            )

    def _subset(self, smaller: Tree, larger: Tree) -> Node:
        logic = self._logic
        inner, outer = self._label(smaller), self._label(larger)
        if inner is not None and outer is not None:
            return logic.everywhere(~inner | outer)
        missing = self._some(smaller, lambda *at: logic.negate(self._member(larger, *at)))
        return logic.negate(missing)

    def _label(self, members: Tree) -> Bdd | None:
        """The letters that mark the members of a set, if each letter can tell by itself."""
        algebra = self._logic.algebra
        self._logic.regexes.budget.spend()
        if members.op == "var":
            return algebra.variable(members.value)
        if not members.args:
            constant: Bdd = algebra.top if members.op == "$" else algebra.bottom
            return constant
        if members.op not in ("union", "inter", "minus"):
            return None
        left, right = map(self._label, members.args)
        if left is None or right is None:
            return None
        if members.op == "union":
            return left | right
        return left & (right if members.op == "inter" else ~right)
