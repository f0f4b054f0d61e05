"""`replace_all` and the regex replacements, unfolded one occurrence at a time."""

from __future__ import annotations

from itertools import islice

from smtlib_frontend.build import all_of, any_of, implies, negate
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import TRUE, Term, fresh, make, string
from strsolve.base.budget import CHARACTERS_PER_STEP
from strsolve.base.linear.forms import ZERO_FORM, LinearForm, constant_form
from strsolve.base.model import Model
from strsolve.base.trace import TRACE
from strsolve.languages.algebra.characters import codes_of
from strsolve.languages.regex.derivatives import after
from strsolve.languages.regex.node import UNBOUNDED, Node
from strsolve.solver.procedures.positions.candidate import CandidateModel, LazyConstraint
from strsolve.solver.procedures.positions.letter_maps import letter_replaced
from strsolve.solver.procedures.positions.memberships import Memberships
from strsolve.solver.procedures.positions.strings import SymbolicString
from strsolve.solver.rewrite.concrete import value_of


class Replacements:
    """A pattern is a string, or else a `RegLan` term without variables."""

    def __init__(self, memberships: Memberships) -> None:
        self.memberships = memberships
        self.languages = memberships.languages
        self.matches = memberships.matches
        self.strings = memberships.strings
        self.skeleton = memberships.skeleton

    def replace_regex(
        self, text: SymbolicString, regex: Term, replacement: SymbolicString
    ) -> SymbolicString:
        if self.languages.of(regex).nullable:
            return self.strings.concat([replacement, text])
        return self.matches.splice(text, *self.first_match(text, regex), replacement)

    def replace_all(
        self, text: SymbolicString, pattern: SymbolicString | Term, replacement: SymbolicString
    ) -> SymbolicString:
        old = pattern.literal if isinstance(pattern, SymbolicString) else None
        new = replacement.literal
        if old is not None and new is not None and len(old) == 1 and len(new) == 1:
            return letter_replaced(self.strings, text, old, new)
        return ReplaceAll(self, text, pattern, replacement).result

    def first_match(
        self, text: SymbolicString, pattern: SymbolicString | Term
    ) -> tuple[Term, LinearForm, LinearForm]:
        """That there is a non-empty match, and the start and the size of the first."""
        if isinstance(pattern, SymbolicString):
            is_nonempty = self.skeleton.less(ZERO_FORM, pattern.length)
            found = all_of([is_nonempty, self.matches.contains(text, pattern)])
            return found, self.matches.index_of(text, pattern, ZERO_FORM), pattern.length
        match = LeftmostMatch(self.memberships, text, self.languages.of(pattern))
        return match.guard, match.start, match.size


class ReplaceAll(LazyConstraint):
    """Once unfolded, it is met whenever the `ReplaceAll` of the rest of the string is."""

    def __init__(
        self,
        builder: Replacements,
        text: SymbolicString,
        pattern: SymbolicString | Term,
        replacement: SymbolicString,
    ) -> None:
        self.result = builder.strings.unknown("replaced")
        super().__init__(TRUE, [self.result.term, text.term, replacement.term])
        if isinstance(pattern, SymbolicString):
            self.terms.append(pattern.term)
        self._builder = builder
        self._text = text
        self._pattern = pattern
        self._replacement = replacement
        self._relate_lengths()
        builder.skeleton.attach(self.result.term, self)

    def guess(self, candidate: CandidateModel) -> None:
        expected = self._expected(candidate)
        if len(expected) == candidate.layout(self.result).length:
            candidate.suggest(self, self.result, 0, expected)

    def is_met(self, candidate: CandidateModel) -> bool:
        return candidate.value(self.result) == self._expected(candidate)

    def refine(self, candidate: CandidateModel) -> None:
        builder, text = self._builder, self._text
        strings, skeleton = candidate.strings, candidate.skeleton
        TRACE.inference("unfold-replace-all")
        found, start, size = builder.first_match(text, self._pattern)
        end = start + size
        head = strings.slice(text, ZERO_FORM, skeleton.choose(found, start, ZERO_FORM))
        rest = strings.slice(text, end, skeleton.choose(found, text.length - end, ZERO_FORM))
        tail = builder.replace_all(rest, self._pattern, self._replacement)
        replaced = strings.concat([head, self._replacement, tail])
        strings.identify(self.result, strings.choose(found, replaced, text))
        skeleton.dependencies(self.result.term).constraints.remove(self)

    def _relate_lengths(self) -> None:
        skeleton, pattern, replacement = self._builder.skeleton, self._pattern, self._replacement
        growth = self.result.length - self._text.length
        longest: LinearForm | None
        if isinstance(pattern, SymbolicString):
            shortest = longest = pattern.length
        else:
            node = self._builder.languages.of(pattern)
            shortest = constant_form(max(1, node.min_length))
            longest = None if node.max_length == UNBOUNDED else constant_form(node.max_length)
        is_shorter = skeleton.at_most(replacement.length, shortest)
        skeleton.lemma("replacement-shrinks", [is_shorter], skeleton.at_most(growth, ZERO_FORM))
        if longest is not None:
            is_longer = skeleton.at_most(longest, replacement.length)
            skeleton.lemma("replacement-grows", [is_longer], skeleton.nonnegative(growth))

    def _expected(self, candidate: CandidateModel) -> str:
        chars, new = candidate.value(self._text), candidate.value(self._replacement)
        if isinstance(self._pattern, SymbolicString):
            old = candidate.value(self._pattern)
            return chars.replace(old, new) if old else chars
        call = make("str.replace_re_all", string(chars), self._pattern, string(new))
        return str(value_of(call, Model(), self._builder.languages))


class LeftmostMatch(LazyConstraint):
    """The first non-empty match of a regex. The guard says that there is one.

    What is checked lazily is that no suffix that starts before it begins with a match.
    """

    def __init__(self, memberships: Memberships, text: SymbolicString, node: Node) -> None:
        skeleton, strings = memberships.skeleton, memberships.strings
        languages, member = memberships.languages, memberships.member
        nonempty = languages.loop(languages.any_letter, 1, UNBOUNDED)
        node = languages.intersection([node, nonempty]) if node.nullable else node
        shortest = languages.difference(node, languages.concat(node, nonempty))
        unknowns = [fresh("start", INT), fresh("size", INT)]
        self.start, self.size = start, size = [skeleton.bounded(each, 0) for each in unknowns]
        found = member(text, languages.containing(node))
        is_first = negate(member(strings.slice(text, ZERO_FORM, start), languages.containing(node)))
        is_match = member(strings.slice(text, start, size), shortest)
        for unknown in unknowns:
            skeleton.define("first-match", unknown, skeleton.at_most(start + size, text.length))
            skeleton.define("first-match", unknown, implies(found, all_of([is_match, is_first])))
        super().__init__(found, [text.term])
        self._memberships = memberships
        self._text = text
        self._opening = languages.concat(node, languages.everything)
        self._owner = unknowns[0]
        skeleton.attach(self._owner, self)

    def is_met(self, candidate: CandidateModel) -> bool:
        return self._earlier_match(candidate) < 0

    def refine(self, candidate: CandidateModel) -> None:
        skeleton, text = candidate.skeleton, self._text
        index = candidate.symbolic_index(text, self._earlier_match(candidate))
        suffix = candidate.strings.substring(text, index, text.length)
        opens = self._memberships.member(suffix, self._opening)
        ends_by = skeleton.at_most(self.start, index)
        skeleton.define(
            "leftmost-match", self._owner, any_of([ends_by, negate(self.guard), negate(opens)])
        )

    def _earlier_match(self, candidate: CandidateModel) -> int:
        codes = codes_of(candidate.value(self._text))
        for position in range(candidate.number(self.start)):
            candidate.budget.spend(1 + position // CHARACTERS_PER_STEP)
            rest = islice(codes, position, None)
            if after(self._memberships.languages, self._opening, rest).nullable:
                return position
        return -1
