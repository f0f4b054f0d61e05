"""Lemmas on single characters, as for the reads of an array.

The model's lengths and offsets say which places of which strings are the same character. If two
different letters meet, the axioms along the path between them are instantiated, with indices that
are sums of lengths and offsets, so that the lemmas hold for other lengths too.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final, Iterator, TypeAlias
from smtlib_frontend.terms import Term, integer, make, string
from strsolve.base.budget import STEPS_TO_BUILD
from strsolve.base.linear.forms import LinearForm, constant_form, linear_form
from strsolve.verify.certificates.abstraction import QuerySolver
from strsolve.verify.certificates.case import StringCase
from strsolve.verify.certificates.definitions import define, read_first_difference
from strsolve.verify.certificates.lemmas import auxiliary
from strsolve_check.axioms import CODE, COMMON

_LONGEST_PATTERN: Final = 200
_MOST_CLASHES: Final = 10

# A class's representative, and an index in the model.
Spot: TypeAlias = "tuple[Term, int]"


class Visit:
    """How a spot was reached from `origin`: through `term`, read at `term_index`."""

    def __init__(
        self,
        spot: Spot,
        index: LinearForm,
        before: Visit | None,
        term: Term,
        term_index: LinearForm,
    ) -> None:
        self.spot = spot
        self.index = index
        self.before = before
        self.term = term
        self.term_index = term_index
        self.origin: Spot = spot if before is None else before.origin


def compare_characters(case: StringCase, model: QuerySolver) -> None:
    ReadGraph(case, model).add_lemmas()


class ReadGraph:
    def __init__(self, case: StringCase, model: QuerySolver) -> None:
        self._case = case
        self._model = model
        self._lemmas = case.lemmas
        self._visits: dict[Spot, Visit] = {}
        # The model's letter at a spot where it has one, and the index at which it is read.
        self._letters: dict[Spot, tuple[int, LinearForm]] = {}
        self._uses: dict[Term, list[Term]] = {}
        self._clashes = 0
        wanted = [make("str.len", term) for term in case.strings]
        for term in case.terms:
            if term.op in ("str.++", "str.substr") or _calls(term, COMMON):
                for name in {case.representative(one): None for one in (term, *term.args)}:
                    self._uses.setdefault(name, []).append(term)
            if term.op in ("str.substr", "str.indexof") or _calls(term, CODE):
                wanted += [one for one in (term, *term.args) if one.sort == "Int"]
        model.fetch(wanted)

    def add_lemmas(self) -> None:
        case, lemmas = self._case, self._lemmas
        before = lemmas.progress
        for atom in case.disequations:
            if self._length(atom.args[0]) == self._length(atom.args[1]):
                read_first_difference(atom, lemmas)
        self._collect_letters()
        for spot, (_, index) in self._letters.items():
            self._explore(spot, index)
        if not self._clashes:
            for term in case.terms:
                if term.op == "str.indexof":
                    self._find_occurrence(term)
        if lemmas.progress == before:
            self._compare_with_languages()

    def _length(self, term: Term) -> int:
        return self._model.value(make("str.len", term))

    def _collect_letters(self) -> None:
        for term in self._case.terms:
            if _calls(term, CODE):
                text, index = term.args
                spot = (self._case.representative(text), self._model.value(index))
                if 0 <= spot[1] < self._length(text):
                    self._letters.setdefault(spot, (self._model.value(term), linear_form(index)))
        for term in self._case.classes:
            if term.op == "string":
                self._lemmas.budget.spend(STEPS_TO_BUILD * len(term.text))
                for place, char in enumerate(term.text):
                    known = self._letters.setdefault(
                        (term, place), (ord(char), constant_form(place))
                    )
                    if known[0] != ord(char):
                        self._state_letter((term, place))
                        self._clashes += 1

    def _explore(self, start: Spot, index: LinearForm) -> None:
        """Visits all the spots that are the same character, until a different letter is met."""
        if start in self._visits or self._clashes >= _MOST_CLASHES:
            return
        pending = [Visit(start, index, None, start[0], index)]
        self._visits[start] = pending[0]
        for visit in pending:
            if visit.spot in self._letters and self._letters[visit.spot][0] != self._letter(start):
                self._justify(visit)
                self._state_letter(visit.spot)
                self._clashes += 1
                return
            for term in self._uses.get(visit.spot[0], ()):
                self._lemmas.budget.spend(2 * STEPS_TO_BUILD)
                for other, place, shifted, term_index in self._neighbours(visit, term):
                    spot = (self._case.representative(other), place)
                    if spot not in self._visits:
                        self._visits[spot] = Visit(spot, shifted, visit, term, term_index)
                        pending.append(self._visits[spot])

    def _neighbours(
        self, visit: Visit, term: Term
    ) -> Iterator[tuple[Term, int, LinearForm, LinearForm]]:
        """The strings that `term` links the spot to, with the place, its index, and the term's."""
        (name, place), index = visit.spot, visit.index
        representative = self._case.representative
        if term.op == "apply":
            if place < self._model.value(term):
                yield from [(side, place, index, index) for side in term.args]
            return
        for part, offset, form in self._parts(term):
            if representative(term) is name and 0 <= place + offset < self._length(part):
                yield part, place + offset, index + form, index
            if representative(part) is name and 0 <= place - offset < self._length(term):
                yield term, place - offset, index - form, index - form

    def _parts(self, term: Term) -> list[tuple[Term, int, LinearForm]]:
        """The strings that the term's characters come from, and what that adds to an index."""
        first, second = term.args[:2]
        if term.op == "str.substr":
            return [(first, self._model.value(second), linear_form(second))]
        length = integer(len(first.text)) if first.op == "string" else make("str.len", first)
        return [(first, 0, constant_form(0)), (second, -self._length(first), -linear_form(length))]

    def _letter(self, spot: Spot) -> int | Spot:
        """Its letter, or else something that equals only that of the same character."""
        origin = self._visits[spot].origin if spot in self._visits else spot
        return self._letters[origin][0] if origin in self._letters else origin

    def _justify(self, visit: Visit) -> None:
        """Adds the lemmas by which the spot has the letter of its origin."""
        while visit.before is not None:
            name = {"str.++": "code-concat", "str.substr": "code-substr", "apply": "code-common"}
            self._lemmas.axiom(name[visit.term.op], *visit.term.args, visit.term_index.term())
            visit = visit.before
        self._state_letter(visit.spot)

    def _state_letter(self, spot: Spot) -> None:
        term, place = spot
        if term.op == "string":
            read = auxiliary(CODE, term, integer(place))
            self._lemmas.fact(make("=", read, integer(ord(term.text[place]))))

    def _find_occurrence(self, search: Term) -> None:
        """Adds a lemma if the pattern occurs before where the model's `str.indexof` finds it."""
        text, pattern, start = search.args
        size, first, found = (
            self._length(pattern),
            self._model.value(start),
            self._model.value(search),
        )
        last = found - 1 if found >= 0 else self._length(text) - size
        if first < 0 or first > last:
            return
        name, wanted = self._case.representative(text), self._case.representative(pattern)
        shown = range(min(size, _LONGEST_PATTERN))
        for place in shown:
            self._explore((wanted, place), constant_form(place))
        indices = [] if size else [start]
        for (other, place), visit in self._visits.items() if size else ():
            if (
                other is name
                and first <= place <= last
                and all(self._letter((name, place + i)) == self._letter((wanted, i)) for i in shown)
            ):
                indices.append(visit.index.term())
        for index in indices[:2]:
            window = make("str.substr", text, index, make("str.len", pattern))
            self._lemmas.attach(search, self._lemmas.axiom("indexof-first", *search.args, index))
            define(window, self._lemmas)
            read_first_difference(make("=", window, pattern), self._lemmas)

    def _compare_with_languages(self) -> None:
        case, lemmas = self._case, self._lemmas
        for name, own in case.classes.items():
            if name.op == "string" or not (own.predicates or own.definitions):
                continue
            lemmas.budget.spend(len(self._visits))
            known = []
            for spot, visit in self._visits.items():
                if spot[0] is name and visit.origin in self._letters:
                    known.append((visit, self._letters[visit.origin][0]))
            if any(self._exclude_letter(visit, code) for visit, code in known):
                continue
            near = [(visit, code) for visit, code in known if visit.spot[1] <= _LONGEST_PATTERN]
            reads = [auxiliary(CODE, name, integer(visit.spot[1])) for visit, _ in near]
            equations = [make("=", read, integer(c)) for read, (_, c) in zip(reads, near)]
            if equations and case.refute(name, *equations):
                for visit, _ in near:
                    self._justify(visit)

    def _exclude_letter(self, visit: Visit, code: int) -> bool:
        """If no word of the language has the letter, says so for the widest range around it."""
        from strsolve.verify.certificates.automata import sfa_of

        name, lemmas = visit.spot[0], self._lemmas
        low, high = 0, lemmas.table.last_character
        for edges in sfa_of(self._case.language(name), lemmas).edges:
            for label, _ in edges:
                if code in label:
                    return False
                low = max([low, *[bound for bound in label.bounds if bound <= code]])
                high = min([high, *[bound - 1 for bound in label.bounds if bound > code]])
        ends = [string(chr(low)), string(chr(high))]
        for end in ends:
            lemmas.fact(make("=", make("str.to_code", end), integer(ord(end.text))))
        instance = lemmas.axiom("code-range", name, visit.index.term(), *ends)
        self._justify(visit)
        return self._case.refute(name, instance.args[1])


def _calls(term: Term, name: str) -> bool:
    return term.op == "apply" and term.text == name
