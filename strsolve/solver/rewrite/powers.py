"""Strings that are all powers of one word commute, so only their lengths tell them apart.

Lyndon and Schützenberger, "The Equation a^M = b^N c^P in a Free Group", 1962.
"""

from __future__ import annotations

from smtlib_frontend.build import at_most, equal, length, pieces
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import STRING, Op
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.solver.rewrite.conjunction import Conjunction
from strsolve.solver.rewrite.survey import Survey

_COMPARISONS: Final[tuple[Op, ...]] = ("=", "str.contains", "str.prefixof", "str.suffixof")
_REPETITIONS: Final[tuple[Op, ...]] = ("re.*", "re.+", "re.opt", "re.loop")


def compare_powers_by_length(conjunction: Conjunction, survey: Survey) -> bool:
    """Where s and t are in w*, s = t says |s| = |t|, and that s contains t says |t| <= |s|."""
    roots: dict[Term, str] = {}
    for assertion in survey.assertions:
        if assertion.op == "str.in_re" and assertion.args[0].op == "var":
            root = _common_root(assertion.args[1])
            if root:
                roots[assertion.args[0]] = root
    replacements: dict[Term, Term] = {}
    for atom in survey.subterms if roots else []:
        if atom.op in _COMPARISONS and atom.args[0].sort == STRING:
            left, right = atom.args
            found = {_root_of(piece, roots) for piece in pieces(left) + pieces(right)}
            # A variable's equation with a literal is a definition, which is better still.
            is_definition = atom.op == "=" and right.op == "string"
            if len(found) == 1 and "" not in found and not is_definition:
                if atom.op == "str.contains":
                    left, right = right, left
                relation = equal if atom.op == "=" else at_most
                replacements[atom] = relation(length(left), length(right))
    return conjunction.change([], [], replacements)


def primitive_root(word: str) -> str:
    """The shortest word of which this one is a power."""
    return word[: (word + word).index(word, 1)] if word else ""


def _root_of(piece: Term, roots: dict[Term, str]) -> str:
    return primitive_root(piece.text) if piece.op == "string" else roots.get(piece, "")


def _common_root(regex: Term) -> str:
    """The primitive word of which all its words are powers, if that is plain to see; else ""."""
    roots = set()
    for part in postorder([regex], (), _repeated_parts):
        if part.op == "str.to_re" and part.args[0].op == "string":
            roots.add(primitive_root(part.args[0].text))
        elif not _repeated_parts(part):
            return ""
    roots.discard("")
    return roots.pop() if len(roots) == 1 else ""


def _repeated_parts(regex: Term) -> tuple[Term, ...]:
    if regex.op in _REPETITIONS:
        return regex.args[:1]
    return regex.args if regex.op == "re.++" or regex.op == "re.union" else ()
