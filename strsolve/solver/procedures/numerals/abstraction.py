"""A problem as arithmetic over the lengths and values of words, with Booleans for string atoms.

Every model of the problem gives a model of the abstraction. A string function that is not known
here is left unconstrained.
"""

from __future__ import annotations

from smtlib_frontend.build import (
    MINUS_ONE,
    ONE,
    ZERO,
    all_of,
    any_of,
    at_most,
    atom_of,
    equal,
    implies,
    ite,
    less,
    negate,
    scaled,
    substring_window,
    total,
)
from smtlib_frontend.decimal import to_decimal
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, STRING, Op
from smtlib_frontend.terms import TRUE, Term, boolean, fresh, integer, string, with_args
from smtlib_frontend.walk import operands, postorder
from strsolve.base.budget import STEPS_TO_BUILD, STEPS_TO_BUILD_TERM
from strsolve.languages.algebra.characters import DIGITS
from strsolve.languages.regex.atoms import membership
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import Node
from strsolve.solver.procedures.numerals.words import (
    SUBSTRING,
    VARIABLE,
    NumeralWord,
    WordGraph,
    pieces_of,
    ten_to,
)
from strsolve.solver.procedures.skeleton import skeleton_args

_UNDERSTOOD: Final[frozenset[Op]] = frozenset(
    ["str.++", "str.len", "str.substr", "str.to_int", "str.from_int", "str.to_code", "ite"]
)
_ADDITIVE: Final[tuple[Op, ...]] = ("+", "=", "<=", "ite")

# Arithmetic is slow on huge numbers, so a longer constant becomes a word with one possible value.
_MAX_CONSTANT_LENGTH: Final = 100
MAX_CONSTANT: Final = ten_to(_MAX_CONSTANT_LENGTH)


class ArithmeticAbstraction:
    def __init__(self, assertions: list[Term], languages: Languages) -> None:
        self.words = WordGraph()
        self.word_of: dict[Term, NumeralWord] = {}
        # A choice of characters must make the goals true; the axioms then hold of themselves.
        self.goals: list[Term] = []
        self.axioms: list[Term] = []
        self.memberships: dict[Term, tuple[NumeralWord, Node]] = {}
        self.equations: dict[Term, tuple[NumeralWord, NumeralWord]] = {}
        self._languages = languages
        self.alphabet = languages.alphabet
        self._digit_strings = languages.star(languages.letter(DIGITS))
        self._read_as: dict[Term, tuple[Term, Node] | None] = {}
        self._atoms: dict[tuple[NumeralWord, object], Term] = {}
        self._constants: dict[str, NumeralWord] = {}
        self._translated: dict[Term, Term] = {}
        for term in postorder(assertions, (), self._needed):
            languages.budget.spend(STEPS_TO_BUILD_TERM + STEPS_TO_BUILD)
            if term.sort == STRING:
                self.word_of[term] = self._word(term)
            else:
                self._translated[term] = self._arithmetic(term)
        for assertion in assertions:
            self.goals += operands(self._translated[assertion], "and")

    def is_string_literal(self, formula: Term) -> bool:
        """Whether it is an equation, a membership or the negation of a membership."""
        return atom_of(formula) in self.memberships or formula in self.equations

    def _needed(self, term: Term) -> tuple[Term, ...]:
        if term.sort == BOOL and term.args and term.args[0].sort == STRING:
            if term not in self._read_as:
                self._read_as[term] = membership(self._languages, term)
            found = self._read_as[term]
            if found is not None:
                return (found[0],)
            return term.args if term.op == "=" else ()
        if term.op == "forall" or term.op == "exists":
            return ()
        return term.args if term.op in _UNDERSTOOD else skeleton_args(term)

    def _word(self, term: Term) -> NumeralWord:
        op, args, words = term.op, term.args, self.words
        if op == "string":
            is_short = len(term.text) <= _MAX_CONSTANT_LENGTH
            return words.literal(term.text) if is_short else self._constant(term.text)
        if op == "str.++":
            return words.concatenation([self.word_of[arg] for arg in args])
        if op == "str.from_int":
            return self._from_int(term)
        if op == "str.substr":
            word = self._substring(term)
        elif op == "ite":
            word = words.named(VARIABLE, term, (self.word_of[args[1]], self.word_of[args[2]]))
            then, otherwise = [self._equation(word, branch) for branch in word.parts]
            self.goals.append(ite(self._translated[args[0]], then, otherwise))
        else:
            word = words.named(VARIABLE, term)
        self._atoms[word, self._digit_strings] = word.only_digits
        self.memberships[word.only_digits] = (word, self._digit_strings)
        return word

    def _constant(self, text: str) -> NumeralWord:
        if text not in self._constants:
            word = self._constants[text] = self.words.named(VARIABLE, string(text))
            word.only_digits = boolean(text.isascii() and text.isdigit())
            self.goals.append(self._member(word, self._languages.word(text)))
        return self._constants[text]

    def _from_int(self, term: Term) -> NumeralWord:
        languages, number = self._languages, self._translated[term.args[0]]
        word = self.words.named(VARIABLE, term)
        word.only_digits = TRUE
        padded = languages.sequence(
            [languages.word("0"), languages.any_letter, languages.everything]
        )
        self.goals.append(self._member(word, languages.difference(self._digit_strings, padded)))
        is_its_numeral = all_of([at_most(ONE, word.length), equal(number, word.value)])
        self.goals.append(ite(at_most(ZERO, number), is_its_numeral, equal(word.length, ZERO)))
        return word

    def _substring(self, term: Term) -> NumeralWord:
        whole = self.word_of[term.args[0]]
        start, count = self._translated[term.args[1]], self._translated[term.args[2]]
        word = self.words.named(SUBSTRING, term, (whole,))
        word.start = start
        if count.op == "int":
            word.max_length = max(0, count.number)
        self.goals.append(equal(word.length, substring_window(whole.length, start, count)[1]))
        self.axioms.append(implies(whole.only_digits, word.only_digits))
        return word

    def _arithmetic(self, term: Term) -> Term:
        needed = self._needed(term)
        if not needed:
            return term
        if needed[0].sort != STRING:
            args = [self._translated[arg] for arg in term.args]
            if term.op in _ADDITIVE:
                args = [self._symbolic(arg) for arg in args]
            return with_args(term, args)
        word = self.word_of[needed[0]]
        if term.op == "str.len":
            return word.length
        if term.op == "str.to_int":
            return ite(all_of([word.only_digits, less(ZERO, word.length)]), word.value, MINUS_ONE)
        if term.op == "str.to_code":
            is_digit = all_of([word.only_digits, equal(word.length, ONE)])
            return ite(is_digit, total([word.value, integer(ord("0"))]), term)
        found = self._read_as[term]
        if found is not None:
            return self._member(word, found[1])
        return self._equation(word, self.word_of[needed[1]])

    def _symbolic(self, term: Term) -> Term:
        if term.op != "int" or abs(term.number) < MAX_CONSTANT:
            return term
        digits = self._constant(to_decimal(abs(term.number)))
        return scaled(1 if term.number > 0 else -1, digits.value)

    def _member(self, word: NumeralWord, node: Node) -> Term:
        if (word, node) not in self._atoms:
            atom = self._atoms[word, node] = fresh("member", BOOL)
            self.memberships[atom] = (word, node)
        return self._atoms[word, node]

    def _equation(self, left: NumeralWord, right: NumeralWord) -> Term:
        if left is right:
            return TRUE
        known = self._atoms.get((left, right)) or self._atoms.get((right, left))
        if known is not None:
            return known
        atom = self._atoms[left, right] = fresh("equal", BOOL)
        self.equations[atom] = (left, right)
        self.axioms.append(implies(atom, same_measures(left, right)))
        differences = [
            negate(equal(left.length, right.length)),
            negate(equal(left.only_digits, right.only_digits)),
            negate(equal(left.value, right.value)),
            negate(any_of([left.only_digits, right.only_digits])),
        ]
        self.goals.append(any_of([atom, *differences]))
        self.axioms.append(implies(_same_pieces(left, right), atom))
        return atom


def same_measures(left: NumeralWord, right: NumeralWord) -> Term:
    """What arithmetic knows of two equal words."""
    measures = [(word.length, word.value, word.power, word.only_digits) for word in (left, right)]
    return all_of([equal(one, other) for one, other in zip(*measures)])


def _same_pieces(left: NumeralWord, right: NumeralWord) -> Term:
    """That the words are put together in one way from equal numerals, or else false."""
    lefts, rights = pieces_of(left), pieces_of(right)
    conditions = [equal(integer(len(lefts)), integer(len(rights)))]
    for one, other in zip(lefts, rights):
        if one is not other:
            conditions += [one.only_digits, same_measures(one, other)]
    return all_of(conditions)
