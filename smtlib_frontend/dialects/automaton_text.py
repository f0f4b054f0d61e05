"""OSTRICH's notation for an automaton, read as a regex.

automaton digits { init s0; s0 -> s1 [48, 57]; s1 -> s1 [48, 57]; accepting s1; };
"""

from __future__ import annotations

import re
from collections import Counter
from itertools import product
from typing import Final

from smtlib_frontend.build import EMPTY_STRING
from smtlib_frontend.errors import SortError
from smtlib_frontend.operators import MAX_CHAR
from smtlib_frontend.terms import Term, make, make_from, string

MAX_STATES: Final = 100

_EDGE: Final = r"(\w+)\s*->\s*(\w+)\s*\[\s*(\d{1,9})\s*,\s*(\d{1,9})\s*\]\s*;\s*"
_AUTOMATON: Final = (
    rf"\s*automaton\s+\w+\s*\{{\s*init[:\s]\s*(?P<initial>\w+)\s*;\s*(?P<edges>(?:{_EDGE})*)"
    r"accepting\b:?(?P<accepting>[\w\s,]*);\s*\}\s*;?\s*"
)
_EMPTY_WORD: Final = make("str.to_re", EMPTY_STRING)


def read_automaton(text: str) -> Term:
    """By state elimination, the state with the fewest neighbours first. Raises `SortError`."""
    parts = re.fullmatch(_AUTOMATON, text, re.ASCII)
    if parts is None:
        raise SortError("malformed automaton")
    # "<" and ">" are a new initial and a new accepting state.
    edges = {("<", parts["initial"]): _EMPTY_WORD}
    edges |= {(state, ">"): _EMPTY_WORD for state in re.findall(r"\w+", parts["accepting"])}

    def connect(source: str, target: str, regex: Term) -> None:
        earlier = edges.get((source, target))
        edges[source, target] = regex if earlier is None else make("re.union", earlier, regex)

    for source, target, low, high in re.findall(_EDGE, parts["edges"]):
        if int(low) <= MAX_CHAR:
            ends = [string(chr(min(int(code), MAX_CHAR))) for code in (low, high)]
            connect(source, target, make_from("re.range", ends))
    while states := [state for edge in edges for state in edge if state not in ("<", ">")]:
        degrees = Counter(states)
        if len(degrees) > MAX_STATES:
            raise SortError(f"an automaton of more than {MAX_STATES} states is not supported")
        state = min(degrees, key=degrees.__getitem__)
        loop = [make("re.*", edges.pop((state, state)))] if (state, state) in edges else []
        entering = [(edge[0], edges.pop(edge)) for edge in list(edges) if edge[1] == state]
        leaving = [(edge[1], edges.pop(edge)) for edge in list(edges) if edge[0] == state]
        for (source, before), (target, after) in product(entering, leaving):
            connect(source, target, make("re.++", before, *loop, after))
    return edges.get(("<", ">"), make("re.none"))
