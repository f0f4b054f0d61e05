"""The runs of a regex's automaton on the first characters of a string, as formulas."""

from __future__ import annotations

from smtlib_frontend.build import all_of, any_of, atom_of, implies, negate
from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import Term, fresh
from strsolve.base.budget import STEPS_TO_VISIT
from strsolve.base.linear.forms import constant_form
from strsolve.languages.automata.lengths import length_bounds
from strsolve.languages.regex.derivatives import moves
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import Node
from strsolve.solver.procedures.positions.strings import SymbolicString, SymbolicStrings


class Unrolling:
    """Atoms that say: the string, less so many characters at its start, is in a derivative."""

    def __init__(
        self, strings: SymbolicStrings, languages: Languages, text: SymbolicString
    ) -> None:
        self._strings = strings
        self._skeleton = strings.skeleton
        self._languages = languages
        self._text = text
        self._atoms: dict[tuple[Node, int], Term] = {}
        self._defined: set[Term] = set()
        self._depths: dict[Node, int] = {}

    def unroll(self, literal: Term, root: Node, length: int) -> None:
        """Go about twice as deep as before, but not past `length`."""
        before = self._depths.get(root, 0)
        depth = max(before, min(length, 2 * before + 4))
        layer = [root]
        for consumed in range(depth):
            following: list[Node] = []
            for node in layer:
                self._define(node, consumed)
                following += [target for _, target in moves(self._languages, node)]
            layer = list(dict.fromkeys(following))
        self._skeleton.define("run-start", atom_of(literal), implies(literal, self._atom(root, 0)))
        self._depths[root] = depth

    def _atom(self, node: Node, consumed: int) -> Term:
        if (node, consumed) not in self._atoms:
            atom = self._atoms[node, consumed] = fresh("run", BOOL)
            rest = self._text.length.shifted(-consumed)
            fits = self._skeleton.has_length_in(rest, length_bounds(node))
            self._skeleton.lemma("run-length", [atom], fits)
        return self._atoms[node, consumed]

    def _define(self, node: Node, consumed: int) -> None:
        skeleton, text, atom = self._skeleton, self._text, self._atom(node, consumed)
        skeleton.budget.spend(STEPS_TO_VISIT)
        if atom in self._defined or node is self._languages.everything:
            return
        code = self._strings.code(text, constant_form(consumed))
        cases = [skeleton.at_most(text.length, constant_form(consumed))]
        for label, target in moves(self._languages, node):
            is_read = skeleton.is_code_in(code, label)
            cases.append(all_of([is_read, self._atom(target, consumed + 1)]))
        skeleton.define("run-step", atom, any_of([negate(atom), *cases]))
        self._defined.add(atom)
