"""Regex memberships. The automaton fills blank cells; where it cannot, z3 learns more of it.

It learns the cheapest thing that refutes the model: the lengths of the words, then the places
that a character can have, and at last the runs of the automaton to some depth from either end.
"""

from __future__ import annotations

from intervals.charset import from_ranges
from smtlib_frontend.build import all_of, any_of, implies, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.terms import FALSE, TRUE, Term, boolean, fresh
from strsolve.procedures.positions.completion import complete
from strsolve.procedures.positions.linear import ZERO, Sum, constant, just
from strsolve.procedures.positions.matches import Matches
from strsolve.procedures.positions.profiles import Profile, among_chars, among_lengths
from strsolve.procedures.positions.scene import LANGUAGES, Constraint, Scene
from strsolve.procedures.positions.texts import Text
from strsolve.regex.derivatives import moves
from strsolve.regex.languages import Languages
from strsolve.regex.node import EMPTY, LETTER, UNBOUNDED, Node, factors

# An automaton that takes longer than this to build and measure is only ever unrolled.
_PROFILE_STEPS: Final = 100_000
_PLACES_PER_ROUND: Final = 8


class Memberships:
    def __init__(self, matches: Matches, languages: Languages) -> None:
        self.matches = matches
        self.texts = matches.texts
        self.skeleton = matches.skeleton
        self.languages = languages
        self._subjects: dict[Text, Subject] = {}
        self._profiles: dict[Node, Profile | None] = {}

    def member(self, text: Text, node: Node) -> Term:
        """A word, with or without anything on either side of it, needs no automaton."""
        shape = literal_shape(self.languages, node)
        if shape is None:
            return self.atom(text, node)
        open_left, word, open_right = shape
        pattern = self.texts.literal(word)
        if open_left and open_right:
            return self.matches.contains(text, pattern)
        if open_left or open_right:
            index = text.length - pattern.length if open_left else ZERO
            return self.matches.occurs_at(text, index, pattern)
        return self.matches.equal(text, pattern)

    def atom(self, text: Text, node: Node) -> Term:
        if text.literal is not None:
            return boolean(self.languages.matches(node, text.literal))
        if text not in self._subjects:
            self._subjects[text] = Subject(self, text)
        return self._subjects[text].atom(node)

    def profile(self, node: Node) -> Profile | None:
        if node not in self._profiles:
            profile: Profile | None = None
            with self.skeleton.budget.at_most(_PROFILE_STEPS):
                profile = Profile(self.languages, node)
            self._profiles[node] = profile
        return self._profiles[node]

    def fits(self, length: Sum, node: Node) -> Term:
        if node.kind == EMPTY:
            return FALSE
        bounds = [self.skeleton.at_most(constant(node.min_length), length)]
        if node.max_length != UNBOUNDED:
            bounds.append(self.skeleton.at_most(length, constant(node.max_length)))
        return all_of(bounds)


def literal_shape(languages: Languages, node: Node) -> tuple[bool, str, bool] | None:
    """Reads `w`, `w.*`, `.*w` and `.*w.*` as (open on the left, w, open on the right)."""
    parts = factors(node)
    open_left = bool(parts) and parts[0] is languages.everything
    open_right = bool(parts) and parts[-1] is languages.everything
    chars = []
    for part in parts[int(open_left) : len(parts) - int(open_right)]:
        if part.kind != LETTER or len(part.label) != 1:
            return None
        chars.append(chr(part.label.first()))
    return open_left, "".join(chars), open_right


class Subject(Constraint):
    """All memberships of one string."""

    def __init__(self, memberships: Memberships, text: Text) -> None:
        super().__init__(TRUE, [text.term])
        self._memberships = memberships
        self._languages = memberships.languages
        self._skeleton = memberships.skeleton
        self._text = text
        self._atoms: dict[Node, Term] = {}
        self._strengthened: set[Term] = set()
        self._forward = Runs(memberships, text, backward=False)
        self._backward = Runs(memberships, text, backward=True)

    def atom(self, node: Node) -> Term:
        if node not in self._atoms:
            complement = self._languages.complement(node)
            atom = self._atoms[node] = fresh("member", BOOL)
            self._skeleton.lemma([atom], self._memberships.fits(self._text.length, node))
            self._skeleton.lemma(
                [negate(atom)], self._memberships.fits(self._text.length, complement)
            )
            self._skeleton.attach(atom, self)
        return self._atoms[node]

    def turn(self) -> int:
        return LANGUAGES

    def guess(self, scene: Scene) -> None:
        canvas = scene.canvas(self._text)
        if canvas.gap_from(0) is None:
            return
        joint = self._languages.intersection(self._required(scene).values())
        profile = self._memberships.profile(joint)
        if profile is None or canvas.length in profile.lengths:
            shunned = from_ranges([(ord(char), ord(char)) for char in scene.texts.mentioned])
            word = complete(self._languages, joint, canvas, shunned)
            if word is not None:
                scene.suggest(self, self._text, 0, word)

    def is_met(self, scene: Scene) -> bool:
        chars = scene.value(self._text)
        return all(self._languages.matches(node, chars) for node in self._required(scene).values())

    def refine(self, scene: Scene) -> None:
        required = self._required(scene)
        # A lemma about one membership is worth more than one about several.
        groups = [{literal: node} for literal, node in required.items()]
        refuted = [group for group in groups if self._refute_by_profile(scene, group)]
        if refuted:
            return
        if len(required) > 1 and self._refute_by_profile(scene, required):
            return
        length = scene.canvas(self._text).length
        for literal, node in required.items():
            self._forward.unroll(literal, node, length)
            if length > self._forward.depth(node):
                self._backward.unroll(literal, self._languages.reverse(node), length)

    def strengthen(self, scene: Scene) -> None:
        """Give each unavoidable character a place, from where it reaches the other constraints."""
        skeleton, texts = self._skeleton, scene.texts
        for literal, node in self._required(scene).items():
            profile = None if literal in self._strengthened else self._memberships.profile(node)
            for chars in [] if profile is None else profile.unavoidable():
                index = just(fresh("place", INT))
                is_there = among_chars(skeleton, texts.code(self._text, index), chars)
                has_one = all_of([texts.in_range(self._text, index), is_there])
                skeleton.define(self._text.term, implies(literal, has_one))
            self._strengthened.add(literal)

    def _required(self, scene: Scene) -> dict[Term, Node]:
        """The literals that the model rests on, and the language that each demands."""
        required = {}
        for node, atom in self._atoms.items():
            if atom in scene.valuation.relevant:
                if scene.valuation.holds(atom):
                    required[atom] = node
                else:
                    required[negate(atom)] = self._languages.complement(node)
        return required

    def _refute_by_profile(self, scene: Scene, required: dict[Term, Node]) -> bool:
        skeleton, text, canvas = self._skeleton, self._text, scene.canvas(self._text)
        profile = self._memberships.profile(self._languages.intersection(required.values()))
        if profile is None:
            return False
        if canvas.length not in profile.lengths:
            skeleton.lemma(list(required), among_lengths(skeleton, text.length, profile.lengths))
            return True
        before = len(skeleton.asserted)
        for position in _misplaced(scene, text, profile):
            places = profile.places(ord(canvas.chars()[position]))
            index = scene.locate(text, position)
            is_such = among_chars(skeleton, scene.texts.code(text, index), places.chars)
            rest = (text.length - index).shifted(-1)
            is_placed = all_of(
                [
                    among_lengths(skeleton, index, places.before),
                    among_lengths(skeleton, rest, places.after),
                ]
            )
            premise = all_of([*required, scene.texts.in_range(text, index), is_such])
            skeleton.define(text.term, implies(premise, is_placed))
        return len(skeleton.asserted) > before


def _misplaced(scene: Scene, text: Text, profile: Profile) -> list[int]:
    """Some positions whose forced character no word of the language has there."""
    canvas = scene.canvas(text)
    found: list[int] = []
    for stroke in canvas.strokes:
        for position in range(stroke.start, stroke.end if stroke.is_forced else 0):
            scene.budget.spend(2)
            places = profile.places(ord(stroke.chars[position + stroke.offset]))
            if position not in places.before or canvas.length - 1 - position not in places.after:
                found.append(position)
                break
    return found[:_PLACES_PER_ROUND]


class Runs:
    """Atoms that say: the string, less so many characters at one end, is in a derivative."""

    def __init__(self, memberships: Memberships, text: Text, backward: bool) -> None:
        self._memberships = memberships
        self._skeleton = memberships.skeleton
        self._text = text
        self._backward = backward
        self._atoms: dict[tuple[Node, int], Term] = {}
        self._defined: set[Term] = set()
        self._depths: dict[Node, int] = {}

    def depth(self, root: Node) -> int:
        return self._depths.get(root, 0)

    def unroll(self, literal: Term, root: Node, length: int) -> None:
        """Go about twice as deep as before, but not past `length`."""
        depth = max(self.depth(root), min(length, 2 * self.depth(root) + 4))
        layer = [root]
        for consumed in range(depth):
            following: dict[Node, None] = {}
            for node in layer:
                self._define(node, consumed)
                for _, target in moves(self._memberships.languages, node):
                    following[target] = None
            layer = list(following)
        owner = literal.args[0] if literal.op == "not" else literal
        self._skeleton.define(owner, implies(literal, self._atom(root, 0)))
        self._depths[root] = depth

    def _atom(self, node: Node, consumed: int) -> Term:
        if (node, consumed) not in self._atoms:
            atom = self._atoms[node, consumed] = fresh("run", BOOL)
            self._skeleton.lemma(
                [atom], self._memberships.fits(self._text.length.shifted(-consumed), node)
            )
        return self._atoms[node, consumed]

    def _define(self, node: Node, consumed: int) -> None:
        skeleton, text, atom = self._skeleton, self._text, self._atom(node, consumed)
        skeleton.budget.spend(2)
        if atom in self._defined or node is self._memberships.languages.everything:
            return
        index = text.length.shifted(-1 - consumed) if self._backward else constant(consumed)
        code = self._memberships.texts.code(text, index)
        cases = [skeleton.at_most(text.length, constant(consumed))]
        for label, target in moves(self._memberships.languages, node):
            cases.append(
                all_of([among_chars(skeleton, code, label), self._atom(target, consumed + 1)])
            )
        skeleton.define(atom, any_of([negate(atom), *cases]))
        self._defined.add(atom)
