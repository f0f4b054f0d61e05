"""A problem's assertions as systems of word constraints.

What cannot be read is left out, and an unknown string term stands for a variable. So the systems
have at least the problem's solutions, and a model of one must still be tried on the assertions.
"""

from __future__ import annotations

from smtlib_frontend.build import ONE, ZERO, atom_of, concat, equal, length, negate, pieces
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import STRING, Op
from smtlib_frontend.terms import Term, fresh, make, string
from strsolve.base.budget import STEPS_TO_BUILD_TERM
from strsolve.base.linear.constraints import IS_ZERO, linear_constraint
from strsolve.base.linear.forms import sum_of
from strsolve.languages.regex.atoms import membership
from strsolve.languages.regex.node import Node
from strsolve.solver.procedures.equations.counting import length_of
from strsolve.solver.procedures.equations.memberships import RegularConstraints
from strsolve.solver.procedures.equations.system import ANYWHERE, AT_END, AT_START, WordSystem
from strsolve.solver.procedures.equations.words import FIRST_VARIABLE, variables_of
from strsolve.solver.procedures.interface import Problem
from strsolve.solver.procedures.skeleton import outside_lengths

# Each `str.replace` that is read triples the systems.
_MAX_REPLACEMENTS: Final = 4
_MAX_LENGTH_IN_REGEX: Final = 4
_PLACES: Final[dict[Op, int]] = {
    "str.contains": ANYWHERE,
    "str.prefixof": AT_START,
    "str.suffixof": AT_END,
}
_ARITHMETIC: Final[frozenset[Op]] = frozenset(
    ["int", "true", "false", "not", "and", "or", "ite", "=", "<=", "+", "*", "div", "mod", "var"]
)


class WordProblem:
    """A disjunction of systems, `alternatives`, with `arithmetic` beside it."""

    def __init__(self, problem: Problem) -> None:
        self._languages = problem.context.languages
        self._budget = problem.context.budget
        self.symbols: dict[Term, str] = {}
        self.regular = RegularConstraints(self._languages)
        # The assertions that no system can hold. Arithmetic decides their skeleton.
        self.arithmetic: list[Term] = []
        # Whether a model of a system and of the arithmetic is one of the problem.
        self.is_exact = True
        # What the alternatives share.
        self.common = WordSystem()
        for assertion in problem.assertions:
            self._budget.spend(STEPS_TO_BUILD_TERM)
            if not self._read(assertion, self.common):
                self.arithmetic.append(assertion)
                self._read_lengths_in(assertion)
        self.alternatives = [self.common]
        unread = [term for term in problem.subterms[::-1] if term.op == "str.replace"]
        replacements: list[Term] = []
        for term in unread:
            if term in self.symbols and len(replacements) < _MAX_REPLACEMENTS:
                replacements.append(term)
                self._split_replacement(term)
        for term, symbol in self.symbols.items():
            if term.op == "string":
                for system in self.alternatives:
                    self._require(symbol, self._languages.word(term.text), system)
            elif term.op != "var" and term not in replacements:
                self.is_exact = False

    def word(self, term: Term) -> str:
        parts = pieces(term)
        self._budget.spend(len(parts))
        return "".join(
            [self._spelled(p.text) if p.op == "string" else self._symbol(p) for p in parts]
        )

    def _spelled(self, text: str) -> str:
        return text.translate(
            {ord(char): self._symbol(string(char)) for char in variables_of(text)}
        )

    def _symbol(self, term: Term) -> str:
        return self.symbols.setdefault(term, chr(ord(FIRST_VARIABLE) + len(self.symbols)))

    def _read(self, literal: Term, system: WordSystem) -> bool:
        """Add a literal to the system, if it can hold it."""
        atom = atom_of(literal)
        if atom.op == "=" and atom.args[0].sort == STRING:
            self._read_equation(atom, atom is literal, system)
            return True
        return (
            (atom.op in _PLACES and self._read_containment(literal, system))
            or self._read_length_constraint(literal, system)
            or self._read_membership(literal, system)
        )

    def _read_equation(self, atom: Term, holds: bool, system: WordSystem) -> None:
        left, right = self.word(atom.args[0]), self.word(atom.args[1])
        if holds:
            system.equations = [*system.equations, (left, right)]
        elif left and right:
            system.disequations = [*system.disequations, ((left, right),)]
        else:
            _require_nonempty(left + right, system)

    def _read_containment(self, literal: Term, system: WordSystem) -> bool:
        atom = atom_of(literal)
        whole, part = atom.args if atom.op == "str.contains" else atom.args[::-1]
        if part.op == "string":
            return False
        if atom is literal:
            before = [] if atom.op == "str.prefixof" else [fresh("before", STRING)]
            after = [] if atom.op == "str.suffixof" else [fresh("after", STRING)]
            self._read_equation(make("=", whole, concat([*before, part, *after])), True, system)
            return True
        text, pattern = self.word(whole), self.word(part)
        system.non_containments = [*system.non_containments, (text, pattern, _PLACES[atom.op])]
        _require_nonempty(pattern, system)
        return True

    def _read_length_constraint(self, literal: Term, system: WordSystem) -> bool:
        constraint = linear_constraint(literal)
        if constraint is None:
            return False
        sizes = constraint.form.coefficients
        if any(size.op != "str.len" or len(pieces(size.args[0])) != 1 for size in sizes):
            return False
        slack = sum_of([length_of(self.word(size.args[0])).times(-sizes[size]) for size in sizes])
        slack = slack.shifted(-constraint.form.constant)
        forms = [slack, -slack] if constraint.modulus == IS_ZERO else [slack]
        system.inequalities = system.inequalities + forms
        return True

    def _read_membership(self, literal: Term, system: WordSystem) -> bool:
        found = membership(self._languages, literal, _MAX_LENGTH_IN_REGEX)
        if found is not None:
            self._require(self.word(found[0]), found[1], system)
        return found is not None

    def _require(self, word: str, node: Node, system: WordSystem) -> None:
        system.memberships = [*system.memberships, self.regular.membership(word, node)]

    def _read_lengths_in(self, formula: Term) -> None:
        for term in outside_lengths([formula]):
            if term.op == "str.len":
                self.word(term.args[0])
            elif term.op not in _ARITHMETIC or term.sort == STRING:
                self.is_exact = False

    def _split_replacement(self, term: Term) -> None:
        """The pattern is absent, or empty, or first occurs after `before`."""
        text, pattern, replacement = term.args
        before, after = fresh("before", STRING), fresh("after", STRING)
        cases = [
            [negate(make("str.contains", text, pattern)), make("=", term, text)],
            [
                make("=", text, concat([before, pattern, after])),
                make("=", term, concat([before, replacement, after])),
            ],
        ]
        if pattern.op == "string" and pattern.text:
            start = string(pattern.text[:-1])
        else:
            start, last = fresh("start", STRING), fresh("last", STRING)
            cases[1] += [make("=", pattern, concat([start, last])), equal(length(last), ONE)]
            cases.append(
                [equal(length(pattern), ZERO), make("=", term, concat([replacement, text]))]
            )
        cases[1].append(negate(make("str.contains", concat([before, start]), pattern)))
        systems = []
        for system in self.alternatives:
            for case in cases:
                systems.append(system.copy())
                for literal in case:
                    self._read(literal, systems[-1])
        self.alternatives = systems


def _require_nonempty(word: str, system: WordSystem) -> None:
    system.inequalities = [*system.inequalities, length_of(word).shifted(-1)]
