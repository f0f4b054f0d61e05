"""Lemmas on how often a letter occurs on each side of a word equation."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term, integer, make
from strsolve.base.linear.forms import LinearForm, constant_form, sum_of, unit_form
from strsolve.verify.certificates.abstraction import QuerySolver
from strsolve.verify.certificates.case import StringCase, StringClass
from strsolve.verify.certificates.lemmas import LemmaStore, auxiliary
from strsolve_check.axioms import CODE, COUNT

_MOST_COUNTS: Final = 2_000
_LONGEST_SIDE: Final = 300


def count_replaced_letters(case: StringCase, model: QuerySolver) -> None:
    """Where a single letter is replaced, the counts are linear, and so worth trying early."""
    if any(_replaces_a_letter(one) for own in case.classes.values() for one in own.definitions):
        count_letters(case, model)


def count_letters(case: StringCase, model: QuerySolver) -> None:
    """Has the solver count every letter in every string."""
    lemmas = case.lemmas
    letters = sorted({char for term in case.strings if term.op == "string" for char in term.text})
    definitions = [one for own in case.classes.values() for one in own.definitions]
    substitutions = [one for one in definitions if _replaces_a_letter(one)]
    has_equation = any(len(own.definitions) > 1 for own in case.classes.values())
    if not (has_equation or substitutions) or len(letters) * len(case.strings) > _MOST_COUNTS:
        return
    before = lemmas.progress
    for term in substitutions:
        _, old, new = term.args
        lemmas.fact(make("=", make("str.to_code", old), integer(ord(old.text))))
        lemmas.axiom("replace-letter-length", *term.args, len(new.text))
        for letter in letters:
            lemmas.axiom("replace-letter-count", *term.args, ord(letter), new.text.count(letter))
    for letter in letters:
        for term in case.strings:
            _count(term, letter, lemmas)
    for own in case.classes.values():
        is_input = own.predicates and not own.definitions and own.representative.op != "string"
        if is_input and lemmas.progress == before:
            _compare_alphabets(own, letters, case, model)


def _replaces_a_letter(term: Term) -> bool:
    if term.op != "str.replace_all":
        return False
    return term.args[1].op == term.args[2].op == "string" and len(term.args[1].text) == 1


def _compare_alphabets(
    own: StringClass, letters: list[str], case: StringCase, model: QuerySolver
) -> None:
    """Adds a lemma if no word of the language lacks, or has, the letters that the model says."""
    absent = []
    for letter in letters:
        count = auxiliary(COUNT, own.representative, integer(ord(letter)))
        if model.value(auxiliary(COUNT, own.member, integer(ord(letter)))):
            case.refute(own.representative, make(">", count, integer(0)))
        else:
            absent.append(make("<=", count, integer(0)))
    if absent:
        case.refute(own.representative, *absent)


def compare_segments(case: StringCase, model: QuerySolver) -> None:
    """Looks for segments that the model aligns, with the same variables and different letters."""
    for sides in _equations(case):
        left, right = [_symbols(side, case.lemmas) for side in sides]
        if len(left) + len(right) > 2 * _LONGEST_SIDE:
            continue
        model.fetch([make("str.len", term) for term in case.strings])
        places = _offsets(left, case, model), _offsets(right, case, model)
        cuts = [(i, j) for i, a in enumerate(places[0]) for j, b in enumerate(places[1]) if a == b]
        case.lemmas.budget.spend(len(left) * len(right) // 8 + len(cuts) * (len(left) + len(right)))
        # By the variables that one side has in excess before a cut: the cut, and its letters.
        first: dict[LinearForm, tuple[int, LinearForm]] = {}
        segments = []
        for i, j in cuts:
            excess = sum_of(map(unit_form, left[:i])) - sum_of(map(unit_form, right[:j]))
            letters = LinearForm(
                {x: n for x, n in excess.coefficients.items() if isinstance(x, str)}
            )
            start, before = first.setdefault(excess - letters, (i, letters))
            if letters != before:
                # A segment at an end is aligned in every model, not only in this one.
                is_inner = excess != letters and (i, j) != cuts[-1]
                segments.append((is_inner, i, start, min((letters - before).coefficients)))
        if segments:
            _, end, start, letter = min(segments)
            for side in sides:
                _count_prefix(side, _length(left[:start]), letter, case.lemmas)
                _count_prefix(side, _length(left[:end]), letter, case.lemmas)


def _equations(case: StringCase) -> list[tuple[Term, Term]]:
    """Pairs of concatenations that are equal."""
    equations: list[tuple[Term, Term]] = []
    for own in case.classes.values():
        sides = [one for one in own.definitions if one.op == "str.++"]
        equations += zip(sides, sides[1:])
    return equations


def _symbols(root: Term, lemmas: LemmaStore) -> list[Term | str]:
    """The letters and the other terms of a concatenation."""
    symbols: list[Term | str] = []
    pending = [root]
    while pending and len(symbols) <= 2 * _LONGEST_SIDE:
        lemmas.budget.spend()
        term = pending.pop()
        if term.op == "str.++":
            pending += reversed(term.args)
        else:
            symbols += term.text if term.op == "string" else [term]
    return symbols


def _offsets(symbols: list[Term | str], case: StringCase, model: QuerySolver) -> list[int]:
    offsets = [0]
    for one in symbols:
        if isinstance(one, str):
            offsets.append(offsets[-1] + 1)
        else:
            member = case.classes[one].member
            offsets.append(offsets[-1] + model.value(make("str.len", member)))
    return offsets


def _length(symbols: list[Term | str]) -> LinearForm:
    return sum_of(
        [constant_form(1) if isinstance(x, str) else unit_form(make("str.len", x)) for x in symbols]
    )


def _count(term: Term, letter: str, lemmas: LemmaStore) -> None:
    code = integer(ord(letter))
    if term.op == "string":
        lemmas.fact(make("=", auxiliary(COUNT, term, code), integer(term.text.count(letter))))
    elif term.op == "str.++":
        lemmas.axiom("count-concat", *term.args, code)
    else:
        lemmas.axiom("count", term, code)


def _count_prefix(root: Term, size: LinearForm, letter: str, lemmas: LemmaStore) -> None:
    """Adds the lemmas that count a letter among the first `size` characters of a term."""
    pending = [(root, size)]
    for term, size in pending:
        if term.op == "str.++":
            first, second = term.args
            lemmas.axiom("count-prefix", first, second, size.term(), ord(letter))
            pending += [(first, size), (second, size - _length(_symbols(first, lemmas)))]
            continue
        ends = [size.term()]
        if term.op == "string":
            ends.append(integer(0))
            for place, char in enumerate(term.text):
                lemmas.axiom("count-step", term, place, ord(letter))
                lemmas.fact(make("=", auxiliary(CODE, term, integer(place)), integer(ord(char))))
        for end in ends:
            lemmas.axiom("substr", term, 0, end)
            lemmas.axiom("count", make("str.substr", term, integer(0), end), ord(letter))
        _count(term, letter, lemmas)
