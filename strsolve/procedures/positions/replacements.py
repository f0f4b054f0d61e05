"""`replace_all` and the regex replacements, unfolded one occurrence at a time."""

from __future__ import annotations

from itertools import islice

from smtlib_frontend.build import all_of, any_of, implies, negate
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import TRUE, Term, fresh, make, string
from strsolve.algebra.characters import codes_of
from strsolve.model import Model
from strsolve.procedures.positions.images import letter_replaced
from strsolve.procedures.positions.linear import ZERO, Sum, constant
from strsolve.procedures.positions.memberships import Memberships
from strsolve.procedures.positions.scene import Constraint, Scene
from strsolve.procedures.positions.texts import Text
from strsolve.regex.derivatives import after
from strsolve.regex.node import UNBOUNDED, Node
from strsolve.rewrite.concrete import value_of


class Hit:
    """The first non-empty match in a string, if `found`."""

    def __init__(self, found: Term, start: Sum, size: Sum) -> None:
        self.found = found
        self.start = start
        self.size = size


class Replacements:
    """A pattern is a string, or else a `RegLan` term without variables."""

    def __init__(self, memberships: Memberships) -> None:
        self.memberships = memberships
        self.languages = memberships.languages
        self.matches = memberships.matches
        self.texts = memberships.texts
        self.skeleton = memberships.skeleton

    def replace_regex(self, text: Text, regex: Term, replacement: Text) -> Text:
        if self.languages.of(regex).nullable:
            return self.texts.concat([replacement, text])
        hit = self.first_hit(text, regex)
        return self.matches.splice(text, hit.found, hit.start, hit.size, replacement)

    def replace_all(self, text: Text, pattern: Text | Term, replacement: Text) -> Text:
        old, new = pattern.literal if isinstance(pattern, Text) else None, replacement.literal
        if old is not None and new is not None and len(old) == 1 and len(new) == 1:
            return letter_replaced(self.texts, text, old, new)
        result = self.texts.unknown()
        self._relate_lengths(text, pattern, replacement, result)
        if old is not None and new is not None and len(old) == 1 and old not in new:
            is_left = self.matches.contains(result, self.texts.literal(old))
            self.skeleton.define(result.term, negate(is_left))
        self.skeleton.attach(result.term, ReplaceAll(self, text, pattern, replacement, result))
        return result

    def first_hit(self, text: Text, pattern: Text | Term) -> Hit:
        skeleton, languages, member = self.skeleton, self.languages, self.memberships.member
        if isinstance(pattern, Text):
            found = all_of(
                [skeleton.less(ZERO, pattern.length), self.matches.contains(text, pattern)]
            )
            return Hit(found, self.matches.index_of(text, pattern, ZERO), pattern.length)
        filled = languages.loop(languages.any_letter, 1, UNBOUNDED)
        node = languages.of(pattern)
        node = languages.intersection([node, filled]) if node.nullable else node
        shortest = languages.difference(node, languages.concat(node, filled))
        unknowns = [fresh("start", INT), fresh("size", INT)]
        start, size = skeleton.bounded(unknowns[0], 0), skeleton.bounded(unknowns[1], 0)
        found = member(text, languages.containing(node))
        is_first = negate(member(self.texts.slice(text, ZERO, start), languages.containing(node)))
        is_hit = member(self.texts.slice(text, start, size), shortest)
        for unknown in unknowns:
            skeleton.define(unknown, skeleton.at_most(start + size, text.length))
            skeleton.define(unknown, implies(found, all_of([is_hit, is_first])))
        hit = Hit(found, start, size)
        opening = languages.concat(node, languages.everything)
        skeleton.attach(unknowns[0], Leftmost(self.memberships, text, opening, hit, unknowns[0]))
        return hit

    def _relate_lengths(
        self, text: Text, pattern: Text | Term, replacement: Text, result: Text
    ) -> None:
        skeleton, growth = self.skeleton, result.length - text.length
        longest: Sum | None
        if isinstance(pattern, Text):
            shortest = longest = pattern.length
        else:
            node = self.languages.of(pattern)
            shortest = constant(max(1, node.min_length))
            longest = None if node.max_length == UNBOUNDED else constant(node.max_length)
        skeleton.lemma(
            [skeleton.at_most(replacement.length, shortest)], skeleton.at_most(growth, ZERO)
        )
        if longest is not None:
            skeleton.lemma(
                [skeleton.at_most(longest, replacement.length)], skeleton.nonnegative(growth)
            )
        if not replacement.length.is_constant() or not shortest.is_constant():
            return
        count = skeleton.bounded(fresh("count", INT), 0)
        removed = count.times(replacement.length.constant) - growth
        skeleton.lemma(
            [],
            all_of(
                [
                    skeleton.at_most(count.times(shortest.constant), removed),
                    skeleton.at_most(removed, text.length),
                ]
            ),
        )
        if longest is not None:
            skeleton.lemma([], skeleton.at_most(removed, count.times(longest.constant)))


class ReplaceAll(Constraint):
    """Once unfolded, it is met whenever the `ReplaceAll` of the rest of the string is."""

    def __init__(
        self,
        builder: Replacements,
        text: Text,
        pattern: Text | Term,
        replacement: Text,
        result: Text,
    ) -> None:
        super().__init__(TRUE, [result.term, text.term, replacement.term])
        if isinstance(pattern, Text):
            self.terms.append(pattern.term)
        self._builder = builder
        self._text = text
        self._pattern = pattern
        self._replacement = replacement
        self._result = result

    def guess(self, scene: Scene) -> None:
        expected = self._expected(scene)
        if len(expected) == scene.canvas(self._result).length:
            scene.suggest(self, self._result, 0, expected)

    def is_met(self, scene: Scene) -> bool:
        return scene.value(self._result) == self._expected(scene)

    def refine(self, scene: Scene) -> None:
        builder, texts, skeleton, text = self._builder, scene.texts, scene.skeleton, self._text
        hit = builder.first_hit(text, self._pattern)
        end = hit.start + hit.size
        head = texts.slice(text, ZERO, skeleton.choose(hit.found, hit.start, ZERO))
        rest = texts.slice(text, end, skeleton.choose(hit.found, text.length - end, ZERO))
        tail = builder.replace_all(rest, self._pattern, self._replacement)
        replaced = texts.concat([head, self._replacement, tail])
        texts.identify(self._result, texts.choose(hit.found, replaced, text))
        skeleton.meaning(self._result.term).facts.remove(self)

    def _expected(self, scene: Scene) -> str:
        chars, new = scene.value(self._text), scene.value(self._replacement)
        if isinstance(self._pattern, Text):
            old = scene.value(self._pattern)
            return chars.replace(old, new) if old else chars
        call = make("str.replace_re_all", string(chars), self._pattern, string(new))
        return str(value_of(call, Model(), self._builder.languages))


class Leftmost(Constraint):
    """No suffix that starts before the hit is in `opening`, the words that begin with a match."""

    def __init__(
        self, memberships: Memberships, text: Text, opening: Node, hit: Hit, owner: Term
    ) -> None:
        super().__init__(hit.found, [text.term])
        self._memberships = memberships
        self._text = text
        self._opening = opening
        self._hit = hit
        self._owner = owner

    def is_met(self, scene: Scene) -> bool:
        return self._earlier_match(scene) < 0

    def refine(self, scene: Scene) -> None:
        skeleton, text = scene.skeleton, self._text
        index = scene.locate(text, self._earlier_match(scene))
        opens = self._memberships.member(
            scene.texts.substring(text, index, text.length), self._opening
        )
        ends_by = skeleton.at_most(self._hit.start, index)
        skeleton.define(self._owner, any_of([ends_by, negate(self.guard), negate(opens)]))

    def _earlier_match(self, scene: Scene) -> int:
        codes = codes_of(scene.value(self._text))
        for position in range(scene.number(self._hit.start)):
            scene.budget.spend(1 + position // 200)
            rest = islice(codes, position, None)
            if after(self._memberships.languages, self._opening, rest).nullable:
                return position
        return -1
