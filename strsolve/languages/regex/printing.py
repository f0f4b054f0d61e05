"""A regex over characters as an SMT-LIB term."""

from __future__ import annotations

from intervals.charset import CharSet
from smtlib_frontend.build import EMPTY_STRING
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import Op
from smtlib_frontend.terms import Term, integer, make, make_from, string
from strsolve.languages.regex.node import (
    ANY_LETTER_ID,
    COMPLEMENT,
    CONCAT,
    EMPTY,
    EPSILON,
    INTERSECTION,
    LETTER,
    LOOP,
    UNBOUNDED,
    UNION,
    Node,
    factors,
)

_OPERATORS: Final[dict[int, Op]] = {
    UNION: "re.union",
    INTERSECTION: "re.inter",
    COMPLEMENT: "re.comp",
}
_NAMED_LOOPS: Final[dict[tuple[int, int], Op]] = {
    (0, UNBOUNDED): "re.*",
    (1, UNBOUNDED): "re.+",
    (0, 1): "re.opt",
}


def to_term(node: Node, known: dict[Node, Term] | None = None) -> Term:
    """For a solver with the alphabet of the node's builder. Precondition: no projection."""
    known = {} if known is None else known
    if node not in known:
        known[node] = _convert(node, known)
    return known[node]


def _convert(node: Node, known: dict[Node, Term]) -> Term:
    if node.kind == EMPTY:
        return make("re.none")
    if node.kind == EPSILON:
        return make("str.to_re", EMPTY_STRING)
    if node.kind == LETTER:
        return make("re.allchar") if node.id == ANY_LETTER_ID else _class_term(node.label)
    if node.kind == CONCAT:
        return _concatenation([to_term(factor, known) for factor in factors(node)])
    parts = [to_term(part, known) for part in node.parts]
    if node.kind != LOOP:
        return make_from(_OPERATORS[node.kind], parts)
    name = _NAMED_LOOPS.get((node.low, node.high))
    if name is None:
        return make("re.loop", parts[0], integer(node.low), integer(node.high))
    if name == "re.*" and parts[0].op == "re.allchar":
        return make("re.all")
    return make(name, parts[0])


def _class_term(members: CharSet) -> Term:
    ranges = [
        make("re.range", string(chr(low)), string(chr(high)))
        if low < high
        else make("str.to_re", string(chr(low)))
        for low, high in members.ranges()
    ]
    return ranges[0] if len(ranges) == 1 else make_from("re.union", ranges)


def _concatenation(terms: list[Term]) -> Term:
    """With each run of literals joined into one."""
    parts: list[Term] = []
    run: list[str] = []
    for index, term in enumerate(terms):
        if term.op != "str.to_re":
            parts.append(term)
            continue
        run.append(term.args[0].text)
        if index + 1 == len(terms) or terms[index + 1].op != "str.to_re":
            parts.append(make("str.to_re", string("".join(run))))
            run = []
    return parts[0] if len(parts) == 1 else make_from("re.++", parts)
