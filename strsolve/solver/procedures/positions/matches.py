"""Occurrences of one string in another: equality, `indexof`, `replace` and their kin.

That a pattern occurs is a factor equality. That it does not is checked on the finished strings, and
only a violation adds a lemma, at the symbolic index that the violating path leads to.
"""

from __future__ import annotations

from smtlib_frontend.build import all_of, any_of, implies, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.terms import FALSE, TRUE, Term, boolean, fresh
from strsolve.base.linear.forms import ONE_FORM, ZERO_FORM, LinearForm, constant_form
from strsolve.solver.procedures.positions.candidate import (
    DIFFERENCES,
    CandidateModel,
    LazyConstraint,
)
from strsolve.solver.procedures.positions.occurrences import (
    MOST_PATHS,
    occurrence_premises,
    path_end,
    paths_between,
)
from strsolve.solver.procedures.positions.periods import cell_premises, first_cycle
from strsolve.solver.procedures.positions.strings import (
    FactorEquality,
    SymbolicString,
    SymbolicStrings,
    Window,
    whole_of,
)

# How many forbidden occurrences of one pattern a round explains.
_OCCURRENCES_PER_ROUND: Final = 4


class Matches:
    def __init__(self, strings: SymbolicStrings) -> None:
        self.strings = strings
        self.skeleton = strings.skeleton
        self._atoms: dict[object, Term] = {}
        self._searches: dict[object, FirstOccurrence] = {}
        self._common_prefixes: dict[tuple[SymbolicString, SymbolicString], LinearForm] = {}

    def equal(self, left: SymbolicString, right: SymbolicString) -> Term:
        if left.literal is not None or (right.literal is None and right.term.id < left.term.id):
            left, right = right, left
        return self._match(whole_of(left), right, self.skeleton.equal(left.length, right.length))

    def occurs_at(self, text: SymbolicString, index: LinearForm, pattern: SymbolicString) -> Term:
        ends_inside = self.skeleton.at_most(index + pattern.length, text.length)
        fits = all_of([self.skeleton.nonnegative(index), ends_inside])
        return self._match(Window(text, index), pattern, fits)

    def contains(self, text: SymbolicString, pattern: SymbolicString) -> Term:
        return self._search(text, pattern, ZERO_FORM).found

    def index_of(
        self, text: SymbolicString, pattern: SymbolicString, start: LinearForm
    ) -> LinearForm:
        search = self._search(text, pattern, start)
        search.needs_first = True
        return search.index

    def replace(
        self, text: SymbolicString, pattern: SymbolicString, replacement: SymbolicString
    ) -> SymbolicString:
        index = self.index_of(text, pattern, ZERO_FORM)
        return self.splice(text, self.contains(text, pattern), index, pattern.length, replacement)

    def splice(
        self,
        text: SymbolicString,
        found: Term,
        start: LinearForm,
        size: LinearForm,
        replacement: SymbolicString,
    ) -> SymbolicString:
        """If `found`, the text with a factor replaced; otherwise the text itself."""
        strings, skeleton = self.strings, self.skeleton
        growth = skeleton.choose(found, replacement.length - size, ZERO_FORM)
        result = strings.of_length(text.length + growth)
        skeleton.require("range", skeleton.nonnegative(result.length))
        skeleton.dependencies(result.term).terms.append(found)
        after, rest = Window(result, start + replacement.length), Window(text, start + size)
        strings.equate(result, negate(found), whole_of(result), whole_of(text), text.length)
        strings.equate(result, found, Window(result), Window(text), start)
        strings.equate(
            result, found, Window(result, start), whole_of(replacement), replacement.length
        )
        strings.equate(result, found, after, rest, text.length - rest.start)
        return result

    def precedes(self, left: SymbolicString, right: SymbolicString) -> Term:
        """The lexicographic order, decided just after the longest common prefix."""
        skeleton, code = self.skeleton, self.strings.code
        index = self._common_prefixes.get((left, right))
        if index is None:
            unknown = fresh("common", INT)
            index = skeleton.bounded(unknown, 0)
            self._common_prefixes[left, right] = self._common_prefixes[right, left] = index
            ends = []
            for text in (left, right):
                skeleton.define("common-prefix", unknown, skeleton.at_most(index, text.length))
                ends.append(skeleton.at_most(text.length, index))
            differ = negate(skeleton.equal(code(left, index), code(right, index)))
            skeleton.define("common-prefix", unknown, any_of([*ends, differ]))
            skeleton.attach(unknown, FactorEquality(TRUE, Window(left), Window(right), index))
        is_smaller = skeleton.less(code(left, index), code(right, index))
        left_loses = any_of([skeleton.at_most(left.length, index), is_smaller])
        return all_of([skeleton.less(index, right.length), left_loses])

    def _match(self, place: Window, pattern: SymbolicString, fits: Term) -> Term:
        text, index, skeleton = place.text, place.start, self.skeleton
        if fits is FALSE or pattern.length == ZERO_FORM or (text is pattern and index == ZERO_FORM):
            return fits
        if text.literal is not None and pattern.literal is not None and index.is_constant():
            return boolean(text.literal.startswith(pattern.literal, index.constant))
        key = (text, pattern, place.whole, index)
        if key not in self._atoms:
            atom = self._atoms[key] = fresh("match", BOOL)
            skeleton.lemma("match-fits", [atom], fits)
            skeleton.lemma("empty-match", [fits, skeleton.at_most(pattern.length, ZERO_FORM)], atom)
            skeleton.dependencies(atom).terms.append(fits)
            skeleton.attach(atom, FactorEquality(atom, place, whole_of(pattern), pattern.length))
            skeleton.attach(atom, Mismatch(atom, fits, place, pattern))
        return self._atoms[key]

    def _search(
        self, text: SymbolicString, pattern: SymbolicString, start: LinearForm
    ) -> FirstOccurrence:
        key = (text, pattern, start)
        if key not in self._searches:
            self._searches[key] = FirstOccurrence(self, text, pattern, start)
        return self._searches[key]


class Mismatch(LazyConstraint):
    """The pattern would fit in the place, but some character differs."""

    priority = DIFFERENCES

    def __init__(self, atom: Term, fits: Term, place: Window, pattern: SymbolicString) -> None:
        terms = [place.text.term, pattern.term, *place.start.coefficients]
        super().__init__(all_of([negate(atom), fits]), terms)
        self._atom = atom
        self._fits = fits
        self._text = place.text
        self._index = place.start
        self._pattern = pattern
        # The offset in the pattern of a difference.
        self._witness: LinearForm | None = None

    def guess(self, candidate: CandidateModel) -> None:
        if self._witness is not None:
            candidate.name_position(self._pattern, self._witness)
            candidate.name_position(self._text, self._index + self._witness)
        if self._pattern.literal is None:
            candidate.make_unique(self._pattern, candidate.number(self._witness or ZERO_FORM))

    def is_met(self, candidate: CandidateModel) -> bool:
        position = candidate.number(self._index)
        return not candidate.value(self._text).startswith(candidate.value(self._pattern), position)

    def refine(self, candidate: CandidateModel) -> None:
        text, pattern, position = self._text, self._pattern, candidate.number(self._index)
        if self._witness is None:
            for path in paths_between(candidate, pattern, 0, text, position):
                if first_cycle(path) is not None:
                    break
                premises = occurrence_premises(
                    candidate, path, pattern, text, position, self._index
                )
                if premises is not None:
                    candidate.skeleton.lemma("match-by-paths", [self._fits, *premises], self._atom)
                    return
        self._refute_witness(candidate, position)

    def _refute_witness(self, candidate: CandidateModel, position: int) -> None:
        """Say of the paths that make the strings agree that the difference is not on them."""
        skeleton, text, pattern = candidate.skeleton, self._text, self._pattern
        size = candidate.layout(pattern).length
        offset = 0 if self._witness is None else candidate.number(self._witness)
        is_new = self._witness is None
        witness = self._witness = self._witness or self._new_witness(candidate)
        paths = paths_between(candidate, pattern, offset, text, position + offset)[:1]
        if not paths and (witness is ZERO_FORM or not is_new):
            in_text = candidate.strings.code(text, self._index + witness)
            differs = negate(skeleton.equal(in_text, candidate.strings.code(pattern, witness)))
            skeleton.define("witness-differs", self._atom, implies(self.guard, differs))
        offset = 0
        while offset < size and len(paths) < MOST_PATHS:
            found = paths_between(candidate, pattern, offset, text, position + offset)
            if not found:
                break
            paths.append(found[0])
            offset = path_end(candidate, found[0], size)
        for path in paths:
            premises = cell_premises(candidate, path, witness, self._index + witness)
            skeleton.lemma("witness-off-path", [self._fits, *premises], self._atom)

    def _new_witness(self, candidate: CandidateModel) -> LinearForm:
        skeleton, size = candidate.skeleton, self._pattern.length
        if skeleton.at_most(size, ONE_FORM) is TRUE:
            return ZERO_FORM
        witness = skeleton.bounded(fresh("witness", INT), 0)
        in_range = skeleton.less(witness, size)
        skeleton.define("witness-in-range", self._atom, implies(self.guard, in_range))
        return witness


class FirstOccurrence(LazyConstraint):
    """`index` is where the pattern first occurs from `start` on, or -1."""

    priority = DIFFERENCES

    def __init__(
        self, matches: Matches, text: SymbolicString, pattern: SymbolicString, start: LinearForm
    ) -> None:
        skeleton = matches.skeleton
        super().__init__(TRUE, [text.term, pattern.term, *start.coefficients])
        self._matches = matches
        self._text = text
        self._pattern = pattern
        self._start = start
        self._unknown = unknown = fresh("index", INT)
        self.index = index = skeleton.bounded(unknown, -1)
        self.found = skeleton.nonnegative(index)
        # Where only `found` is used, any occurrence will do for a model.
        self.needs_first = False
        starts_inside = all_of([skeleton.nonnegative(start), skeleton.at_most(start, text.length)])
        is_match = matches.occurs_at(text, index, pattern)
        in_range = all_of([starts_inside, skeleton.at_most(start, index)])
        skeleton.lemma("index-in-range", [self.found], in_range)
        skeleton.define("index-matches", unknown, implies(self.found, is_match))
        is_empty = skeleton.at_most(pattern.length, ZERO_FORM)
        skeleton.lemma("index-of-empty", [starts_inside, is_empty], skeleton.equal(index, start))
        least_end = index.shifted(1 if is_empty is FALSE else 0)
        skeleton.require("index-in-range", skeleton.at_most(least_end, text.length))
        skeleton.attach(unknown, self)

    def guess(self, candidate: CandidateModel) -> None:
        candidate.make_unique(self._pattern, 0)

    def is_met(self, candidate: CandidateModel) -> bool:
        if not self.needs_first and candidate.skeleton_model.holds(self.found):
            return True
        return self._earlier_occurrence(candidate, candidate.number(self._start)) < 0

    def refine(self, candidate: CandidateModel) -> None:
        position = candidate.number(self._start) - 1
        for _ in range(_OCCURRENCES_PER_ROUND):
            position = self._earlier_occurrence(candidate, position + 1)
            if position < 0:
                break
            self._explain_occurrence(candidate, position)

    def _earlier_occurrence(self, candidate: CandidateModel, start: int) -> int:
        """The first occurrence from `start` on that is before the model's index, or -1."""
        chars, sought = candidate.value(self._text), candidate.value(self._pattern)
        index = candidate.number(self.index)
        end = len(chars) if index < 0 else index + len(sought) - 1
        return chars.find(sought, start, end) if sought and start >= 0 else -1

    def _explain_occurrence(self, candidate: CandidateModel, position: int) -> None:
        """Add the instance that says that the search ends at this occurrence or before."""
        text, pattern, skeleton = self._text, self._pattern, candidate.skeleton
        paths = paths_between(candidate, pattern, 0, text, position)
        is_explained = False
        for path in paths:
            premises = occurrence_premises(candidate, path, pattern, text, position, path.shift)
            if premises is not None:
                is_explained = True
                premises += self._reaches(path.shift)
                skeleton.lemma("earlier-occurrence", premises, self._ends_by(path.shift))
        if not is_explained:
            index = paths[0].shift if paths else constant_form(position)
            is_missed = negate(all_of(self._reaches(index)))
            is_match = self._matches.occurs_at(text, index, pattern)
            instance = any_of([self._ends_by(index), is_missed, negate(is_match)])
            skeleton.define("first-occurrence-instance", self._unknown, instance)

    def _reaches(self, index: LinearForm) -> list[Term]:
        skeleton = self._matches.skeleton
        return [skeleton.nonnegative(self._start), skeleton.at_most(self._start, index)]

    def _ends_by(self, index: LinearForm) -> Term:
        return all_of([self.found, self._matches.skeleton.at_most(self.index, index)])
