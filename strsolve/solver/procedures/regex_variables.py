"""Abstraction and refinement of the atoms whose regex is *open*: it depends on a variable.

Each such atom becomes a Boolean variable, its *claim*, and the engine solves what is left. A
`RegLan` variable then gets the words that are claimed to be in it. A claim that this makes wrong
gets a lemma, which speaks of smaller regexes or shorter words. All lemmas are valid.
"""

from __future__ import annotations

from itertools import islice, product

from smtlib_frontend.build import (
    ONE,
    ZERO,
    all_of,
    any_of,
    at_most,
    concat,
    equal,
    implies,
    length,
    less,
    minus,
    negate,
    pieces,
)
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT, REGLAN, STRING
from smtlib_frontend.terms import Term, fresh, integer, make, make_from, string, with_args
from smtlib_frontend.walk import postorder
from strsolve.base.budget import STEPS_TO_BUILD_TERM, Unsupported
from strsolve.base.model import Answer, Model, Sat, Unknown, as_term
from strsolve.base.trace import TRACE
from strsolve.languages.regex.unfolding import enclosure, halves, member, peeled, unfolding
from strsolve.solver.procedures.interface import Problem, Procedure
from strsolve.solver.rewrite.concrete import Valuation
from strsolve.solver.rewrite.entailment import Entailment

# How many choices of languages are tried in one model.
_MOST_CHOICES: Final = 32


class RegexVariables(Procedure):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._entailment = Entailment(self.languages)
        self._images: dict[Term, Term] = {}
        self._claims: dict[Term, Term] = {}
        self._unfolded: set[Term] = set()
        self._formulas: dict[Term, None] = {}

    def run(self) -> Answer:
        self._formulas.update({self._abstract(a): None for a in self.problem.assertions})
        while True:
            answer = self.context.solve(list(self._formulas))
            if not isinstance(answer, Sat):
                return Unknown(answer.reason) if isinstance(answer, Unknown) else answer
            claimed = Valuation(answer.model, self.languages)
            models = self._completions(claimed)
            for model in models:
                if self.problem.is_satisfied_by(model):
                    return Sat(model)
            count = len(self._formulas)
            self._refine(claimed, Valuation(models[0], self.languages))
            if len(self._formulas) == count:
                return Unknown("the pattern of a replacement depends on a variable")

    def _is_open(self, term: Term) -> bool:
        regexes = [arg for arg in term.args if arg.sort == REGLAN and term.sort != REGLAN]
        return not all(self._entailment.is_ground(regex) for regex in regexes)

    def _abstract(self, root: Term) -> Term:
        images = self._images
        for term in postorder([root], images, lambda t: () if self._is_open(t) else t.args):
            self.budget.spend(STEPS_TO_BUILD_TERM)
            if not self._is_open(term):
                images[term] = with_args(term, [images[arg] for arg in term.args])
                continue
            images[term] = fresh("claim", term.sort)
            if term.sort == BOOL:
                self._claims[term] = images[term]
        return images[root]

    def _add(self, name: str, lemma: Term) -> None:
        TRACE.lemma(name, lemma)
        self._formulas[self._abstract(lemma)] = None

    def _completions(self, claimed: Valuation) -> list[Model]:
        """Each language starts as nothing, everything or a regex of the problem, and is amended."""
        unknowns = [v for v in self.problem.variables if v.sort == REGLAN]
        words: dict[tuple[Term, bool], list[Term]] = {}
        for atom, claim in list(self._claims.items()):
            if atom.op == "str.in_re" and atom.args[1].op == "var":
                word = make("str.to_re", as_term(claimed.of(self._abstract(atom.args[0]))))
                words.setdefault((atom.args[1], claimed.of(claim) is True), []).append(word)
        regexes = [term for term in self.problem.subterms if term.sort == REGLAN]
        starts = [make("re.none"), make("re.all")]
        starts += [regex for regex in regexes[::-1] if self._entailment.is_ground(regex)]
        models = []
        for choice in islice(product(starts, repeat=len(unknowns)), _MOST_CHOICES):
            model = Model(dict(claimed.model.values))
            model.functions = claimed.model.functions
            for variable, start in zip(unknowns, choice):
                inside, outside = words.get((variable, True), []), words.get((variable, False), [])
                model.values[variable] = _amended(start, inside, outside)
            models.append(model)
        return models

    def _refine(self, claimed: Valuation, actual: Valuation) -> None:
        first_claims: dict[tuple[object, Term], Term] = {}
        for atom, claim in list(self._claims.items()):
            holds = claimed.of(claim)
            if atom.op == "str.in_re":
                key = claimed.of(self._abstract(atom.args[0])), atom.args[1]
                other = first_claims.setdefault(key, atom)
                if claimed.of(self._claims[other]) != holds:
                    same = equal(atom.args[0], other.args[0])
                    self._add("regex-congruence", implies(same, equal(atom, other)))
            if actual.of(atom) == holds:
                continue
            if atom not in self._unfolded:
                self._unfold(atom)
                self._unfolded.add(atom)
            elif atom.op == "=" and holds:
                self._add("regex-equality", self._same_on_a_word(atom, actual))
            elif atom.op == "str.in_re" and atom.args[1].op in ("re.++", "re.*"):
                if not holds:
                    self._add_cut(atom, actual)
                elif atom.args[1].op == "re.*" and atom.args[1].args[0].op == "re.range":
                    self._add_letter(atom, actual)

    def _unfold(self, atom: Term) -> None:
        if atom.op != "=" and atom.op != "str.in_re":
            raise Unsupported(f"the regex of {atom.op} depends on a variable")
        subject, regex = atom.args
        if atom.op == "=":
            word = fresh("word", STRING)
            differs = negate(equal(member(word, subject), member(word, regex)))
            self._add("regex-extensionality", any_of([atom, differs]))
            return
        lower, upper = enclosure(regex)
        self._add("regex-lower-bound", implies(member(subject, lower), atom))
        self._add("regex-upper-bound", implies(atom, member(subject, upper)))
        is_loop = regex.op == "re.+" or regex.op == "re.loop"
        lemma = equal(atom, member(subject, peeled(regex))) if is_loop else unfolding(atom)
        self._add("regex-unfolding", lemma)
        if regex.op == "re.*":
            self._add("regex-star", implies(member(subject, regex.args[0]), atom))

    def _same_on_a_word(self, equality: Term, actual: Valuation) -> Term:
        """A term of the problem that tells the sides apart rules out more than a literal does."""
        left, right = equality.args
        languages = self.languages
        nodes = [languages.of(as_term(actual.of(side))) for side in equality.args]
        differing = languages.symmetric_difference(nodes[0], nodes[1])
        for word in self.problem.subterms:
            if word.sort == STRING and languages.matches(differing, str(actual.of(word))):
                break
        else:
            word = string(languages.witness(differing) or "")
        return implies(equality, equal(member(word, left), member(word, right)))

    def _add_cut(self, atom: Term, actual: Valuation) -> None:
        """The word is in a concatenation or a star after all, and some cut of it shows why."""
        subject, regex = atom.args
        first, second = halves(regex)
        size = length(subject)
        for cut in self._cuts(subject, actual):
            is_proper = all_of([less(ZERO, cut), less(cut, size)])
            before = member(make("str.substr", subject, ZERO, cut), first)
            after = member(make("str.substr", subject, cut, size), second)
            premise = all_of(
                [is_proper if regex.op == "re.*" else at_most(ZERO, cut), before, after]
            )
            if actual.of(premise):
                self._add("regex-cut", implies(premise, atom))
                return

    def _add_letter(self, atom: Term, actual: Valuation) -> None:
        """The word is not in the star of a range, and some letter of it shows why."""
        subject, regex = atom.args
        for cut in self._cuts(subject, actual):
            letter = member(make("str.substr", subject, cut, ONE), regex.args[0])
            fits = implies(all_of([at_most(ZERO, cut), less(cut, length(subject))]), letter)
            if not actual.of(fits):
                self._add("regex-letter", implies(atom, fits))
                return

    def _cuts(self, subject: Term, actual: Valuation) -> list[Term]:
        """Places in the subject: those that the problem has a term for, and then all by number."""
        parts = pieces(subject)
        cuts = [length(concat(parts[:count])) for count in range(len(parts) + 1)]
        for term in self.problem.subterms:
            if term.op == "str.contains":
                cuts.append(make("str.indexof", term.args[0], term.args[1], ZERO))
            elif term.op == "var" and term.sort == STRING:
                cuts += [length(term), minus(length(subject), length(term))]
            elif term.op == "var" and term.sort == INT:
                cuts.append(term)
        if subject.op == "str.substr":
            cuts = [minus(cut, subject.args[1]) for cut in cuts] + cuts
        return cuts + [integer(place) for place in range(len(str(actual.of(subject))) + 1)]


def _amended(start: Term, inside: list[Term], outside: list[Term]) -> Term:
    if start.op == "re.none":
        return _union(inside)
    language = start if start.op == "re.all" else _union([start, *inside])
    return make("re.diff", language, _union(outside)) if outside else language


def _union(regexes: list[Term]) -> Term:
    regexes = list(dict.fromkeys(regexes))
    if len(regexes) > 1:
        return make_from("re.union", regexes)
    return regexes[0] if regexes else make("re.none")
