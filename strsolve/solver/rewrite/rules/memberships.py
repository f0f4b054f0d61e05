"""Rules for regexes and memberships. A regex is *open* if it depends on a variable."""

from __future__ import annotations

from smtlib_frontend.build import (
    EMPTY_STRING,
    ZERO,
    all_of,
    any_of,
    at_most,
    concat,
    equal,
    ite,
    length,
    minus,
    negate,
    scaled,
)
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import STRING, Op
from smtlib_frontend.terms import FALSE, TRUE, Term, integer, make, make_from, operation, with_args
from strsolve.languages.regex.node import EMPTY, UNBOUNDED
from strsolve.solver.rewrite.entailment import Entailment, Rule

# An open regex is unrolled or distributed only up to this many copies or factors.
_MAX_COPIES: Final = 8
_MAX_JOINED: Final = 200


def join_words(term: Term, known: Entailment) -> Term | None:
    """to_re(s) to_re(t) ---> to_re(s t)  if s and t are short"""
    if any(factor.op != "str.to_re" for factor in term.args):
        return None
    words = [factor.args[0] for factor in term.args]
    # Each level of a nest copies the level below.
    if any(_size(word) > _MAX_JOINED for word in words):
        return None
    return make("str.to_re", concat(words))


def search_by_transducer(term: Term, known: Entailment) -> Term | None:
    """s in pattern(p, o) ---> up_to_group(s, p, o, 0) != ""  if no regex has the same language"""
    text, regex = term.args
    if regex.op != "re.pattern" or known.is_ground(regex):
        return None
    before = operation("str.up_to_group", STRING, [text, regex.args[0], regex.args[1], ZERO])
    return negate(equal(before, EMPTY_STRING))


def member_of_word(term: Term, known: Entailment) -> Term | None:
    """s in to_re(t) ---> s = t"""
    subject, regex = term.args
    return equal(subject, regex.args[0]) if regex.op == "str.to_re" else None


def decided_membership(term: Term, known: Entailment) -> Term | None:
    """s in all ---> true;  s in R ---> false  if R has no word of a length that s can have"""
    subject, regex = term.args
    if not known.is_ground(regex):
        return None
    node, size = known.languages.of(regex), known.range(subject)
    too_long = node.max_length != UNBOUNDED and size.at_least(node.max_length + 1)
    if node.kind == EMPTY or too_long or size.at_most(node.min_length - 1):
        return FALSE
    return TRUE if node is known.languages.everything else None


def chosen_regex(term: Term, known: Entailment) -> Term | None:
    """f(s, ite(p, R, S)) ---> ite(p, f(s, R), f(s, S))"""
    if term.args[1].op != "ite":
        return None
    condition, then, otherwise = term.args[1].args
    branches = [with_args(term, [term.args[0], r, *term.args[2:]]) for r in (then, otherwise)]
    return ite(condition, branches[0], branches[1])


def open_boolean(term: Term, known: Entailment) -> Term | None:
    """s in R | S ---> s in R or s in S, and so for &, diff, comp and opt  if the regex is open"""
    subject, regex = term.args
    if regex.op not in ("re.union", "re.inter", "re.diff", "re.comp", "re.opt"):
        return None
    if known.is_ground(regex):
        return None
    members = [_member(subject, part) for part in regex.args]
    if regex.op == "re.union":
        return any_of(members)
    if regex.op == "re.opt":
        return any_of([equal(subject, EMPTY_STRING), members[0]])
    return all_of(members if regex.op == "re.inter" else [*members[:-1], negate(members[-1])])


def open_range(term: Term, known: Entailment) -> Term | None:
    """s in range(a, b) ---> 0 <= to_code(a) <= to_code(s) <= to_code(b)  if the regex is open"""
    subject, regex = term.args
    if regex.op != "re.range" or known.is_ground(regex):
        return None
    low, code, high = [make("str.to_code", t) for t in (regex.args[0], subject, regex.args[1])]
    return all_of([at_most(ZERO, low), at_most(low, code), at_most(code, high)])


def open_repetition(term: Term, known: Entailment) -> Term | None:
    """s in to_re(t)* ---> replace_all(s, t, "") = "";  s in R+ ---> s in R R*  if R is open"""
    subject, regex = term.args
    if (regex.op != "re.*" and regex.op != "re.+") or known.is_ground(regex):
        return None
    body = regex.args[0]
    if regex.op == "re.+":
        return _member(subject, make("re.++", body, make("re.*", body)))
    if body.op != "str.to_re":
        return None
    return equal(make("str.replace_all", subject, body.args[0], EMPTY_STRING), EMPTY_STRING)


def open_loop(term: Term, known: Entailment) -> Term | None:
    """R{1,2} ---> R | R R  if R is open"""
    body, low, high = term.args[0], term.args[1].number, term.args[2].number
    if max(low, high) > _MAX_COPIES or known.is_ground(body):
        return None
    if high == UNBOUNDED:
        return _sequence([body] * low + [make("re.*", body)])
    powers = [_sequence([body] * count) for count in range(low, high + 1)]
    return make_from("re.union", powers) if powers else make("re.none")


def open_power(term: Term, known: Entailment) -> Term | None:
    """s in to_re(t){m,n} ---> s in to_re(t)* and m len(t) <= len(s) <= n len(t)  if t is open"""
    subject, regex = term.args
    if regex.op != "re.loop" or regex.args[0].op != "str.to_re" or known.is_ground(regex):
        return None
    body, low, high = regex.args[0], regex.args[1].number, regex.args[2].number
    if high != UNBOUNDED and low > high:
        return FALSE
    size, unit = length(subject), length(body.args[0])
    within = TRUE if high == UNBOUNDED else at_most(size, scaled(high, unit))
    return all_of([_member(subject, make("re.*", body)), at_most(scaled(low, unit), size), within])


def open_factor(term: Term, known: Entailment) -> Term | None:
    """s in all to_re(t) all ---> contains(s, t)  if t is no literal"""
    factors = open_factors(term.args[1], known)
    if len(factors) != 3 or factors[1].op != "str.to_re":
        return None
    if all(known.language(factor) is known.languages.everything for factor in factors[::2]):
        return make("str.contains", term.args[0], factors[1].args[0])
    return None


def open_end(term: Term, known: Entailment) -> Term | None:
    """s in R S ---> substr(s, 0, n) in R and the rest in S  if all words of R have length n"""
    subject, factors = term.args[0], open_factors(term.args[1], known)
    for at_end in (False, True) if 0 < len(factors) <= _MAX_COPIES else ():
        factor = factors[-1 if at_end else 0]
        size = _common_length(factor, known)
        if size is None:
            continue
        others = minus(length(subject), size)
        rest = make("str.substr", subject, ZERO if at_end else size, others)
        if factor.op == "str.to_re":
            fits = make("str.suffixof" if at_end else "str.prefixof", factor.args[0], subject)
        else:
            fits = _member(make("str.substr", subject, others if at_end else ZERO, size), factor)
        return all_of([fits, _member(rest, _sequence(factors[:-1] if at_end else factors[1:]))])
    return None


def open_choice(term: Term, known: Entailment) -> Term | None:
    """s in P (Q | R) S ---> s in P Q S | P R S, and so for ite and opt  if the choice is open"""
    factors = open_factors(term.args[1], known)
    for index, factor in enumerate(factors if len(factors) <= _MAX_COPIES else []):
        if factor.op in ("re.union", "re.opt", "ite") and not known.is_ground(factor):
            before, after = factors[:index], factors[index + 1 :]
            options = factor.args[factor.op == "ite" :]
            members = [_member(term.args[0], _sequence([*before, r, *after])) for r in options]
            if factor.op == "re.opt":
                members.append(_member(term.args[0], _sequence(before + after)))
            if factor.op == "ite":
                return ite(factor.args[0], members[0], members[1])
            return any_of(members)
    return None


def open_factors(regex: Term, known: Entailment) -> list[Term]:
    """The factors of an open concatenation; none for any other regex."""
    if regex.op != "re.++" or known.is_ground(regex):
        return []
    factors = []
    stack = [regex]
    while stack:
        known.budget.spend()
        factor = stack.pop()
        if factor.op == "re.++" and not known.is_ground(factor):
            stack += factor.args[::-1]
        else:
            factors.append(factor)
    return factors


def _size(word: Term) -> int:
    return len(word.text) if word.op == "string" else len(word.args)


def _common_length(regex: Term, known: Entailment) -> Term | None:
    if regex.op == "str.to_re":
        return length(regex.args[0])
    if regex.op == "re.range":
        return integer(1)
    node = known.language(regex)
    return integer(node.min_length) if node and node.min_length == node.max_length else None


def _member(subject: Term, regex: Term) -> Term:
    return make("str.in_re", subject, regex)


def _sequence(factors: list[Term]) -> Term:
    if len(factors) > 1:
        return make_from("re.++", factors)
    return factors[0] if factors else make("str.to_re", EMPTY_STRING)


RULES: Final[dict[Op, list[Rule]]] = {
    "re.++": [join_words],
    "re.loop": [open_loop],
    "str.in_re": [
        search_by_transducer,
        member_of_word,
        decided_membership,
        chosen_regex,
        open_boolean,
        open_range,
        open_repetition,
        open_power,
        open_factor,
        open_end,
        open_choice,
    ],
    "str.replace_re": [chosen_regex],
    "str.replace_re_all": [chosen_regex],
}
