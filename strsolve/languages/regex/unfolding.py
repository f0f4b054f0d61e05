"""What a membership says in terms of the operands of its regex."""

from __future__ import annotations

from smtlib_frontend.build import (
    EMPTY_STRING,
    ONE,
    ZERO,
    all_of,
    any_of,
    at_most,
    concat,
    equal,
    implies,
    ite,
    length,
    negate,
)
from smtlib_frontend.operators import BOOL, MAX_CHAR, REGLAN, STRING
from smtlib_frontend.terms import TRUE, Term, fresh, integer, make, make_from, string, with_args
from smtlib_frontend.walk import postorder
from strsolve.languages.regex.node import UNBOUNDED


def member(subject: Term, regex: Term) -> Term:
    return make("str.in_re", subject, regex)


def unfolding(atom: Term) -> Term:
    """An equivalence, but for concatenation and star: those say only what the atom implies."""
    subject, regex = atom.args
    op, args = regex.op, regex.args
    if op == "var":
        return TRUE
    if op == "str.to_re":
        return equal(atom, equal(subject, args[0]))
    if op == "re.range":
        low, code, high = [make("str.to_code", term) for term in (args[0], subject, args[1])]
        return equal(atom, all_of([at_most(ZERO, low), at_most(low, code), at_most(code, high)]))
    if op == "re.++":
        parts = [fresh("part", STRING) for _ in args]
        inside = [member(part, arg) for part, arg in zip(parts, args)]
        return implies(atom, all_of([equal(subject, concat(parts)), *inside]))
    if op == "re.*" or op == "re.+":
        head, tail = fresh("head", STRING), fresh("tail", STRING)
        steps = [equal(subject, concat([head, tail])), at_most(ONE, length(head))]
        steps += [member(head, args[0]), member(tail, make("re.*", args[0]))]
        return implies(atom, any_of([equal(subject, EMPTY_STRING), all_of(steps)]))
    if op == "re.loop":
        return TRUE
    inside = [arg if arg.sort == BOOL else member(subject, arg) for arg in args]
    if op == "ite":
        return equal(atom, ite(inside[0], inside[1], inside[2]))
    if op == "re.comp" or op == "re.diff":
        inside[-1] = negate(inside[-1])
    elif op == "re.opt":
        inside.append(equal(subject, EMPTY_STRING))
    return equal(atom, any_of(inside) if op == "re.union" or op == "re.opt" else all_of(inside))


def peeled(regex: Term) -> Term:
    """A `re.+` or a loop, with its first round written out."""
    body = regex.args[0]
    if regex.op == "re.+":
        return make("re.++", body, make("re.*", body))
    low, high = regex.args[1].number, regex.args[2].number
    if high == UNBOUNDED and low == 0:
        return make("re.*", body)
    if high != UNBOUNDED and (high == 0 or low > high):
        return make("str.to_re", EMPTY_STRING) if low == 0 else make("re.none")
    fewer = integer(high if high == UNBOUNDED else high - 1)
    once = make("re.++", body, make("re.loop", body, integer(max(0, low - 1)), fewer))
    return once if low else make("re.opt", once)


def halves(regex: Term) -> tuple[Term, Term]:
    """Two regexes whose concatenation is this concatenation or star."""
    if regex.op == "re.*":
        return regex, regex
    rest = regex.args[1:]
    if not rest:
        return regex.args[0], make("str.to_re", EMPTY_STRING)
    return regex.args[0], rest[0] if len(rest) == 1 else make_from("re.++", rest)


def enclosure(root: Term) -> tuple[Term, Term]:
    """Regexes without variables: one within the regex and one around it, whatever the values."""
    bounds: dict[Term, tuple[Term, Term]] = {}
    for regex in postorder([root], (), lambda term: [a for a in term.args if a.sort == REGLAN]):
        bounds[regex] = _enclosure(regex, [bounds.get(arg, (arg, arg)) for arg in regex.args])
    return bounds[root]


def _enclosure(regex: Term, parts: list[tuple[Term, Term]]) -> tuple[Term, Term]:
    op, args = regex.op, regex.args
    lower, upper = [part[0] for part in parts], [part[1] for part in parts]
    if op == "var" or (op == "str.to_re" and args[0].op != "string"):
        return make("re.none"), make("re.all")
    if op == "re.range" and (args[0].op != "string" or args[1].op != "string"):
        low = args[0] if args[0].op == "string" else string(chr(0))
        high = args[1] if args[1].op == "string" else string(chr(MAX_CHAR))
        return make("re.none"), make("re.range", low, high)
    if op == "ite":
        return make("re.inter", lower[1], lower[2]), make("re.union", upper[1], upper[2])
    if op == "re.comp" or op == "re.diff":
        lower[-1], upper[-1] = upper[-1], lower[-1]
    return with_args(regex, lower), with_args(regex, upper)
