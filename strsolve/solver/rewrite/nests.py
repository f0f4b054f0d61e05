"""Flattening a nest of one associative operator at once: level by level would be quadratic."""

from __future__ import annotations

from smtlib_frontend.build import all_of, any_of, concat, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import TRUE, Term
from smtlib_frontend.walk import postorder
from strsolve.base.budget import MAX_WITNESS_LENGTH, UNLIMITED, Unsupported
from strsolve.base.linear.forms import linear_form

_MAX_PIECES: Final = 5_000_000
# A wider conjunction or disjunction stays nested in another: rules can uncover a nest one level
# at a time, and each level would copy it.
_MAX_COPIED: Final = 64


def flattened(term: Term) -> Term:
    op = term.op
    if op == "and":
        return all_of(junction_operands([term], True, _MAX_COPIED))
    if op == "or" or op == "=>":
        return any_of(junction_operands([term], False, _MAX_COPIED))
    if op == "+" or op == "-":
        return linear_form(term).term()
    return _flat_concatenation(term) if op == "str.++" else term


def junction_operands(
    formulas: list[Term], conjunction: bool, widest: int = UNLIMITED
) -> list[Term]:
    """The distinct conjuncts, or disjuncts, of the formulas, looking through negations."""
    found: list[Term] = []
    seen: set[int] = set()
    stack = [(formula, True) for formula in formulas[::-1]]
    while stack:
        formula, positive = stack.pop()
        while formula.op == "not" or (formula.op == "=" and TRUE in formula.args):
            positive = positive != (formula.op == "not")
            formula = formula.args[-1] if formula.args[0] is TRUE else formula.args[0]
        key = formula.id if positive else -formula.id
        if key in seen:
            continue
        seen.add(key)
        too_wide = len(formula.args) > widest and len(seen) > 1
        if formula.op == ("and" if positive == conjunction else "or") and not too_wide:
            stack.extend([(operand, positive) for operand in formula.args[::-1]])
        elif formula.op == "=>" and positive != conjunction:
            stack += [(formula.args[1], positive), (formula.args[0], not positive)]
        else:
            found.append(formula if positive else negate(formula))
    return found


def _flat_concatenation(root: Term) -> Term:
    if all(piece.op != "str.++" for piece in root.args):
        _check_size(0, sum([len(piece.text) for piece in root.args if piece.op == "string"]))
        return concat(root.args)
    sizes: dict[Term, tuple[int, int]] = {}
    for term in postorder([root], (), _concatenated):
        parts = [sizes[part] for part in _concatenated(term)]
        parts = parts or [(1, len(term.text) if term.op == "string" else 0)]
        sizes[term] = sum([part[0] for part in parts]), sum([part[1] for part in parts])
        _check_size(sizes[term][0], sizes[term][1])
    leaves: list[Term] = []
    stack = [root]
    while stack:
        term = stack.pop()
        if term.op == "str.++":
            stack.extend(term.args[::-1])
        else:
            leaves.append(term)
    return concat(leaves)


def _concatenated(term: Term) -> tuple[Term, ...]:
    return term.args if term.op == "str.++" else ()


def _check_size(pieces: int, characters: int) -> None:
    if pieces > _MAX_PIECES:
        raise Unsupported(f"a concatenation has more than {_MAX_PIECES} parts")
    if characters > MAX_WITNESS_LENGTH:
        raise Unsupported(f"a string has more than {MAX_WITNESS_LENGTH} characters")
