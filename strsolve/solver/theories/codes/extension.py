"""The codes that other theories read, as the core sees them."""

from __future__ import annotations

from smtlib_frontend.build import ONE, ZERO, all_of, at_most, atom_of, equal, implies, in_ranges
from smtlib_frontend.characters import code_of
from smtlib_frontend.hints import Final, Iterator
from smtlib_frontend.operators import MAX_CHAR, STRING
from smtlib_frontend.terms import FALSE, Term, integer
from strsolve.base.budget import Unsupported
from strsolve.base.model import unspecified
from strsolve.languages.automata.char_automata import alphabet, nfa_of
from strsolve.languages.automata.sfa import SFA
from strsolve.solver.context import Context
from strsolve.solver.core.candidate import Candidate
from strsolve.solver.core.extension import Extension, Lemma, Refine, Verdict
from strsolve.solver.theories.codes.bits import bit_axioms
from strsolve.solver.theories.codes.lowering import PARTIAL, codes_in_bits, lowered
from strsolve.solver.theories.codes.spelling import COMPARISONS, Speller

_LONGEST_SPELLED: Final = 300
_PREFERRED_LENGTHS: Final = (_LONGEST_SPELLED, 100_000)
_MOST_RANGES: Final = 50
_STEPS_FOR_A_LITERAL: Final = 100_000

# A lemma's name, its premises, and what follows from them.
_Consequence = tuple[str, list[Term], Term]


class Codes(Extension):
    def __init__(self, context: Context, assertions: list[Term]) -> None:
        super().__init__(context, assertions)
        self._in_bits = codes_in_bits(assertions)
        self._short: list[Term] = []
        self._automata: dict[Term, SFA | None] = {}
        # The candidate's codes of characters at constant indices.
        self._codes: dict[tuple[Term, int], Term] = {}

    def axioms(self, term: Term) -> list[Lemma]:
        if term.op in PARTIAL and not term.number:
            return [Lemma(term.op, equal(code_of(term), code_of(lowered([term])[0])))]
        if term.op == "char.to_int" and term.args[0].op not in PARTIAL:
            # z3 knows this already. As a lemma, it reaches the string procedures too.
            return [Lemma("character", in_ranges(term, [(0, MAX_CHAR)]))]
        return bit_axioms(term, self._in_bits)

    def refine(self, candidate: Candidate) -> Verdict:
        lengths = [term for term in candidate.terms if term.op == "str.len"]
        if not self._short and any(candidate.integer(n) > _LONGEST_SPELLED for n in lengths):
            # Left to its bits, a length easily runs into millions.
            limits = [integer(limit) for limit in _PREFERRED_LENGTHS]
            self._short = [at_most(n, limit) for limit in limits for n in lengths]
            return Refine([], self._short)
        lemmas, premises = [], []
        for name, given, conclusion in self._consequences(candidate):
            lemma = implies(all_of(given), conclusion)
            if not candidate.truth(lemma):
                lemmas.append(Lemma(name, lemma))
                premises += given
        # Otherwise z3 would slip away from each lemma to other lengths.
        preferred = [all_of(premises), *filter(candidate.truth, self._short)]
        return Refine(lemmas, preferred) if lemmas else None

    def review(self, candidate: Candidate) -> Verdict:
        for term in candidate.terms:
            if term.op in PARTIAL:
                table = candidate.model.functions.setdefault(unspecified(term), {})
                table[tuple([candidate.value(arg) for arg in term.args])] = candidate.value(term)
        candidate.model_changed()
        return None

    def _consequences(self, candidate: Candidate) -> Iterator[_Consequence]:
        codes = [term for term in candidate.terms if term.op == "str.to_code"]
        self._codes = {}
        for code in codes:
            text = code.args[0]
            if _is_one_character(text) and text.args[1].op == "int" and text.args[1].number >= 0:
                self._codes.setdefault((text.args[0], text.args[1].number), code)
        for code in codes:
            if candidate.integer(code) >= 0:
                speller = Speller(candidate, self._codes, self.budget)
                source = speller.read(code.args[0])
                yield (
                    "same-character",
                    [at_most(ZERO, code), *speller.premises],
                    equal(code, source),
                )
        for literal in candidate.literals:
            atom = atom_of(literal)
            if atom.op == "str.in_re":
                yield from self._of_membership(literal, codes, candidate)
            elif atom.op in COMPARISONS and len(atom.args) == 2 and atom.args[0].sort == STRING:
                yield from self._of_comparison(literal, candidate)

    def _of_comparison(self, literal: Term, candidate: Candidate) -> list[_Consequence]:
        atom = atom_of(literal)
        speller = Speller(candidate, self._codes, self.budget)
        if all(speller.size(arg) <= _LONGEST_SPELLED for arg in atom.args):
            with self.budget.at_most(_STEPS_FOR_A_LITERAL):
                meaning = speller.comparison(atom)
                if speller.meets_known_code:
                    return [("spelled-comparison", speller.premises, equal(atom, meaning))]
        return []

    def _of_membership(
        self, literal: Term, codes: list[Term], candidate: Candidate
    ) -> list[_Consequence]:
        text = atom_of(literal).args[0]
        speller = Speller(candidate, self._codes, self.budget)
        anywhere = [c for c in codes if _is_one_character(c.args[0]) and c.args[0].args[0] is text]
        is_short = speller.size(text) <= _LONGEST_SPELLED
        if is_short:
            speller.codes(text)
        sfa = self._automaton(literal) if anywhere or speller.meets_known_code else None
        if sfa is None:
            return []
        letters = alphabet(sfa)
        found: list[_Consequence] = []
        if len(letters.ranges()) <= _MOST_RANGES:
            for code in anywhere:
                if candidate.integer(code) >= 0 and candidate.integer(code) not in letters:
                    given = [literal, at_most(ZERO, code)]
                    found.append(("alphabet", given, in_ranges(code, letters.ranges())))
        for is_whole in (False, True) if is_short else ():
            speller = Speller(candidate, self._codes, self.budget)
            with self.budget.at_most(_STEPS_FOR_A_LITERAL):
                fits = speller.run(text, sfa, is_whole)
                # If the length alone is wrong, the string procedures have a better lemma.
                if fits is not FALSE and not candidate.truth(fits):
                    return [*found, ("spelled-membership", [literal, *speller.premises], fits)]
        return found

    def _automaton(self, literal: Term) -> SFA | None:
        if literal not in self._automata:
            languages, atom, sfa = self.context.languages, atom_of(literal), None
            try:
                with self.budget.at_most(_STEPS_FOR_A_LITERAL):
                    node = languages.of(atom.args[1])
                    sfa = nfa_of(languages, node if literal is atom else languages.complement(node))
            except Unsupported:
                pass
            self._automata[literal] = sfa
        return self._automata[literal]


def _is_one_character(text: Term) -> bool:
    return text.op == "str.at" or (text.op == "str.substr" and text.args[2] is ONE)
