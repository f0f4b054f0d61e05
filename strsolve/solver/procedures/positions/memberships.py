"""Regex memberships. The automaton fills the gaps; where it cannot, z3 learns more of it.

It learns the cheapest thing that refutes the model: a congruence of the words' lengths, the exact
lengths, the positions that a character can have, and at last the automaton's runs to some depth.
"""

from __future__ import annotations

from intervals.charset import from_ranges
from smtlib_frontend.build import all_of, implies, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import TRUE, Term, boolean, fresh
from strsolve.base.budget import STEPS_TO_VISIT
from strsolve.base.linear.forms import ZERO_FORM
from strsolve.languages.automata.lengths import length_bounds
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import LETTER, Node, factors
from strsolve.solver.procedures.positions.candidate import LANGUAGES, CandidateModel, LazyConstraint
from strsolve.solver.procedures.positions.completion import complete
from strsolve.solver.procedures.positions.length_abstraction import LengthAbstraction
from strsolve.solver.procedures.positions.matches import Matches
from strsolve.solver.procedures.positions.strides import length_stride
from strsolve.solver.procedures.positions.strings import SymbolicString
from strsolve.solver.procedures.positions.unrolling import Unrolling

# An automaton that takes longer than this to build and measure is only ever unrolled.
_ABSTRACTION_STEPS: Final = 100_000
_POSITIONS_PER_ROUND: Final = 8


class Memberships:
    def __init__(self, matches: Matches, languages: Languages) -> None:
        self.matches = matches
        self.strings = matches.strings
        self.skeleton = matches.skeleton
        self.languages = languages
        self._constraints: dict[SymbolicString, MembershipConstraint] = {}
        self._abstractions: dict[Node, LengthAbstraction | None] = {}
        self._strides: dict[Node, tuple[int, int]] = {}

    def member(self, text: SymbolicString, node: Node) -> Term:
        """A word, with or without anything on either side of it, needs no automaton."""
        shape = literal_shape(self.languages, node)
        if shape is None:
            return self.atom(text, node)
        open_left, word, open_right = shape
        pattern = self.strings.literal(word)
        if open_left and open_right:
            return self.matches.contains(text, pattern)
        if open_left or open_right:
            index = text.length - pattern.length if open_left else ZERO_FORM
            return self.matches.occurs_at(text, index, pattern)
        return self.matches.equal(text, pattern)

    def atom(self, text: SymbolicString, node: Node) -> Term:
        if text.literal is not None:
            return boolean(self.languages.matches(node, text.literal))
        if text not in self._constraints:
            self._constraints[text] = MembershipConstraint(self, text)
        return self._constraints[text].atom(node)

    def stride(self, node: Node) -> tuple[int, int]:
        if node not in self._strides:
            self._strides[node] = length_stride(node, self.skeleton.budget)
        return self._strides[node]

    def is_in_stride(self, length: int, node: Node) -> bool:
        base, step = self.stride(node)
        return step < 2 or (length - base) % step == 0

    def length_abstraction(self, node: Node) -> LengthAbstraction | None:
        if node not in self._abstractions:
            abstraction: LengthAbstraction | None = None
            with self.skeleton.budget.at_most(_ABSTRACTION_STEPS):
                abstraction = LengthAbstraction(self.languages, node)
            self._abstractions[node] = abstraction
        return self._abstractions[node]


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


class MembershipConstraint(LazyConstraint):
    """All memberships of one string."""

    priority = LANGUAGES

    def __init__(self, memberships: Memberships, text: SymbolicString) -> None:
        super().__init__(TRUE, [text.term])
        self._memberships = memberships
        self._languages = memberships.languages
        self._skeleton = memberships.skeleton
        self._text = text
        self._atoms: dict[Node, Term] = {}
        self._unrolling = Unrolling(memberships.strings, self._languages, text)

    def atom(self, node: Node) -> Term:
        if node not in self._atoms:
            complement = self._languages.complement(node)
            atom = self._atoms[node] = fresh("member", BOOL)
            self._skeleton.lemma("regex-length-bounds", [atom], self._fits(node))
            self._skeleton.lemma("regex-length-bounds", [negate(atom)], self._fits(complement))
            self._skeleton.attach(atom, self)
        return self._atoms[node]

    def guess(self, candidate: CandidateModel) -> None:
        layout = candidate.layout(self._text)
        if layout.gap_from(0) is None:
            return
        required = self._required(candidate).values()
        if not all(self._memberships.is_in_stride(layout.length, node) for node in required):
            return
        joint = self._languages.intersection(required)
        abstraction = self._memberships.length_abstraction(joint)
        if abstraction is None or layout.length in abstraction.lengths:
            avoided = from_ranges([(ord(char), ord(char)) for char in candidate.strings.mentioned])
            word = complete(self._languages, joint, layout, avoided)
            if word is not None:
                candidate.suggest(self, self._text, 0, word)

    def is_met(self, candidate: CandidateModel) -> bool:
        chars = candidate.value(self._text)
        required = self._required(candidate).values()
        return all(self._languages.matches(node, chars) for node in required)

    def refine(self, candidate: CandidateModel) -> None:
        required = self._required(candidate)
        # A lemma about one membership is worth more than one about several.
        groups = [{literal: node} for literal, node in required.items()]
        refuted = [group for group in groups if self._refute_by_lengths(candidate, group)]
        if refuted or (len(required) > 1 and self._refute_by_lengths(candidate, required)):
            return
        length = candidate.layout(self._text).length
        for literal, node in required.items():
            self._unrolling.unroll(literal, node, length)

    def _fits(self, node: Node) -> Term:
        return self._skeleton.has_length_in(self._text.length, length_bounds(node))

    def _required(self, candidate: CandidateModel) -> dict[Term, Node]:
        """The literals that the model rests on, and the language that each demands."""
        required = {}
        for node, atom in self._atoms.items():
            if atom in candidate.skeleton_model.relevant:
                if candidate.skeleton_model.holds(atom):
                    required[atom] = node
                else:
                    required[negate(atom)] = self._languages.complement(node)
        return required

    def _refute_by_lengths(self, candidate: CandidateModel, required: dict[Term, Node]) -> bool:
        skeleton, text, layout = self._skeleton, self._text, candidate.layout(self._text)
        joint = self._languages.intersection(required.values())
        if not self._memberships.is_in_stride(layout.length, joint):
            base, step = self._memberships.stride(joint)
            in_stride = skeleton.has_residue(text.length, base % step, step)
            skeleton.lemma("regex-length-stride", list(required), in_stride)
            return True
        abstraction = self._memberships.length_abstraction(joint)
        if abstraction is None:
            return False
        if layout.length not in abstraction.lengths:
            fits = skeleton.has_length_in(text.length, abstraction.lengths)
            skeleton.lemma("regex-lengths", list(required), fits)
            return True
        before = len(skeleton.asserted)
        for position in _misplaced(candidate, text, abstraction):
            positions = abstraction.positions_of(ord(layout.chars()[position]))
            index = candidate.symbolic_index(text, position)
            is_such = skeleton.is_code_in(candidate.strings.code(text, index), positions.chars)
            rest = (text.length - index).shifted(-1)
            fits_before = skeleton.has_length_in(index, positions.before)
            is_placed = all_of([fits_before, skeleton.has_length_in(rest, positions.after)])
            premise = all_of([*required, candidate.strings.in_range(text, index), is_such])
            skeleton.define("letter-position", text.term, implies(premise, is_placed))
        return len(skeleton.asserted) > before


def _misplaced(
    candidate: CandidateModel, text: SymbolicString, abstraction: LengthAbstraction
) -> list[int]:
    """Some positions whose forced character no word of the language has there."""
    layout = candidate.layout(text)
    found: list[int] = []
    for segment in layout.segments_from(0):
        for position in range(segment.start, segment.end if segment.is_forced else 0):
            candidate.budget.spend(STEPS_TO_VISIT)
            positions = abstraction.positions_of(ord(segment.chars[position + segment.offset]))
            rest = layout.length - 1 - position
            if position not in positions.before or rest not in positions.after:
                found.append(position)
                break
    return found[:_POSITIONS_PER_ROUND]
