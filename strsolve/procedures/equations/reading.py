"""A problem's assertions as systems of word constraints.

What cannot be read is left out, and an unknown string term stands for a variable. So the systems
have at least the problem's solutions, and a model of one must still be tried on the assertions.
"""

from __future__ import annotations

from smtlib_frontend.build import ONE, ZERO, concat, equal, length, minus, negate, pieces
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT, STRING
from smtlib_frontend.terms import Term, fresh, integer, make, string
from smtlib_frontend.walk import postorder
from strsolve.linear.forms import LinearForm, linear_form
from strsolve.procedures.equations.domains import Domains
from strsolve.procedures.equations.rows import CONSTANT, count_row, length_row, negated
from strsolve.procedures.equations.system import ANYWHERE, AT_END, AT_START, System
from strsolve.procedures.equations.words import FIRST_VARIABLE
from strsolve.procedures.interface import Problem
from strsolve.regex.atoms import membership

# Each `str.replace` that is read triples the systems.
_MAX_REPLACEMENTS: Final = 4
_MAX_LENGTH_IN_REGEX: Final = 4
_ARITHMETIC: Final = frozenset(
    ["int", "true", "false", "not", "and", "or", "ite", "=", "<=", "+", "*", "div", "mod", "var"]
)


class Reading:
    def __init__(self, problem: Problem) -> None:
        self._languages = problem.context.languages
        self._budget = problem.context.budget
        self._subterms = set(problem.subterms)
        self.symbols: dict[Term, str] = {}
        self.automata: Domains | None = None
        # The assertions that no system can hold. Arithmetic decides their skeleton.
        self.arithmetic: list[Term] = []
        # Whether a model of a system and of the arithmetic is one of the problem.
        self.is_exact = True
        # What the alternatives share.
        self.common = System()
        for assertion in problem.assertions:
            self._budget.spend(10)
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
        if any(term.op != "var" and term not in replacements for term in self.symbols):
            self.is_exact = False

    def word(self, term: Term) -> str:
        parts = pieces(term)
        self._budget.spend(len(parts))
        for part in parts:
            if part.op != "string" and part not in self.symbols:
                self.symbols[part] = chr(ord(FIRST_VARIABLE) + len(self.symbols))
        return "".join([part.text if part.op == "string" else self.symbols[part] for part in parts])

    def length_facts(self, system: System) -> list[Term]:
        """Equations between the lengths of the problem's terms.

        Precondition: the system is the only alternative that simplification leaves. Its
        substitutions only remove variables, so the others keep their meaning.
        """
        terms = {name: term for term, name in self.symbols.items() if term in self._subterms}
        facts = []
        for left, right in system.substitutions + system.equations:
            row = length_row(count_row(left, right))
            constant = row.pop(CONSTANT, 0)
            if row and all(name in terms for name in row):
                lengths = LinearForm({length(terms[name]): row[name] for name in row}).term()
                facts.append(equal(lengths, integer(-constant)))
        return facts

    def _read(self, literal: Term, system: System) -> bool:
        """Add a literal to the system, if it can hold it."""
        return (
            self._read_words(literal, system)
            or self._read_rows(literal, system)
            or self._read_membership(literal, system)
        )

    def _read_words(self, literal: Term, system: System) -> bool:
        holds = literal.op != "not"
        atom = literal if holds else literal.args[0]
        if atom.op == "=" and atom.args[0].sort == STRING:
            left, right = self.word(atom.args[0]), self.word(atom.args[1])
            if holds:
                system.equations = [*system.equations, (left, right)]
            elif left and right:
                system.disequations = [*system.disequations, ((left, right),)]
            else:
                self._require_length(left + right, system)
            return True
        if atom.op not in ("str.contains", "str.prefixof", "str.suffixof"):
            return False
        whole, part = atom.args if atom.op == "str.contains" else atom.args[::-1]
        if part.op == "string":
            return False
        if holds:
            before = [] if atom.op == "str.prefixof" else [fresh("before", STRING)]
            after = [] if atom.op == "str.suffixof" else [fresh("after", STRING)]
            return self._read_words(make("=", whole, concat([*before, part, *after])), system)
        text, pattern = self.word(whole), self.word(part)
        anchor = {"str.contains": ANYWHERE, "str.prefixof": AT_START, "str.suffixof": AT_END}
        system.exclusions = [*system.exclusions, (text, pattern, anchor[atom.op])]
        self._require_length(pattern, system)
        return True

    def _require_length(self, word: str, system: System) -> None:
        """Say that the word is not empty."""
        system.inequalities = [*system.inequalities, length_row(count_row(word, "?"))]

    def _read_rows(self, literal: Term, system: System) -> bool:
        holds = literal.op != "not"
        atom = literal if holds else literal.args[0]
        if atom.op != "<=" and not (atom.op == "=" and holds and atom.args[0].sort == INT):
            return False
        left, right = atom.args
        slack = minus(right, left) if holds else minus(minus(left, right), ONE)
        form = linear_form(slack)
        coefficients, constant = form.coefficients, form.constant
        if any(term.op != "str.len" or len(pieces(term.args[0])) != 1 for term in coefficients):
            return False
        row = {self.word(term.args[0]): factor for term, factor in coefficients.items() if factor}
        if constant:
            row[CONSTANT] = constant
        rows = [row] if atom.op == "<=" else [row, negated(row)]
        system.inequalities = system.inequalities + rows
        return True

    def _read_membership(self, literal: Term, system: System) -> bool:
        found = membership(self._languages, literal, _MAX_LENGTH_IN_REGEX)
        if found is None:
            return False
        if self.automata is None:
            from strsolve.procedures.equations.domains import Domains

            self.automata = Domains(self._languages)
        constraint = self.automata.membership(self.word(found[0]), found[1])
        system.memberships = [*system.memberships, constraint]
        return True

    def _read_lengths_in(self, formula: Term) -> None:
        for term in postorder([formula], (), _outside_lengths):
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


def _outside_lengths(term: Term) -> tuple[Term, ...]:
    return () if term.op == "str.len" else term.args
