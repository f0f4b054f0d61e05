"""What is said of a term as soon as it appears: its length, or its meaning in simpler terms.

Left for later is what holds at every index (`segments`) or offset (`exclusions`).
"""

from __future__ import annotations

from smtlib_frontend.build import (
    MINUS_ONE,
    ZERO,
    all_of,
    any_of,
    at_most,
    equal,
    implies,
    ite,
    less,
    negate,
    total,
)
from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.operators import BOOL, INT, Op
from smtlib_frontend.terms import Term, fresh, operation, with_args
from strsolve.solver.core.extension import Lemma
from strsolve.solver.theories.sequences.vocabulary import (
    SHORT_LIST,
    between,
    extract,
    first_index,
    is_sequence,
    length,
    minus,
    occurs_at,
    plus,
    read,
)


def axioms_of(term: Term) -> list[Lemma]:
    lemmas = [Lemma("length", _length_axiom(term))] if is_sequence(term) else []
    if term.op == "=" and is_sequence(term.args[0]):
        lemmas.append(extensionality(*term.args))
    elif term.op in _MEANINGS:
        lemmas += [Lemma(term.op, formula) for formula in _MEANINGS[term.op](term)]
    return lemmas


def extensionality(left: Term, right: Term) -> Lemma:
    """Two sequences of one length are equal, or differ at some index."""
    index = fresh("difference", INT)
    differ = negate(equal(read(left, index), read(right, index)))
    cases = [
        equal(left, right),
        negate(equal(length(left), length(right))),
        all_of([between(ZERO, index, length(left)), differ]),
    ]
    return Lemma("extensionality", any_of(cases))


def unfolding(replacement: Term) -> Lemma:
    """`seq.replace_all` replaces the first occurrence, and goes on after it."""
    subject, pattern, new = replacement.args
    index = first_index(subject, pattern)
    is_found = _replaces_something(replacement)
    # Where nothing is found the rest is empty, so that it needs no unfolding in turn.
    rest = extract(subject, ite(is_found, plus(index, length(pattern)), MINUS_ONE), length(subject))
    parts = (extract(subject, ZERO, index), new, with_args(replacement, [rest, pattern, new]))
    whole = operation("seq.++", subject.sort, parts)
    return Lemma("unfolding", implies(is_found, equal(replacement, whole)))


def _length_axiom(term: Term) -> Term:
    size = operation("seq.len", INT, (term,))
    if term.op == "seq.++":
        return equal(size, total(map(length, term.args)))
    if term.op == "seq.extract":
        whole, start, count = term.args
        left = minus(length(whole), start)
        is_proper = all_of([between(ZERO, start, length(whole)), less(ZERO, count)])
        return equal(size, ite(is_proper, ite(at_most(count, left), count, left), ZERO))
    return at_most(ZERO, size) if length(term) is size else equal(size, length(term))


def _unit(term: Term) -> list[Term]:
    return [equal(read(term, ZERO), term.args[0])]


def _concatenation(term: Term) -> list[Term]:
    reads, offset = [], ZERO
    for part in term.args if len(term.args) <= SHORT_LIST else ():
        if part.op == "seq.unit":
            reads.append(equal(read(term, offset), part.args[0]))
        offset = plus(offset, length(part))
    return reads


def _affix(term: Term) -> list[Term]:
    affix, whole = term.args
    offset = ZERO if term.op == "seq.prefixof" else minus(length(whole), length(affix))
    return [equal(term, occurs_at(whole, affix, offset))]


def _contains(term: Term) -> list[Term]:
    subject, pattern = term.args
    if pattern.op == "seq.unit" and subject.op in ("seq.++", "seq.rev", "seq.unit"):
        parts = []
        for part in (subject,) if subject.op == "seq.unit" else subject.args:
            is_unit = part.op == "seq.unit"
            parts.append(
                equal(*part.args, *pattern.args) if is_unit else with_args(term, [part, pattern])
            )
        return [equal(term, any_of(parts))]
    return [
        implies(term, occurs_at(subject, pattern, fresh("offset", INT))),
        implies(equal(length(pattern), ZERO), term),
    ]


def _index(term: Term) -> list[Term]:
    subject, pattern, *given = term.args
    start = given[0] if given else ZERO
    is_found = all_of(
        [at_most(ZERO, start), at_most(start, term), occurs_at(subject, pattern, term)]
    )
    finds_empty = all_of(
        [equal(length(pattern), ZERO), at_most(ZERO, start), at_most(start, length(subject))]
    )
    return [
        any_of([equal(term, MINUS_ONE), is_found]),
        implies(finds_empty, equal(term, start if given else length(subject))),
    ]


def _replace(term: Term) -> list[Term]:
    subject, pattern, new = term.args
    index = first_index(subject, pattern)
    after = extract(subject, plus(index, length(pattern)), length(subject))
    replaced = operation("seq.++", term.sort, (extract(subject, ZERO, index), new, after))
    return [equal(term, ite(at_most(ZERO, index), replaced, subject))]


def _replace_all(term: Term) -> list[Term]:
    subject, pattern, new = term.args
    changes = all_of([negate(equal(pattern, new)), _replaces_something(term)])
    growth, growth_once = minus(length(term), length(subject)), minus(length(new), length(pattern))
    bounds = [
        implies(at_most(ZERO, growth_once), at_most(growth_once, growth)),
        implies(at_most(growth_once, ZERO), at_most(growth, growth_once)),
        implies(equal(growth_once, ZERO), equal(growth, ZERO)),
        at_most(length(new), length(term)),
    ]
    if pattern.op == "seq.unit":
        is_left, is_put = [operation("seq.contains", BOOL, (s, pattern)) for s in (term, new)]
        bounds.append(equal(is_left, is_put))
    return [any_of([changes, equal(term, subject)]), implies(changes, all_of(bounds))]


def _replaces_something(replacement: Term) -> Term:
    subject, pattern, _ = replacement.args
    return all_of([less(ZERO, length(pattern)), at_most(ZERO, first_index(subject, pattern))])


_MEANINGS: Final[dict[Op, Callable[[Term], list[Term]]]] = {
    "seq.unit": _unit,
    "seq.++": _concatenation,
    "seq.prefixof": _affix,
    "seq.suffixof": _affix,
    "seq.contains": _contains,
    "seq.indexof": _index,
    "seq.last_indexof": _index,
    "seq.replace": _replace,
    "seq.replace_all": _replace_all,
}
