"""A concatenation whose variables serve nothing else is any word of a regular language."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import STRING
from smtlib_frontend.terms import Term, fresh, make
from smtlib_frontend.walk import postorder
from strsolve.base.budget import STEPS_TO_VISIT
from strsolve.languages.regex.atoms import membership
from strsolve.languages.regex.derivatives import step
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import EMPTY, Node
from strsolve.languages.regex.printing import to_term
from strsolve.solver.rewrite.concrete import Valuation
from strsolve.solver.rewrite.conjunction import Conjunction, Undo
from strsolve.solver.rewrite.survey import Survey

# Turning a regex back into a term recurses this deep.
_MAX_REGEX_DEPTH: Final = 100


def _factorisation(whole: Term, pieces: tuple[Term, ...], nodes: list[Node]) -> Undo:
    """Cuts the value of `whole` into a word of each language, for the pieces."""

    def undo(valuation: Valuation) -> None:
        text = str(valuation.of(whole))
        cuts = _cuts(text, nodes, valuation.languages)
        for piece, start, end in zip(pieces, cuts, cuts[1:]):
            if piece.op == "var":
                valuation.model.values[piece] = text[start:end]

    return undo


def merge_private_pieces(conjunction: Conjunction, survey: Survey) -> bool:
    """Replaces `u "ab" v` by a new variable, if u and v have only regular constraints besides."""
    flat = [t for t in survey.subterms if t.op == "str.++" and not any(p.args for p in t.args)]
    if not flat:
        return False
    languages = conjunction.rewriter.languages
    constraints = _unary_constraints(survey, {p for term in flat for p in term.args}, languages)
    unary = {assertion for found in constraints.values() for assertion in found}
    uses: dict[Term, int] = {}
    for term in postorder([a for a in survey.assertions if a not in unary]):
        for arg in term.args:
            uses[arg] = uses.get(arg, 0) + 1
    private = [t for t in flat if all(p.op != "var" or uses[p] == 1 for p in t.args)]
    if private and _stays_word_equations(survey, set(private)):
        return False
    removed: list[Term] = []
    added: list[Term] = []
    replacements: dict[Term, Term] = {}
    for term in private:
        nodes = [
            languages.word(piece.text)
            if piece.op == "string"
            else languages.intersection(constraints.get(piece, {}).values())
            for piece in term.args
        ]
        whole = replacements[term] = fresh("whole", STRING)
        conjunction.trail.append(_factorisation(whole, term.args, nodes))
        removed += [assertion for piece in term.args for assertion in constraints.get(piece, {})]
        added.append(make("str.in_re", whole, to_term(languages.sequence(nodes))))
    return conjunction.change(removed, added, replacements)


def _stays_word_equations(survey: Survey, private: set[Term]) -> bool:
    """If so, a first regex would only take the problem away from the procedures for those."""
    if any(term.op == "str.in_re" for term in survey.subterms):
        return False
    sides = [side for a in survey.assertions if a.op == "=" for side in a.args]
    return any(side.op == "str.++" and side not in private for side in sides)


def _unary_constraints(
    survey: Survey, wanted: set[Term], languages: Languages
) -> dict[Term, dict[Term, Node]]:
    """For each wanted variable, the assertions that are regular constraints on it alone."""
    # The one variable in a term, or the term itself if it has several; absent if it has none.
    sole: dict[Term, Term] = {}
    for term in survey.subterms:
        inside = {sole[arg] for arg in term.args if arg in sole}
        if inside or term.op == "var":
            sole[term] = inside.pop() if len(inside) == 1 else term
    constraints: dict[Term, dict[Term, Node]] = {}
    for assertion in survey.assertions:
        variable = sole.get(assertion)
        if variable is not None and variable.op == "var" and variable in wanted:
            found = membership(languages, assertion)
            if found is not None and found[0] is variable and found[1].depth < _MAX_REGEX_DEPTH:
                constraints.setdefault(variable, {})[assertion] = found[1]
    return constraints


def _cuts(text: str, nodes: list[Node], languages: Languages) -> list[int]:
    """Where the pieces start, and the end. Precondition: the text is in their concatenation."""
    # For each piece being read and its derivative, where the pieces so far began.
    runs: dict[tuple[int, Node], tuple[int, ...]] = {(0, nodes[0]): (0,)}
    for position in range(len(text) + 1):
        pending = list(runs)
        while pending:
            index, node = pending.pop()
            if node.nullable and index + 1 == len(nodes) and position == len(text):
                return [*runs[index, node], position]
            if node.nullable and index + 1 < len(nodes):
                following = index + 1, nodes[index + 1]
                if following not in runs:
                    runs[following] = (*runs[index, node], position)
                    pending.append(following)
        languages.budget.spend(STEPS_TO_VISIT * len(runs))
        advanced: dict[tuple[int, Node], tuple[int, ...]] = {}
        for (index, node), starts in runs.items() if position < len(text) else ():
            target = step(languages, node, ord(text[position]))
            if target.kind != EMPTY:
                advanced.setdefault((index, target), starts)
        runs = advanced
    raise AssertionError("a word is outside the language that it was drawn from")
