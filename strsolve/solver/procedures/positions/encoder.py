"""From terms to the skeleton: formulas, linear forms and symbolic strings, by sort."""

from __future__ import annotations

from smtlib_frontend.build import all_of, any_of, equal, ite, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT, REGLAN, STRING, Op
from smtlib_frontend.terms import Term, fresh
from smtlib_frontend.walk import postorder, variables
from strsolve.base.budget import STEPS_TO_BUILD, Unsupported
from strsolve.base.linear.forms import (
    ONE_FORM,
    ZERO_FORM,
    LinearForm,
    constant_form,
    sum_of,
    unit_form,
)
from strsolve.base.model import Value
from strsolve.languages.regex.languages import Languages
from strsolve.solver.procedures.positions.candidate import CandidateModel
from strsolve.solver.procedures.positions.conversions import Conversions
from strsolve.solver.procedures.positions.letter_maps import case_mapped, reversal
from strsolve.solver.procedures.positions.matches import Matches
from strsolve.solver.procedures.positions.memberships import Memberships
from strsolve.solver.procedures.positions.open_regexes import OpenRegexCall
from strsolve.solver.procedures.positions.replacements import Replacements
from strsolve.solver.procedures.positions.skeleton import Skeleton
from strsolve.solver.procedures.positions.strings import SymbolicString, SymbolicStrings

_REGEX_CALLS: Final[tuple[Op, ...]] = ("str.in_re", "str.replace_re", "str.replace_re_all")


class SkeletonEncoder:
    def __init__(self, skeleton: Skeleton, languages: Languages) -> None:
        self.skeleton = skeleton
        self.languages = languages
        self.strings = SymbolicStrings(skeleton, languages.last_character)
        self.matches = Matches(self.strings)
        self.memberships = Memberships(self.matches, languages)
        self._conversions = Conversions(self.memberships)
        self._replacements = Replacements(self.memberships)
        self.formula_of: dict[Term, Term] = {}
        self.form_of: dict[Term, LinearForm] = {}
        self.string_of: dict[Term, SymbolicString] = {}
        self._done: set[Term] = set()

    def formula(self, root: Term) -> Term:
        """Can be called again after `OutOfSteps`."""
        for term in postorder([root], self._done, _operands):
            self.skeleton.budget.spend(STEPS_TO_BUILD)
            if _has_open_regex(term):
                self._open_call(term)
            elif term.sort == BOOL:
                self.formula_of[term] = self._formula(term)
            elif term.sort == INT:
                self.form_of[term] = self._form(term)
            else:
                self.string_of[term] = self._string(term)
            self._done.add(term)
        return self.formula_of[root]

    def value(self, term: Term, candidate: CandidateModel) -> Value:
        """What an encoded term is in a candidate."""
        if term.sort == BOOL:
            return candidate.skeleton_model.holds(self.formula_of[term])
        if term.sort == INT:
            return candidate.number(self.form_of[term])
        return candidate.value(self.string_of[term])

    def _open_call(self, call: Term) -> None:
        result: SymbolicString | None = None
        if call.sort == BOOL:
            owner = self.formula_of[call] = fresh("member", BOOL)
        else:
            result = self.string_of[call] = self.strings.unknown("replaced")
            owner = result.term
        inputs = [self.string_of[v].term if v.sort == STRING else v for v in variables([call])]
        constraint = OpenRegexCall(
            call, [owner, *inputs], result, self.formula, self.value, self.languages
        )
        self.skeleton.attach(owner, constraint)

    def _formula(self, term: Term) -> Term:
        op, args = term.op, term.args
        if not args:
            return term
        if args[0].sort == STRING:
            return self._string_atom(term)
        if args[0].sort == INT and (op == "=" or op == "<="):
            compare = self.skeleton.equal if op == "=" else self.skeleton.at_most
            return compare(self.form_of[args[0]], self.form_of[args[1]])
        parts = [self.formula_of[arg] for arg in args if arg.sort == BOOL]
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
        op, matches, left = atom.op, self.matches, self.string_of[atom.args[0]]
        if op == "str.in_re":
            return self.memberships.member(left, self.languages.of(atom.args[1]))
        right = self.string_of.get(atom.args[-1])
        if right is None:
            raise _unsupported(atom)
        if op == "=":
            return matches.equal(left, right)
        if op == "str.contains":
            return matches.contains(left, right)
        if op == "str.prefixof":
            return matches.occurs_at(right, ZERO_FORM, left)
        if op == "str.suffixof":
            return matches.occurs_at(right, right.length - left.length, left)
        if op == "str.<":
            return matches.precedes(left, right)
        raise _unsupported(atom)

    def _form(self, term: Term) -> LinearForm:
        op = term.op
        if op == "int":
            return constant_form(term.number)
        if op == "var":
            return unit_form(term)
        texts, forms = self._encoded_args(term)
        if op == "+":
            return sum_of(forms)
        if op == "*":
            return self._product(forms)
        if op == "div" or op == "mod":
            return self.skeleton.apply(op, forms)
        if op == "ite":
            return self.skeleton.choose(self.formula_of[term.args[0]], *forms)
        if op == "str.len":
            return texts[0].length
        if op == "str.indexof":
            return self.matches.index_of(texts[0], texts[1], forms[0])
        if op == "str.to_code":
            return self.strings.to_code(texts[0])
        if op == "str.to_int":
            return self._conversions.to_int(texts[0])
        raise _unsupported(term)

    def _product(self, factors: list[LinearForm]) -> LinearForm:
        product = ONE_FORM
        for factor in factors:
            if product.is_constant():
                product = factor.times(product.constant)
            elif factor.is_constant():
                product = product.times(factor.constant)
            else:
                product = self.skeleton.apply("*", [product, factor])
        return product

    def _string(self, term: Term) -> SymbolicString:
        op, args, strings = term.op, term.args, self.strings
        if op == "string":
            return strings.literal(term.text)
        if op == "var":
            return strings.unknown(term.text)
        texts, forms = self._encoded_args(term)
        if op == "str.++":
            return strings.concat(texts)
        if op == "ite":
            return strings.choose(self.formula_of[args[0]], *texts)
        if op == "str.substr":
            return strings.substring(texts[0], *forms)
        if op == "str.replace":
            return self.matches.replace(*texts)
        if op == "str.replace_all":
            return self._replacements.replace_all(*texts)
        if op == "str.replace_re":
            return self._replacements.replace_regex(texts[0], args[1], texts[1])
        if op == "str.replace_re_all":
            return self._replacements.replace_all(texts[0], args[1], texts[1])
        if op == "str.from_code":
            return strings.from_code(forms[0])
        if op == "str.from_int":
            return self._conversions.from_int(forms[0])
        if op == "str.to_lower" or op == "str.to_upper":
            return case_mapped(strings, texts[0], op == "str.to_upper")
        if op == "str.rev":
            return reversal(strings, texts[0])
        raise _unsupported(term)

    def _encoded_args(self, term: Term) -> tuple[list[SymbolicString], list[LinearForm]]:
        texts = [self.string_of[arg] for arg in term.args if arg in self.string_of]
        return texts, [self.form_of[arg] for arg in term.args if arg.sort == INT]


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
