"""From terms to the skeleton: a formula for a Bool, a `Sum` for an Int, a `Text` for a String."""

from __future__ import annotations

from smtlib_frontend.build import all_of, any_of, equal, ite, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT, REGLAN, STRING
from smtlib_frontend.terms import FALSE, TRUE, Term, fresh
from smtlib_frontend.walk import postorder, variables
from strsolve.budget import Unsupported
from strsolve.model import Value
from strsolve.procedures.positions.images import case_mapped, reversal
from strsolve.procedures.positions.linear import ONE, ZERO, Sum, added, constant, just
from strsolve.procedures.positions.matches import Matches
from strsolve.procedures.positions.memberships import Memberships, literal_shape
from strsolve.procedures.positions.numerals import Numerals
from strsolve.procedures.positions.open_regexes import OpenCall
from strsolve.procedures.positions.replacements import Replacements
from strsolve.procedures.positions.scene import Scene
from strsolve.procedures.positions.skeleton import Skeleton
from strsolve.procedures.positions.texts import Text, Texts
from strsolve.regex.atoms import membership
from strsolve.regex.languages import Languages

_REGEX_CALLS: Final = ("str.in_re", "str.replace_re", "str.replace_re_all")


class Encoder:
    def __init__(self, skeleton: Skeleton, languages: Languages) -> None:
        self.skeleton = skeleton
        self.languages = languages
        self.texts = Texts(skeleton)
        self.matches = Matches(self.texts)
        self.memberships = Memberships(self.matches, languages)
        self._numerals = Numerals(self.memberships)
        self._replacements = Replacements(self.memberships)
        self.formulas: dict[Term, Term] = {}
        self.sums: dict[Term, Sum] = {}
        self.strings: dict[Term, Text] = {}
        self._done: set[Term] = set()
        self._regular: set[Term] = set()

    def note_memberships(self, terms: list[Term]) -> None:
        """Learn which strings have a real regex, so that their other atoms can join it."""
        for term in terms:
            found = membership(self.languages, term) if term.op == "str.in_re" else None
            if found is not None and literal_shape(self.languages, found[1]) is None:
                self._regular.add(found[0])

    def formula(self, root: Term) -> Term:
        """Can be called again after `OutOfSteps`."""
        for term in postorder([root], self._done, _operands):
            self.skeleton.budget.spend(4)
            if _has_open_regex(term):
                self._open_call(term)
            elif term.sort == BOOL:
                self.formulas[term] = self._formula(term)
            elif term.sort == INT:
                self.sums[term] = self._sum(term)
            else:
                self.strings[term] = self._text(term)
            self._done.add(term)
        return self.formulas[root]

    def value(self, term: Term, scene: Scene) -> Value:
        """What an encoded term is in a scene."""
        if term.sort == BOOL:
            return scene.valuation.holds(self.formulas[term])
        if term.sort == INT:
            return scene.number(self.sums[term])
        return scene.value(self.strings[term])

    def _open_call(self, call: Term) -> None:
        if call.sort == BOOL:
            owner = self.formulas[call] = fresh("member", BOOL)
        else:
            self.strings[call] = self.texts.unknown()
            owner = self.strings[call].term
        self.skeleton.attach(owner, OpenCall(self, call, owner))

    def _formula(self, term: Term) -> Term:
        op, args = term.op, term.args
        if not args:
            return term
        if args[0].sort == STRING:
            return self._joined_to_regexes(term, self._string_atom(term))
        if args[0].sort == INT and (op == "=" or op == "<="):
            left, right = self.sums[args[0]], self.sums[args[1]]
            return (
                self.skeleton.equal(left, right)
                if op == "="
                else self.skeleton.at_most(left, right)
            )
        parts = [self.formulas[arg] for arg in args]
        if op == "not":
            return negate(parts[0])
        if op == "and" or op == "or":
            return all_of(parts) if op == "and" else any_of(parts)
        if op == "ite":
            return ite(parts[0], parts[1], parts[2])
        if op == "=":
            return equal(parts[0], parts[1])
        raise _unsupported(term)

    def _string_atom(self, atom: Term) -> Term:
        op, matches, left = atom.op, self.matches, self.strings[atom.args[0]]
        if op == "str.in_re":
            return self.memberships.member(left, self.languages.of(atom.args[1]))
        right = self.strings[atom.args[1]]
        if op == "=":
            return matches.equal(left, right)
        if op == "str.contains":
            return matches.contains(left, right)
        if op == "str.prefixof":
            return matches.occurs_at(right, ZERO, left)
        if op == "str.suffixof":
            return matches.occurs_at(right, right.length - left.length, left)
        if op == "str.<":
            return matches.precedes(left, right)
        raise _unsupported(atom)

    def _joined_to_regexes(self, atom: Term, formula: Term) -> Term:
        """Also read the atom as a membership, where its string has others."""
        if formula is TRUE or formula is FALSE or self._regular.isdisjoint(atom.args):
            return formula
        found = membership(self.languages, atom)
        if found is None:
            return formula
        member = self.memberships.atom(self.strings[found[0]], found[1])
        if member is not formula:
            self.skeleton.define(member, equal(member, formula))
        return member

    def _sum(self, term: Term) -> Sum:
        op, args, sums = term.op, term.args, self.sums
        if op == "int":
            return constant(term.number)
        if op == "var":
            return just(term)
        if op == "+":
            return added([sums[arg] for arg in args])
        if op == "*":
            return self._product([sums[arg] for arg in args])
        if op == "div" or op == "mod":
            return self.skeleton.apply(op, [sums[arg] for arg in args])
        if op == "ite":
            return self.skeleton.choose(self.formulas[args[0]], sums[args[1]], sums[args[2]])
        if op == "str.len":
            return self.strings[args[0]].length
        if op == "str.indexof":
            return self.matches.index_of(
                self.strings[args[0]], self.strings[args[1]], sums[args[2]]
            )
        if op == "str.to_code":
            return self.texts.to_code(self.strings[args[0]])
        if op == "str.to_int":
            return self._numerals.to_int(self.strings[args[0]])
        raise _unsupported(term)

    def _product(self, factors: list[Sum]) -> Sum:
        product = ONE
        for factor in factors:
            if product.is_constant():
                product = factor.times(product.constant)
            elif factor.is_constant():
                product = product.times(factor.constant)
            else:
                product = self.skeleton.apply("*", [product, factor])
        return product

    def _text(self, term: Term) -> Text:
        op, args, texts, strings = term.op, term.args, self.texts, self.strings
        if op == "string":
            return texts.literal(term.text)
        if op == "var":
            return texts.unknown()
        if op == "str.++":
            return texts.concat([strings[arg] for arg in args])
        if op == "ite":
            return texts.choose(self.formulas[args[0]], strings[args[1]], strings[args[2]])
        if op == "str.substr":
            return texts.substring(strings[args[0]], self.sums[args[1]], self.sums[args[2]])
        if op == "str.replace":
            return self.matches.replace(strings[args[0]], strings[args[1]], strings[args[2]])
        if op == "str.replace_all":
            return self._replacements.replace_all(
                strings[args[0]], strings[args[1]], strings[args[2]]
            )
        if op == "str.replace_re":
            return self._replacements.replace_regex(strings[args[0]], args[1], strings[args[2]])
        if op == "str.replace_re_all":
            return self._replacements.replace_all(strings[args[0]], args[1], strings[args[2]])
        if op == "str.from_code":
            return texts.from_code(self.sums[args[0]])
        if op == "str.from_int":
            return self._numerals.from_int(self.sums[args[0]])
        if op == "str.to_lower" or op == "str.to_upper":
            return case_mapped(texts, strings[args[0]], op == "str.to_upper")
        if op == "str.rev":
            return reversal(texts, strings[args[0]])
        raise _unsupported(term)


def _operands(term: Term) -> list[Term]:
    if term.op in ("forall", "exists", "apply") or term.sort == REGLAN:
        raise _unsupported(term)
    if term.op in _REGEX_CALLS:
        return [term.args[0], *variables([term.args[1]]), *term.args[2:]]
    return list(term.args)


def _has_open_regex(term: Term) -> bool:
    return term.op in _REGEX_CALLS and bool(variables([term.args[1]]))


def _unsupported(term: Term) -> Unsupported:
    return Unsupported(f"reasoning by positions does not cover this use of {term.op}")
