"""The rule `regular`: some hypotheses cannot all hold, because they leave a term no value.

The hypotheses are read in order. The invariant is that, if those so far hold, then the value of
each string term is in its `language`.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final, Sequence
from smtlib_frontend.operators import REGLAN, STRING
from smtlib_frontend.spelling import spell_string
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve_check.errors import NotProved
from strsolve_check.languages import Language
from strsolve_check.predicates import NotRegular, PredicateReader
from strsolve_check.transducers import LetterTransducer, case_change, image, replacement

# Operator: whether it replaces every match.
REPLACEMENTS: Final = {
    "str.replace": False,
    "str.replace_re": False,
    "str.replace_all": True,
    "str.replace_re_all": True,
}
_CASE_CHANGES: Final = {"str.to_lower": "Aa", "str.to_upper": "aA"}


def inputs(term: Term) -> Sequence[Term]:
    """The arguments whose languages decide that of a string term."""
    if term.op in REPLACEMENTS:
        return term.args[0], term.args[2]
    return term.args if term.op == "str.++" or term.op in _CASE_CHANGES else ()


class RegularRule:
    def __init__(self, reader: PredicateReader) -> None:
        self.reader = reader
        self.table = reader.table
        self._images: dict[object, Language] = {}

    def verify(self, hypotheses: list[Term]) -> None:
        """Raises `NotProved` unless the last hypothesis contradicts those before it."""
        last = hypotheses[-1]
        equation = last.args[0] if last.op == "not" else last
        if equation.op == "=" and equation.args[0].sort == REGLAN:
            if self.are_equal(*equation.args) != (last.op == "not"):
                raise NotProved("the last hypothesis is true")
            return
        bounds: dict[Term, Language] = {}
        for hypothesis in hypotheses:
            language = self.assume(hypothesis, bounds)
        word = self.table.find_word(language)
        if word is not None:
            raise NotProved(f"the hypotheses allow the value {spell_string(word[:200])}")

    def are_equal(self, left: Term, right: Term) -> bool:
        table, one, other = self.table, self.reader.regex(left), self.reader.regex(right)
        differences = [table.difference(one, other), table.difference(other, one)]
        return table.find_word(table.union(differences)) is None

    def assume(self, hypothesis: Term, bounds: dict[Term, Language]) -> Language:
        """Narrow the bound of the hypothesis's subject, or of both sides of an equation."""
        subjects, allowed = hypothesis.args, self.table.everything
        if hypothesis.op != "=" or subjects[0].sort != STRING:
            subject, allowed = self.reader.predicate(hypothesis)
            subjects = (subject,)
        language = self.table.intersection([allowed, *[self.language(s, bounds) for s in subjects]])
        for subject in subjects:
            if subject.op != "string":
                bounds[subject] = language
        return language

    def language(self, root: Term, bounds: dict[Term, Language]) -> Language:
        found: dict[Term, Language] = {}
        for term in postorder([root], (), inputs):
            self.table.spend(2)
            values = self.values(term, [found[arg] for arg in inputs(term)])
            found[term] = self.table.intersection([values, bounds.get(term, values)])
        return found[root]

    def values(self, term: Term, args: list[Language]) -> Language:
        """A language that has the value of `term`, if its inputs are in `args`."""
        table = self.table
        if term.op == "string":
            return table.word(term.text)
        if term.op == "str.++":
            return table.concat(*args)
        if not args:
            return table.everything
        key = (term, *args)
        if key not in self._images:
            transducer = self.transducer(term, args[-1])
            if transducer is not None:
                self._images[key] = image(table, transducer, args[0])
            elif self.pattern(term) is None:
                self._images[key] = table.everything
            else:
                self._images[key] = table.concat(args[1], args[0])
        return self._images[key]

    def transducer(self, term: Term, written: Language) -> LetterTransducer | None:
        """None if the pattern is no constant, or if the empty match at the start is replaced."""
        if term.op in _CASE_CHANGES:
            first, becomes = _CASE_CHANGES[term.op][0], _CASE_CHANGES[term.op][1]
            return case_change(self.table, first, becomes)
        pattern, every = self.pattern(term), REPLACEMENTS[term.op]
        if pattern is None or (pattern.shortest == 0 and not every):
            return None
        return replacement(self.table, pattern, written, every)

    def pattern(self, term: Term) -> Language | None:
        """What a replacement looks for, if that is a constant."""
        pattern = term.args[1]
        try:
            if pattern.sort == REGLAN:
                return self.reader.regex(pattern)
            return self.table.word(self.reader.text(pattern))
        except NotRegular:
            return None
