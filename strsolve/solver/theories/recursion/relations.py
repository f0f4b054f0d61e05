"""The rules of a relation between two strings, as OSTRICH writes a transducer."""

from __future__ import annotations

from smtlib_frontend.build import all_of, atom_of
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term
from strsolve.base.linear.forms import difference
from strsolve.languages.algebra.characters import SMTLIB_CHARS
from strsolve.languages.regex.atoms import SMALL_LENGTH
from strsolve.languages.regex.derivatives import derivative
from strsolve.languages.regex.node import Node
from strsolve.solver.theories.recursion.cases import CaseSplitter, InputCase
from strsolve.solver.theories.recursion.rules import COPYING, TransitionRule
from strsolve.solver.theories.recursion.slices import (
    OUTPUT,
    REST,
    Untranslatable,
    character_of,
    shifted_character_of,
    slice_of,
)

_MAX_OUTPUTS_PER_CASE: Final = 256

# What a character of the output is: (None, its code), or (a position of the input, a shift).
_Source = tuple[int | None, int]


def relation_rules(splitter: CaseSplitter, state: Term) -> list[TransitionRule]:
    return _rules(splitter, splitter.definitions.unfolded(state), splitter.any_input)


def _rules(splitter: CaseSplitter, formula: Term, within: InputCase) -> list[TransitionRule]:
    rules = []
    for case in splitter.where(formula, True, within):
        on_input = InputCase(case.guard, case.lookaheads)
        try:
            rules += _OutputCondition(splitter, case.output_literals).rules(on_input)
        except Untranslatable:
            for simpler, part in splitter.by_character(all_of(case.output_literals), on_input):
                rules += _rules(splitter, simpler, part)
    return rules


class _OutputCondition:
    """What one case says of the output: a regex, characters that it copies, and how it goes on."""

    def __init__(self, splitter: CaseSplitter, literals: tuple[Term, ...]) -> None:
        self._splitter = splitter
        self._languages = languages = splitter.languages
        self._guard = languages.everything
        self._copies: dict[int, tuple[int, int]] = {}
        # The advances in the input and in the output, and the state.
        self._next: tuple[int, int, Term] | None = None
        others = []
        for literal in dict.fromkeys(literals):
            node = splitter.language_of(literal, OUTPUT)
            if node is None:
                others.append(literal)
            else:
                self._guard = languages.intersection([self._guard, node])
        for literal in [] if splitter.is_empty(self._guard) else others:
            self._read(literal)

    def rules(self, case: InputCase) -> list[TransitionRule]:
        splitter, guard = self._splitter, self._guard
        for place, (position, shift) in self._copies.items():
            # A character that is copied as it is exists on both sides, if it does on one.
            if shift == 0 and splitter.ensures(case.guard, splitter.at_least(position + 1)):
                guard = self._languages.intersection([guard, splitter.at_least(place + 1)])
        fixed = max([0 if self._next is None else self._next[1], *[p + 1 for p in self._copies]])
        if not splitter.ensures(guard, splitter.at_least(fixed)):
            raise Untranslatable
        if any(
            shift > 0 and not splitter.ensures(case.guard, splitter.at_least(position + 1))
            for position, shift in self._copies.values()
        ):
            raise Untranslatable
        rules = []
        runs: list[tuple[Node, InputCase, list[_Source]]] = [(guard, case, [])]
        for rest, part, written in runs:
            if len(runs) > _MAX_OUTPUTS_PER_CASE + SMALL_LENGTH:
                raise Untranslatable
            if self._next is not None and len(written) == self._next[1]:
                if fixed > len(written) or not splitter.ensures(self._languages.everything, rest):
                    raise Untranslatable
                rules.append(self._rule(part, written))
                continue
            if rest.nullable:
                rules.append(self._rule(part, written))
            runs += self._longer(rest, part, written)
        return rules

    def _longer(
        self, rest: Node, case: InputCase, written: list[_Source]
    ) -> list[tuple[Node, InputCase, list[_Source]]]:
        splitter = self._splitter
        runs: list[tuple[Node, InputCase, list[_Source]]] = []
        for chars, after in derivative(self._languages, rest):
            if splitter.is_empty(after):
                continue
            if len(written) in self._copies:
                position, shift = self._copies[len(written)]
                sources = splitter.having(position, chars.shifted(-shift) & SMTLIB_CHARS)
                for part in splitter.narrowed(case, sources):
                    runs.append((after, part, [*written, (position, shift)]))
            elif len(chars) <= _MAX_OUTPUTS_PER_CASE:
                runs += [(after, case, [*written, (None, chars.nth(i))]) for i in range(len(chars))]
            else:
                raise Untranslatable
        return runs

    def _rule(self, case: InputCase, written: list[_Source]) -> TransitionRule:
        rule = TransitionRule(case)
        for position, value in written:
            if position is None:
                rule.write((value,))
            else:
                rule.copy(position, value)
        if self._next is not None:
            if not self._splitter.ensures(case.guard, self._splitter.at_least(self._next[0])):
                raise Untranslatable
            rule.go_on(self._next[0], self._next[2])
        return rule

    def _read(self, literal: Term) -> None:
        if literal is not atom_of(literal):
            raise Untranslatable
        if self._splitter.definitions.is_call(literal):
            self._go_on(self._splitter.state_after(literal))
        elif literal.op != "=":
            raise Untranslatable
        elif literal.args[0].sort == INT:
            self._read_equal_codes(literal)
        else:
            left, right = literal.args
            own = slice_of(left)
            if own is None or own.root is not OUTPUT:
                own, right = slice_of(right), left
            other, shift = shifted_character_of(right) or (slice_of(right), 0)
            if own is None or other is None or (own.root, other.root) != (OUTPUT, REST):
                raise Untranslatable
            if own.count is None and other.count is None:
                self._go_on((other.start, own.start, COPYING))
            elif own.count == other.count == 1:
                self._copy(own.start, other.start, shift)
            else:
                raise Untranslatable

    def _read_equal_codes(self, equation: Term) -> None:
        form = difference(*equation.args)
        sides = {}
        for summand, factor in form.coefficients.items():
            character = character_of(summand)
            if character is None or character.root in sides:
                raise Untranslatable
            sides[character.root] = (character.start, factor)
        if len(sides) != 2 or {factor for _, factor in sides.values()} != {1, -1}:
            raise Untranslatable
        self._copy(sides[OUTPUT][0], sides[REST][0], form.constant * sides[REST][1])

    def _copy(self, place: int, position: int, shift: int) -> None:
        if self._copies.setdefault(place, (position, shift)) != (position, shift):
            raise Untranslatable

    def _go_on(self, successor: tuple[int, int, Term]) -> None:
        if self._next is not None:
            raise Untranslatable
        self._next = successor
