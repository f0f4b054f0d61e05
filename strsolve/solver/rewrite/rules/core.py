"""Rules for the connectives, `ite`, and equality of any sort."""

from __future__ import annotations

from smtlib_frontend.build import EMPTY_STRING, all_of, any_of, equal, is_constant, ite, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT, Op
from smtlib_frontend.terms import FALSE, TRUE, Term, boolean, make, with_args
from strsolve.base.budget import STEPS_TO_BUILD
from strsolve.solver.rewrite.entailment import Entailment, Rule

_KEEP_THE_EMPTY_STRING: Final[tuple[Op, ...]] = (
    "str.replace_all",
    "str.replace_re_all",
    "str.to_lower",
    "str.to_upper",
    "str.rev",
    "str.substr",
)


def double_negation(term: Term, known: Entailment) -> Term | None:
    """not (not p) ---> p"""
    return negate(term.args[0])


def complementary_operands(term: Term, known: Entailment) -> Term | None:
    """p and not p ---> false;  p or not p ---> true"""
    operands = set(term.args)
    clash = any(arg.op == "not" and arg.args[0] in operands for arg in term.args)
    return boolean(term.op == "or") if clash else None


def expand_xor(term: Term, known: Entailment) -> Term | None:
    """p xor q ---> not (p = q)"""
    return negate(equal(term.args[0], term.args[1]))


def expand_distinct(term: Term, known: Entailment) -> Term | None:
    """distinct(a, b, ...) ---> not (a = b) and ..."""
    pairs = []
    for index, right in enumerate(term.args):
        known.budget.spend(STEPS_TO_BUILD * index)
        pairs += [negate(equal(left, right)) for left in term.args[:index]]
    return all_of(pairs)


def orient_equality(term: Term, known: Entailment) -> Term | None:
    """a = a ---> true;  a = b ---> b = a  if a is a constant or younger, and not an integer"""
    left, right = term.args
    if left is right:
        return TRUE
    if left.sort == INT or is_constant(right):
        return None
    return make("=", right, left) if is_constant(left) or left.id > right.id else None


def equivalence_with_constant(term: Term, known: Entailment) -> Term | None:
    """p = true ---> p;  p = false ---> not p"""
    left, right = term.args
    return left if right is TRUE else negate(left) if right is FALSE else None


def equivalence_with_negation(term: Term, known: Entailment) -> Term | None:
    """(not p) = q ---> not (p = q)"""
    left, right = term.args
    if left.op == "not":
        return negate(equal(left.args[0], right))
    return negate(equal(left, right.args[0])) if right.op == "not" else None


def decided_ite(term: Term, known: Entailment) -> Term | None:
    """ite(true, a, b) ---> a;  ite(false, a, b) ---> b;  ite(p, a, a) ---> a"""
    return ite(term.args[0], term.args[1], term.args[2])


def negated_condition(term: Term, known: Entailment) -> Term | None:
    """ite(not p, a, b) ---> ite(p, b, a)"""
    condition, then, otherwise = term.args
    return ite(condition.args[0], otherwise, then) if condition.op == "not" else None


def repeated_condition(term: Term, known: Entailment) -> Term | None:
    """ite(p, ite(p, a, b), c) ---> ite(p, a, c), and likewise in the other branch"""
    condition, then, otherwise = term.args
    if then.op == "ite" and then.args[0] is condition:
        return ite(condition, then.args[1], otherwise)
    if otherwise.op == "ite" and otherwise.args[0] is condition:
        return ite(condition, then, otherwise.args[2])
    return None


def ite_as_connective(term: Term, known: Entailment) -> Term | None:
    """ite(p, true, q) ---> p or q;  ite(p, q, false) ---> p and q;  and their mirror images"""
    condition, then, otherwise = term.args
    if term.sort != BOOL:
        return None
    if then is TRUE or then is condition:
        return any_of([condition, otherwise])
    if otherwise is FALSE or otherwise is condition:
        return all_of([condition, then])
    if then is FALSE:
        return all_of([negate(condition), otherwise])
    return any_of([negate(condition), then]) if otherwise is TRUE else None


def ite_of_equals(term: Term, known: Entailment) -> Term | None:
    """ite(a = b, a, b) ---> b;  ite(a = b, b, a) ---> a"""
    condition, then, otherwise = term.args
    if condition.op == "=" and then in condition.args and otherwise in condition.args:
        return otherwise
    return None


def needless_empty_case(term: Term, known: Entailment) -> Term | None:
    """ite(s = "", "", f(s)) ---> f(s)  if f maps the empty string to itself"""
    condition, then, otherwise = term.args
    if then is not EMPTY_STRING or condition.op != "=" or condition.args[1] is not EMPTY_STRING:
        return None
    inner = otherwise
    while inner is not condition.args[0] and inner.op in _KEEP_THE_EMPTY_STRING:
        known.budget.spend()
        inner = inner.args[0]
    return otherwise if inner is condition.args[0] else None


def lift_ite(term: Term, known: Entailment) -> Term | None:
    """f(ite(p, a, b), c) ---> ite(p, f(a, c), f(b, c))  if a and c, or b and c, are constants"""
    choices = [arg for arg in term.args if not is_constant(arg)]
    if len(choices) != 1 or choices[0].op != "ite":
        return None
    choice = choices[0]
    condition, then, otherwise = choice.args
    if not is_constant(then) and not is_constant(otherwise):
        return None
    cases = [with_args(term, [b if a is choice else a for a in term.args]) for b in choice.args[1:]]
    return ite(condition, cases[0], cases[1])


RULES: Final[dict[Op, list[Rule]]] = {
    "not": [double_negation],
    "and": [complementary_operands],
    "or": [complementary_operands],
    "xor": [expand_xor],
    "distinct": [expand_distinct],
    "=": [orient_equality, equivalence_with_constant, equivalence_with_negation, lift_ite],
    "ite": [
        decided_ite,
        negated_condition,
        repeated_condition,
        ite_as_connective,
        ite_of_equals,
        needless_empty_case,
    ],
    "<=": [lift_ite],
    "str.contains": [lift_ite],
    "str.prefixof": [lift_ite],
    "str.suffixof": [lift_ite],
    "str.len": [lift_ite],
    "str.to_code": [lift_ite],
    "str.to_int": [lift_ite],
    "str.from_code": [lift_ite],
    "str.from_int": [lift_ite],
}
