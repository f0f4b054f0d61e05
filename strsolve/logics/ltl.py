"""LTL with regexes, modulo theories, on infinite words: from derivatives to Büchi automata.

The rules are (15)-(21) and (28)-(32) of Veanes, Ball, Ebner, Zhuchko, "Symbolic Automata:
Omega-Regularity Modulo Theories". A state of the alternating automaton is a formula's number.
"""

from __future__ import annotations

from collections.abc import Callable

from strsolve.languages.automata.buchi import (
    AlternatingBuchi,
    Buchi,
    TransitionTerm,
    TransitionTerms,
    eliminate_alternation,
    product,
)
from strsolve.languages.automata.buchi_emptiness import Lasso, find_lasso
from strsolve.languages.regex.derivatives import derivative, moves
from strsolve.languages.regex.node import Node, alternatives
from strsolve.logics.normal_form import Formula, Formulas, Kind
from strsolve.logics.sequences import Sequences
from strsolve.logics.short_traces import short_lasso
from strsolve.logics.syntax import Tree
from strsolve.logics.temporal_parser import connect
from strsolve.logics.trace_semantics import holds_on_lasso

# A closure is accepting if its regex is alive, which `Formulas.closure` has seen to.
_ACCEPTING = (Kind.RELEASE, Kind.AFTER_EVERY, Kind.CLOSURE, Kind.OMEGA)


def alternating_automaton(tree: Tree, sequences: Sequences) -> AlternatingBuchi:
    formulas = Formulas(sequences)
    derivatives = Derivatives(formulas)
    return AlternatingBuchi(
        sequences.algebra,
        list(derivatives.leaf(formulas.of(tree))),
        lambda state: derivatives.of(formulas.numbered[state]),
        lambda state: formulas.numbered[state].kind in _ACCEPTING,
    )


def buchi_automaton(tree: Tree, sequences: Sequences) -> Buchi:
    return eliminate_alternation(alternating_automaton(tree, sequences), sequences.budget)


def satisfying_lasso(tree: Tree, sequences: Sequences, within: Buchi | None = None) -> Lasso | None:
    """A word of which the formula holds, and that `within` accepts if it is given."""
    budget = sequences.budget
    if within is None:
        lasso = short_lasso(tree, sequences) or find_lasso(buchi_automaton(tree, sequences), budget)
    else:
        lasso = find_lasso(product(within, buchi_automaton(tree, sequences), budget), budget)
    if lasso is not None and not holds_on_lasso(tree, lasso, sequences):
        raise AssertionError("a witness failed its check")
    return lasso


def distinguishing_lasso(left: Tree, right: Tree, sequences: Sequences) -> Lasso | None:
    """A word of which exactly one of the formulas holds."""
    return satisfying_lasso(connect("xor", left, right), sequences)


def model_check(system: Buchi, tree: Tree, sequences: Sequences) -> Lasso | None:
    """A word of the system that violates the formula."""
    return satisfying_lasso(connect("not", tree), sequences, system)


class Derivatives:
    def __init__(self, formulas: Formulas) -> None:
        self._formulas = formulas
        self._algebra = formulas.sequences.algebra
        self._regexes = formulas.sequences.regexes
        self._terms = TransitionTerms(self._algebra, formulas.sequences.budget)
        self._known: dict[Formula, TransitionTerm] = {}

    def leaf(self, formula: Formula) -> TransitionTerm:
        """The term that leaves `formula` for the rest of the word, whatever the letter."""
        if formula is self._formulas.false:
            return {}
        parts = formula.parts if formula.kind is Kind.AND else (formula,)
        states = sum(1 << part.number for part in parts if part is not self._formulas.true)
        return {states: self._algebra.top}

    def of(self, formula: Formula) -> TransitionTerm:
        if formula not in self._known:
            self._known[formula] = self._derive(formula)
        return self._known[formula]

    def _derive(self, formula: Formula) -> TransitionTerm:
        formulas, parts, regex = self._formulas, formula.parts, formula.value
        any_of, all_of, leaf = self._terms.any_of, self._terms.all_of, self.leaf
        match formula.kind:
            case Kind.PREDICATE:
                return self._terms.guarded(formula.value, leaf(formulas.true))
            case Kind.AND:
                return all_of([self.of(part) for part in parts])
            case Kind.OR:
                return any_of([self.of(part) for part in parts])
            case Kind.UNTIL:
                return any_of([self.of(parts[1]), all_of([self.of(parts[0]), leaf(formula)])])
            case Kind.RELEASE:
                return all_of([self.of(parts[1]), any_of([self.of(parts[0]), leaf(formula)])])
            case Kind.AFTER_SOME:
                return self._some_move(regex, lambda rest: self._after(True, rest, parts[0]))
            case Kind.AFTER_EVERY:
                return self._every_move(regex, lambda rest: self._after(False, rest, parts[0]))
            case Kind.CLOSURE:
                return self._some_move(regex, lambda rest: leaf(formulas.closure(True, rest)))
            case Kind.NEGATED_CLOSURE:
                return self._every_move(regex, lambda rest: leaf(formulas.closure(False, rest)))
            case Kind.OMEGA:
                return self.of(formulas.after(True, regex, formulas.next(True, formula)))
        return leaf(parts[0])

    def _after(self, is_some: bool, rest: Node, body: Formula) -> TransitionTerm:
        """A suffix implication whose regex has read the letter, and may have matched with it."""
        later = self.leaf(self._formulas.after(is_some, rest, body))
        if not rest.nullable:
            return later
        return (self._terms.any_of if is_some else self._terms.all_of)([self.of(body), later])

    def _some_move(self, regex: Node, then: Callable[[Node], TransitionTerm]) -> TransitionTerm:
        return self._terms.any_of(
            [self._terms.guarded(guard, then(rest)) for guard, rest in moves(self._regexes, regex)]
        )

    def _every_move(self, regex: Node, then: Callable[[Node], TransitionTerm]) -> TransitionTerm:
        cases = []
        for guard, rests in derivative(self._regexes, regex):
            obligations = self._terms.all_of([then(rest) for rest in alternatives(rests)])
            cases.append(self._terms.guarded(guard, obligations))
        return self._terms.any_of(cases)
