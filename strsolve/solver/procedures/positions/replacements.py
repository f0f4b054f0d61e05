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


class FirstMatch:
    """The first non-empty match in a string, if `found`."""

    def __init__(self, found: Term, start: LinearForm, size: LinearForm) -> None:
        self.found = found
        self.start = start
        self.size = size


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
        match = self.first_match(text, regex)
        return self.matches.splice(text, match.found, match.start, match.size, replacement)

    def replace_all(
        self, text: SymbolicString, pattern: SymbolicString | Term, replacement: SymbolicString
    ) -> SymbolicString:
        old, new = (
            pattern.literal if isinstance(pattern, SymbolicString) else None,
            replacement.literal,
        )
        if old is not None and new is not None and len(old) == 1 and len(new) == 1:
            return letter_replaced(self.strings, text, old, new)
        result = self.strings.unknown("replaced")
        self._relate_lengths(text, pattern, replacement, result)
        self.skeleton.attach(result.term, ReplaceAll(self, text, pattern, replacement, result))
        return result

    def first_match(self, text: SymbolicString, pattern: SymbolicString | Term) -> FirstMatch:
        skeleton, languages, member = self.skeleton, self.languages, self.memberships.member
        if isinstance(pattern, SymbolicString):
            found = all_of(
                [skeleton.less(ZERO_FORM, pattern.length), self.matches.contains(text, pattern)]
            )
            return FirstMatch(
                found, self.matches.index_of(text, pattern, ZERO_FORM), pattern.length
            )
        nonempty = languages.loop(languages.any_letter, 1, UNBOUNDED)
        node = languages.of(pattern)
        node = languages.intersection([node, nonempty]) if node.nullable else node
        shortest = languages.difference(node, languages.concat(node, nonempty))
        unknowns = [fresh("start", INT), fresh("size", INT)]
        start, size = skeleton.bounded(unknowns[0], 0), skeleton.bounded(unknowns[1], 0)
        found = member(text, languages.containing(node))
        is_first = negate(
            member(self.strings.slice(text, ZERO_FORM, start), languages.containing(node))
        )
        is_match = member(self.strings.slice(text, start, size), shortest)
        for unknown in unknowns:
            skeleton.define("first-match", unknown, skeleton.at_most(start + size, text.length))
            skeleton.define("first-match", unknown, implies(found, all_of([is_match, is_first])))
        match = FirstMatch(found, start, size)
        opening = languages.concat(node, languages.everything)
        skeleton.attach(
            unknowns[0], LeftmostMatch(self.memberships, text, opening, match, unknowns[0])
        )
        return match

    def _relate_lengths(
        self,
        text: SymbolicString,
        pattern: SymbolicString | Term,
        replacement: SymbolicString,
        result: SymbolicString,
    ) -> None:
        skeleton, growth = self.skeleton, result.length - text.length
        longest: LinearForm | None
        if isinstance(pattern, SymbolicString):
            shortest = longest = pattern.length
        else:
            node = self.languages.of(pattern)
            shortest = constant_form(max(1, node.min_length))
            longest = None if node.max_length == UNBOUNDED else constant_form(node.max_length)
        skeleton.lemma(
            "replacement-shrinks",
            [skeleton.at_most(replacement.length, shortest)],
            skeleton.at_most(growth, ZERO_FORM),
        )
        if longest is not None:
            skeleton.lemma(
                "replacement-grows",
                [skeleton.at_most(longest, replacement.length)],
                skeleton.nonnegative(growth),
            )


class ReplaceAll(LazyConstraint):
    """Once unfolded, it is met whenever the `ReplaceAll` of the rest of the string is."""

    def __init__(
        self,
        builder: Replacements,
        text: SymbolicString,
        pattern: SymbolicString | Term,
        replacement: SymbolicString,
        result: SymbolicString,
    ) -> None:
        super().__init__(TRUE, [result.term, text.term, replacement.term])
        if isinstance(pattern, SymbolicString):
            self.terms.append(pattern.term)
        self._builder = builder
        self._text = text
        self._pattern = pattern
        self._replacement = replacement
        self._result = result

    def guess(self, candidate: CandidateModel) -> None:
        expected = self._expected(candidate)
        if len(expected) == candidate.layout(self._result).length:
            candidate.suggest(self, self._result, 0, expected)

    def is_met(self, candidate: CandidateModel) -> bool:
        return candidate.value(self._result) == self._expected(candidate)

    def refine(self, candidate: CandidateModel) -> None:
        builder, strings, skeleton, text = (
            self._builder,
            candidate.strings,
            candidate.skeleton,
            self._text,
        )
        TRACE.inference("unfold-replace-all")
        match = builder.first_match(text, self._pattern)
        end = match.start + match.size
        head = strings.slice(text, ZERO_FORM, skeleton.choose(match.found, match.start, ZERO_FORM))
        rest = strings.slice(text, end, skeleton.choose(match.found, text.length - end, ZERO_FORM))
        tail = builder.replace_all(rest, self._pattern, self._replacement)
        replaced = strings.concat([head, self._replacement, tail])
        strings.identify(self._result, strings.choose(match.found, replaced, text))
        skeleton.dependencies(self._result.term).constraints.remove(self)

    def _expected(self, candidate: CandidateModel) -> str:
        chars, new = candidate.value(self._text), candidate.value(self._replacement)
        if isinstance(self._pattern, SymbolicString):
            old = candidate.value(self._pattern)
            return chars.replace(old, new) if old else chars
        call = make("str.replace_re_all", string(chars), self._pattern, string(new))
        return str(value_of(call, Model(), self._builder.languages))


class LeftmostMatch(LazyConstraint):
    """No suffix that starts before the match is in `opening`, the words that begin with a match."""

    def __init__(
        self,
        memberships: Memberships,
        text: SymbolicString,
        opening: Node,
        match: FirstMatch,
        owner: Term,
    ) -> None:
        super().__init__(match.found, [text.term])
        self._memberships = memberships
        self._text = text
        self._opening = opening
        self._match = match
        self._owner = owner

    def is_met(self, candidate: CandidateModel) -> bool:
        return self._earlier_match(candidate) < 0

    def refine(self, candidate: CandidateModel) -> None:
        skeleton, text = candidate.skeleton, self._text
        index = candidate.symbolic_index(text, self._earlier_match(candidate))
        opens = self._memberships.member(
            candidate.strings.substring(text, index, text.length), self._opening
        )
        ends_by = skeleton.at_most(self._match.start, index)
        skeleton.define(
            "leftmost-match", self._owner, any_of([ends_by, negate(self.guard), negate(opens)])
        )

    def _earlier_match(self, candidate: CandidateModel) -> int:
        codes = codes_of(candidate.value(self._text))
        for position in range(candidate.number(self._match.start)):
            candidate.budget.spend(1 + position // CHARACTERS_PER_STEP)
            rest = islice(codes, position, None)
            if after(self._memberships.languages, self._opening, rest).nullable:
                return position
        return -1
