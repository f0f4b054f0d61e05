"""Making strings differ without a disequation for each pair.

The strings first get their texts regardless. Where two collide, one takes another word that its
own constraints allow. Only if that fails do the procedures see their disequation.
"""

from __future__ import annotations

from smtlib_frontend.build import all_of, equal, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import TRUE, Term, string
from strsolve.base.budget import ITEMS_PER_STEP, MAX_WITNESS_LENGTH
from strsolve.base.model import Sat, default_value
from strsolve.languages.regex.atoms import membership, through_slices
from strsolve.languages.regex.node import Node
from strsolve.solver.core.matching import match
from strsolve.solver.core.purification import Separation
from strsolve.solver.core.strings import Conflict, Partition, StringSolution
from strsolve.solver.core.words import Enumeration

# A move can undo another, so collisions that outlast this many sweeps are left to the search.
_SWEEPS: Final = 3


class Separator:
    def __init__(self, solution: StringSolution) -> None:
        self._solution = solution
        self._context = solution.conjunctions.context
        self._proxies = solution.conjunctions.proxies
        self._enumerations: dict[Node, Enumeration] = {}
        self._next_word: dict[Node, int] = {}
        self._languages: dict[Term, Node | None] = {}
        self._taken: set[str] = set()
        # For two terms, the literal by which they differ, if it is about no others.
        self._unlike: dict[Term, dict[Term, Term]] = {}
        for separation in solution.pure.separations:
            if separation.literal is not None and len(separation.terms) == 2:
                left, right = separation.terms
                self._unlike.setdefault(left, {})[right] = separation.literal
                self._unlike.setdefault(right, {})[left] = separation.literal

    def disequations(self) -> list[Term]:
        """Those that are needed. Without any, the strings differ or the solution has failed."""
        solution = self._solution
        separations = solution.pure.separations
        self._taken = {self._text(term) for each in separations for term in each.terms}
        for _ in range(_SWEEPS):
            has_moved = False
            for separation in separations:
                has_moved = self._separate(separation) or has_moved
                if solution.conflicts:
                    return []
            if not has_moved:
                break
        needed = []
        for left, right in [pair for each in separations for pair in self._collisions(each)]:
            if not any([self._split(left), self._split(right)]):
                needed.append(negate(equal(left, right)))
        return [] if solution.choices else needed

    def _separate(self, separation: Separation) -> bool:
        """Whether a text has changed."""
        has_moved = False
        for left, right in self._collisions(separation):
            if self._text(left) != self._text(right):
                continue
            if self._take_new_word(right) or self._take_new_word(left):
                has_moved = True
            elif self._language(left) is not None and self._language(right) is not None:
                return self._match(separation) or has_moved
            elif self._avoid(right, separation) or self._avoid(left, separation):
                has_moved = True
        return has_moved

    def _collisions(self, separation: Separation) -> list[tuple[Term, Term]]:
        self._context.budget.spend(len(separation.terms))
        holders: dict[str, Term] = {}
        collisions = []
        for term in separation.terms:
            holder = holders.setdefault(self._text(term), term)
            if holder is not term:
                collisions.append((holder, term))
        return collisions

    def _take_new_word(self, term: Term) -> bool:
        language = self._language(term)
        if language is None or term.op != "var":
            return False
        while True:
            index = self._next_word.get(language, 0)
            word = self._words(language).word(index)
            if word is None:
                return False
            self._next_word[language] = index + 1
            if word not in self._taken:
                self._assign(term, word)
                return True

    def _avoid(self, term: Term, separation: Separation) -> bool:
        """Solves the term's constraints again, for a text that none of the others has."""
        variables = self._proxies.variables(term)
        if not variables or any(variable.sort == INT for variable in variables):
            return False
        constraints = list({c: None for v in variables for c in self._constraints(v)})
        texts = {self._text(other): None for other in separation.terms}
        demands = [negate(equal(term, string(text))) for text in texts]
        answer = self._solution.conjunctions.solve(constraints + demands, self._solution.steps)
        if isinstance(answer, Sat):
            for each in [term, *constraints]:
                for variable in self._proxies.variables(each):
                    default = default_value(variable.sort)
                    self._solution.values[variable] = answer.model.values.get(variable, default)
            self._taken.add(self._text(term))
        return isinstance(answer, Sat)

    def _match(self, separation: Separation) -> bool:
        """For languages with few words. n words are as good as any more for one of n terms."""
        is_pair = separation.literal is not None and len(separation.terms) == 2
        members = self._clique(list(separation.terms)) if is_pair else separation.terms
        terms, choices = [], []
        for term in members:
            language = self._language(term)
            if language is not None:
                terms.append(term)
                choices.append(self._words(language).first(len(members)))
        words, places = match(choices, self._context.budget)
        if places and separation.literal is not None:
            too_many = [terms[place] for place in places]
            reasons = [separation.literal]
            if is_pair:
                reasons = [self._unlike[a][b] for n, a in enumerate(too_many) for b in too_many[:n]]
            reasons += [constraint for term in too_many for constraint in self._constraints(term)]
            conflict = Conflict("too-few-words", list(dict.fromkeys(reasons)))
            self._solution.conflicts.append(conflict)
        for term, word in zip(terms, words):
            if term.op == "var":
                self._assign(term, word)
        return bool(words)

    def _clique(self, terms: list[Term]) -> list[Term]:
        """Greedily adds terms that must differ from all so far: a `distinct`, spelt out."""
        for other in self._unlike[terms[0]]:
            self._context.budget.spend(1 + len(terms) // ITEMS_PER_STEP)
            if all(term in self._unlike[other] for term in terms):
                terms.append(other)
        return terms

    def _split(self, term: Term) -> bool:
        """Whether the term's language has run out, so that z3 is told to choose among its words."""
        language = self._language(term)
        if language is None or term.op != "var":
            return False
        words = self._words(language).first(len(self._taken) + 1)
        if not 1 < len(words) <= len(self._taken):
            return False
        others = [negate(equal(term, string(word))) for word in words]
        self._solution.choices += [negate(all_of(self._constraints(term) + others))]
        return True

    def _assign(self, variable: Term, word: str) -> None:
        values = self._solution.values
        values[variable] = word
        for constraint in self._constraints(variable):
            for equal_variable in self._proxies.variables(constraint):
                values[equal_variable] = word
        self._taken.add(word)

    def _language(self, term: Term) -> Node | None:
        """All the texts that a literal or a variable may take, if its constraints are regular."""
        if term not in self._languages:
            if term.op == "string":
                self._languages[term] = self._context.languages.word(term.text)
            else:
                self._languages[term] = self._regular(term) if term.op == "var" else None
        return self._languages[term]

    def _regular(self, variable: Term) -> Node | None:
        languages, constraints = self._context.languages, self._constraints(variable)
        equations = [c for c in constraints if c.op == "=" and all(a.op == "var" for a in c.args)]
        parts = Partition(self._proxies).parts([variable, *equations])
        same = {v for term in parts[0] for v in self._proxies.variables(term)}
        nodes = []
        for constraint in constraints:
            if not same.issuperset(self._proxies.variables(constraint)):
                return None
            normal = TRUE if constraint in equations else self._context.rewriter.rewrite(constraint)
            if normal is not TRUE:
                found = membership(languages, normal, MAX_WITNESS_LENGTH)
                if found is None:
                    return None
                subject, node = through_slices(languages, found[0], found[1])
                if subject not in same:
                    return None
                nodes.append(node)
        return languages.intersection(nodes) if nodes else languages.everything

    def _constraints(self, variable: Term) -> list[Term]:
        return self._solution.constraints.get(variable, [])

    def _words(self, language: Node) -> Enumeration:
        if language not in self._enumerations:
            self._enumerations[language] = Enumeration(self._context.languages, language)
        return self._enumerations[language]

    def _text(self, term: Term) -> str:
        text = term.text if term.op == "string" else self._solution.value(term)
        assert isinstance(text, str)
        return text
