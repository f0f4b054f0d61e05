"""Occurrences of one string in another: equality, `indexof`, `replace` and their kin.

That a pattern occurs is a link. That it does not is checked on the finished strings, and only a
violation adds a lemma, at the symbolic index that the violating route leads to.
"""

from __future__ import annotations

from smtlib_frontend.build import all_of, any_of, implies, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.terms import FALSE, TRUE, Term, boolean, fresh
from strsolve.procedures.positions.agreement import (
    MOST_ROUTES,
    occurrence_premises,
    route_end,
    routes_between,
)
from strsolve.procedures.positions.linear import ONE, ZERO, Sum, constant
from strsolve.procedures.positions.periods import cell_premises, first_cycle
from strsolve.procedures.positions.routes import Route
from strsolve.procedures.positions.scene import DIFFERENCES, Constraint, Scene
from strsolve.procedures.positions.texts import Link, Stretch, Text, Texts, all_through

# How many forbidden occurrences of one pattern a round explains.
_OCCURRENCES_PER_ROUND: Final = 4


class Matches:
    def __init__(self, texts: Texts) -> None:
        self.texts = texts
        self.skeleton = texts.skeleton
        self._atoms: dict[object, Term] = {}
        self._searches: dict[object, Search] = {}
        self._common_prefixes: dict[tuple[Text, Text], Sum] = {}

    def equal(self, left: Text, right: Text) -> Term:
        if left.literal is not None or (right.literal is None and right.term.id < left.term.id):
            left, right = right, left
        return self._match(all_through(left), right, self.skeleton.equal(left.length, right.length))

    def occurs_at(self, text: Text, index: Sum, pattern: Text) -> Term:
        ends_inside = self.skeleton.at_most(index + pattern.length, text.length)
        fits = all_of([self.skeleton.nonnegative(index), ends_inside])
        return self._match(Stretch(text, index), pattern, fits)

    def contains(self, text: Text, pattern: Text) -> Term:
        return self._search(text, pattern, ZERO).found

    def index_of(self, text: Text, pattern: Text, start: Sum) -> Sum:
        search = self._search(text, pattern, start)
        search.needs_first = True
        return search.index

    def replace(self, text: Text, pattern: Text, replacement: Text) -> Text:
        index = self.index_of(text, pattern, ZERO)
        return self.splice(text, self.contains(text, pattern), index, pattern.length, replacement)

    def splice(self, text: Text, found: Term, start: Sum, size: Sum, replacement: Text) -> Text:
        """If `found`, the text with a stretch replaced; otherwise the text itself."""
        texts, skeleton = self.texts, self.skeleton
        result = texts.of_length(
            text.length + skeleton.choose(found, replacement.length - size, ZERO)
        )
        skeleton.require(skeleton.nonnegative(result.length))
        skeleton.meaning(result.term).terms.append(found)
        after, rest = Stretch(result, start + replacement.length), Stretch(text, start + size)
        texts.link(result, negate(found), all_through(result), all_through(text), text.length)
        texts.link(result, found, Stretch(result), Stretch(text), start)
        texts.link(
            result, found, Stretch(result, start), all_through(replacement), replacement.length
        )
        texts.link(result, found, after, rest, text.length - rest.start)
        return result

    def precedes(self, left: Text, right: Text) -> Term:
        """The lexicographic order, decided just after the longest common prefix."""
        skeleton, code = self.skeleton, self.texts.code
        index = self._common_prefixes.get((left, right))
        if index is None:
            unknown = fresh("common", INT)
            index = skeleton.bounded(unknown, 0)
            self._common_prefixes[left, right] = self._common_prefixes[right, left] = index
            ends = []
            for text in (left, right):
                skeleton.define(unknown, skeleton.at_most(index, text.length))
                ends.append(skeleton.at_most(text.length, index))
            differ = negate(skeleton.equal(code(left, index), code(right, index)))
            skeleton.define(unknown, any_of([*ends, differ]))
            skeleton.attach(unknown, Link(TRUE, Stretch(left), Stretch(right), index))
        is_smaller = skeleton.less(code(left, index), code(right, index))
        left_loses = any_of([skeleton.at_most(left.length, index), is_smaller])
        return all_of([skeleton.less(index, right.length), left_loses])

    def _match(self, place: Stretch, pattern: Text, fits: Term) -> Term:
        text, index, skeleton = place.text, place.start, self.skeleton
        if fits is FALSE or pattern.length.equals(ZERO) or (text is pattern and index.equals(ZERO)):
            return fits
        if text.literal is not None and pattern.literal is not None and index.is_constant():
            return boolean(text.literal.startswith(pattern.literal, index.constant))
        key = (text, pattern, place.whole, index.key())
        if key not in self._atoms:
            atom = self._atoms[key] = fresh("match", BOOL)
            skeleton.lemma([atom], fits)
            skeleton.lemma([fits, skeleton.at_most(pattern.length, ZERO)], atom)
            skeleton.meaning(atom).terms.append(fits)
            skeleton.attach(atom, Link(atom, place, all_through(pattern), pattern.length))
            skeleton.attach(atom, Mismatch(atom, fits, text, index, pattern))
        return self._atoms[key]

    def _search(self, text: Text, pattern: Text, start: Sum) -> Search:
        key = (text, pattern, start.key())
        if key not in self._searches:
            self._searches[key] = Search(self, text, pattern, start)
        return self._searches[key]


class Mismatch(Constraint):
    """The pattern would fit at `index`, but some character differs."""

    def __init__(self, atom: Term, fits: Term, text: Text, index: Sum, pattern: Text) -> None:
        super().__init__(all_of([negate(atom), fits]), [text.term, pattern.term, *index.weights])
        self._atom = atom
        self._fits = fits
        self._text = text
        self._index = index
        self._pattern = pattern
        # The offset in the pattern of the first difference.
        self._witness: Sum | None = None
        self._is_witness_first = False

    def turn(self) -> int:
        return DIFFERENCES

    def guess(self, scene: Scene) -> None:
        if self._witness is not None:
            scene.mark(self._pattern, self._witness)
            scene.mark(self._text, self._index + self._witness)
        if self._pattern.literal is None:
            scene.single_out(self._pattern, scene.number(self._witness or ZERO))

    def is_met(self, scene: Scene) -> bool:
        position = scene.number(self._index)
        return not scene.value(self._text).startswith(scene.value(self._pattern), position)

    def refine(self, scene: Scene) -> None:
        text, pattern, position = self._text, self._pattern, scene.number(self._index)
        if self._witness is None:
            for route in routes_between(scene, pattern, 0, text, position):
                if first_cycle(route) is not None:
                    break
                premises = occurrence_premises(scene, route, pattern, text, position, self._index)
                if premises is not None:
                    scene.skeleton.lemma([self._fits, *premises], self._atom)
                    return
        self._refute_witness(scene, position)

    def _refute_witness(self, scene: Scene, position: int) -> None:
        """Say of the routes that make the strings agree that the difference is not on them."""
        skeleton, text, pattern = scene.skeleton, self._text, self._pattern
        size = scene.canvas(pattern).length
        offset = 0 if self._witness is None else scene.number(self._witness)
        is_new = self._witness is None
        witness = self._witness = self._witness or self._new_witness(scene)
        routes = routes_between(scene, pattern, offset, text, position + offset)[:1]
        if not routes and (witness is ZERO or not is_new):
            codes = (
                scene.texts.code(text, self._index + witness),
                scene.texts.code(pattern, witness),
            )
            skeleton.define(self._atom, implies(self.guard, negate(skeleton.equal(*codes))))
        offset = 0
        while offset < size and len(routes) < MOST_ROUTES:
            found = routes_between(scene, pattern, offset, text, position + offset)
            if not found:
                break
            routes.append(found[0])
            offset = route_end(scene, found[0], size)
        for route in routes:
            premises = cell_premises(scene, route, witness, self._index + witness)
            skeleton.lemma([self._fits, *premises], self._atom)
        if scene.is_thorough and not self._is_witness_first:
            self._is_witness_first = True
            skeleton.attach(
                self._atom, Link(self.guard, Stretch(text, self._index), Stretch(pattern), witness)
            )

    def _new_witness(self, scene: Scene) -> Sum:
        skeleton, size = scene.skeleton, self._pattern.length
        if skeleton.at_most(size, ONE) is TRUE:
            return ZERO
        witness = skeleton.bounded(fresh("witness", INT), 0)
        skeleton.define(self._atom, implies(self.guard, skeleton.less(witness, size)))
        return witness


class Search(Constraint):
    """`index` is where the pattern first occurs from `start` on, or -1."""

    def __init__(self, matches: Matches, text: Text, pattern: Text, start: Sum) -> None:
        skeleton = matches.skeleton
        super().__init__(TRUE, [text.term, pattern.term, *start.weights])
        self._matches = matches
        self._text = text
        self._pattern = pattern
        self._start = start
        self._unknown = unknown = fresh("index", INT)
        self.index = index = skeleton.bounded(unknown, -1)
        self.found = skeleton.nonnegative(index)
        # Where only `found` is used, any occurrence will do for a model.
        self.needs_first = False
        self._starts_inside = all_of(
            [skeleton.nonnegative(start), skeleton.at_most(start, text.length)]
        )
        is_match = matches.occurs_at(text, index, pattern)
        skeleton.lemma([self.found], all_of([self._starts_inside, skeleton.at_most(start, index)]))
        skeleton.define(unknown, implies(self.found, is_match))
        is_empty = skeleton.at_most(pattern.length, ZERO)
        skeleton.lemma([self._starts_inside, is_empty], skeleton.equal(index, start))
        is_filled = is_empty is FALSE
        skeleton.require(skeleton.at_most(index.shifted(1 if is_filled else 0), text.length))
        skeleton.attach(unknown, self)

    def turn(self) -> int:
        return DIFFERENCES

    def guess(self, scene: Scene) -> None:
        scene.single_out(self._pattern, 0)

    def is_met(self, scene: Scene) -> bool:
        if not self.needs_first and not scene.is_thorough and scene.valuation.holds(self.found):
            return True
        return self._overlooked(scene, scene.number(self._start)) < 0

    def refine(self, scene: Scene) -> None:
        position = scene.number(self._start) - 1
        for _ in range(_OCCURRENCES_PER_ROUND):
            position = self._overlooked(scene, position + 1)
            if position < 0:
                break
            self._admit(scene, position)

    def _overlooked(self, scene: Scene, start: int) -> int:
        """The first occurrence from `start` on that is before the model's index, or -1."""
        chars, sought = scene.value(self._text), scene.value(self._pattern)
        index = scene.number(self.index)
        end = len(chars) if index < 0 else index + len(sought) - 1
        return chars.find(sought, start, end) if sought and start >= 0 else -1

    def _admit(self, scene: Scene, position: int) -> None:
        """Add the instance that says that the search ends at this occurrence or before."""
        text, pattern, skeleton = self._text, self._pattern, scene.skeleton
        routes: list[Route] = routes_between(scene, pattern, 0, text, position)
        is_explained = False
        for route in routes:
            premises = occurrence_premises(scene, route, pattern, text, position, route.shift)
            if premises is not None:
                is_explained = True
                skeleton.lemma(premises + self._reaches(route.shift), self._ends_by(route.shift))
        if not is_explained:
            index = routes[0].shift if routes else constant(position)
            is_missed = negate(all_of(self._reaches(index)))
            is_match = self._matches.occurs_at(text, index, pattern)
            skeleton.define(
                self._unknown, any_of([self._ends_by(index), is_missed, negate(is_match)])
            )

    def _reaches(self, index: Sum) -> list[Term]:
        skeleton = self._matches.skeleton
        return [skeleton.nonnegative(self._start), skeleton.at_most(self._start, index)]

    def _ends_by(self, index: Sum) -> Term:
        return all_of([self.found, self._matches.skeleton.at_most(self.index, index)])
