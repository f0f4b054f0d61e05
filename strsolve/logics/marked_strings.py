"""Between SMT-LIB's strings and the words of MSO, whose letters are characters with marks.

A letter's first propositions are the bits of a code point, so no minterms are needed.
"""

from __future__ import annotations

from functools import cache
from itertools import chain, combinations

from intervals.charset import CharSet, from_ranges
from smtlib_frontend.build import ZERO, all_of, any_of, at_most, equal, less, minus
from smtlib_frontend.operators import MAX_CHAR
from smtlib_frontend.terms import FALSE, Term, boolean, make
from strsolve.languages.algebra.bdd import Bdd
from strsolve.languages.algebra.characters import SMTLIB_CHARS, CharAlgebra
from strsolve.languages.algebra.propositions import as_formula
from strsolve.languages.automata.minimal import minimal_dfa
from strsolve.languages.automata.sfa import SFA, Numbering, crawl
from strsolve.languages.automata.to_regex import regex_of
from strsolve.languages.regex.derivatives import moves
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import Node
from strsolve.languages.regex.printing import to_term
from strsolve.languages.regex.transfer import Transfer
from strsolve.logics.word_logic import FIRST_VARIABLE, WordLogic

_BITS = MAX_CHAR.bit_length()
FIRST_MARK = FIRST_VARIABLE + _BITS

# The regex of an automaton can be exponentially larger, so only small ones are made deterministic.
STEPS_FOR_A_SMALL_DFA = 2000

# The integer term that each mark stands for.
_Marks = dict[int, Term]


class MarkedStrings:
    def __init__(self, subject: Term, logic: WordLogic, languages: Languages) -> None:
        self._subject = subject
        self._logic = logic
        self._languages = languages
        self._budget = languages.budget
        self._over_bits = Transfer(logic.regexes, self._letter)
        self._characters = cache(_characters)

    def window(self, anchor: int, offset: int, width: int, language: Node) -> Node:
        """`str.substr` at `anchor + offset` is in a language of strings."""
        logic, regexes = self._logic, self._logic.regexes
        if language.nullable:
            others = self._languages.complement(language)
            return logic.negate(self.window(anchor, offset, width, others))
        regex = self._over_bits.of(language)
        whole = regexes.intersection([regex, regexes.loop(regexes.any_letter, width, width)])
        cut_short = regexes.intersection([regex, regexes.loop(regexes.any_letter, 0, width)])
        suffix = regexes.union([regexes.concat(whole, logic.true), cut_short])
        return logic.reads(anchor, offset, suffix)

    def formula(self, regex: Node, flags: dict[int, Term], marks: _Marks) -> Term:
        """The regex accepts the subject with those marks, which must be positions of it."""
        regexes = self._logic.regexes
        bodies: dict[Bdd, list[Node]] = {}
        for header, body in moves(regexes, regex):
            bodies.setdefault(header, []).append(body)
        return any_of(
            all_of([as_formula(header, flags), self._pieces(regexes.union(parts), marks)])
            for header, parts in bodies.items()
        )

    def _pieces(self, root: Node, marks: _Marks) -> Term:
        """Cuts the subject before each marked position, and guesses the state at each cut."""

        @cache
        def rest(state: Node, here: tuple[int, ...], later: tuple[int, ...]) -> Term:
            if state is self._logic.true or state is self._logic.false:
                return boolean(state is self._logic.true)
            start = marks[here[0]] if here else ZERO
            automaton, states = self._automaton(state, here, marks)
            if not later:
                return self._member(self._slice(start, None), automaton)
            cases = []
            subsets = (combinations(later, size) for size in range(1, len(later) + 1))
            for together in chain.from_iterable(subsets):
                cut, beyond = marks[together[0]], tuple(m for m in later if m not in together)
                order = [less(start, cut) if here else at_most(start, cut)]
                order += [equal(marks[mark], cut) for mark in together]
                order += [less(cut, marks[mark]) for mark in beyond]
                for target in dict.fromkeys(states):
                    afterwards = rest(target, together, beyond)
                    if afterwards is not FALSE:
                        ends = {number for number, node in enumerate(states) if node is target}
                        reaches = automaton.between(automaton.initial, ends)
                        piece = self._member(self._slice(start, cut), reaches)
                        cases.append(all_of([*order, piece, afterwards]))
            return any_of(cases)

        return rest(root, (), tuple(marks))

    def _automaton(
        self, start: Node, here: tuple[int, ...], marks: _Marks
    ) -> tuple[SFA, list[Node]]:
        """Over characters: the first has the marks `here`, and the others have none."""
        algebra = self._logic.algebra

        def successors(state: tuple[Node, tuple[int, ...]]) -> list[tuple[CharSet, object]]:
            marking = algebra.top
            for mark in marks:
                marking &= algebra.variable(mark) if mark in state[1] else ~algebra.variable(mark)
            found = moves(self._logic.regexes, state[0])
            edges = [(self._characters(guard & marking), (target, ())) for guard, target in found]
            return [(characters, target) for characters, target in edges if characters]

        states, budget = Numbering(), self._budget
        automaton = crawl(
            CharAlgebra(SMTLIB_CHARS),
            [(start, here)],
            successors,
            lambda s: s[0].nullable,
            budget,
            states,
        )
        return automaton, [node for node, _ in states.items]

    def _slice(self, start: Term, end: Term | None) -> Term:
        if start is ZERO and end is None:
            return self._subject
        count = make("str.len", self._subject) if end is None else minus(end, start)
        return make("str.substr", self._subject, start, count)

    def _member(self, piece: Term, automaton: SFA) -> Term:
        languages, sfa = self._languages, automaton
        with self._budget.at_most(STEPS_FOR_A_SMALL_DFA):
            sfa = minimal_dfa(automaton, self._budget)
        regex = regex_of(languages, sfa)
        if regex is languages.everything or regex is languages.empty:
            return boolean(regex.nullable)
        return make("str.in_re", piece, to_term(regex))

    def _letter(self, characters: CharSet) -> Node:
        label = self._logic.algebra.bottom
        for bound in characters.bounds:
            # The codes past the last character go with it, so that "any character" is `top`.
            if bound <= MAX_CHAR:
                label ^= self._code_at_least(bound)
        return self._logic.regexes.letter(label)

    def _code_at_least(self, bound: int) -> Bdd:
        algebra = self._logic.algebra
        label: Bdd = algebra.top
        for bit in range(_BITS):
            is_set = algebra.variable(FIRST_MARK - 1 - bit)
            label = is_set & label if bound >> bit & 1 else is_set | label
        return label


def _characters(label: Bdd) -> CharSet:
    """The characters that are in the label with some marks."""
    ranges = []
    pending = [(label, 0, _BITS)]
    while pending:
        part, low, bits = pending.pop()
        if part.variable >= FIRST_MARK:
            ranges += [] if part is part.manager.false else [(low, low + (1 << bits) - 1)]
            continue
        upper, lower = (part.high, part.low) if part.variable == FIRST_MARK - bits else (part, part)
        pending += [(upper, low + (1 << bits - 1), bits - 1), (lower, low, bits - 1)]
    return from_ranges(ranges) & SMTLIB_CHARS
