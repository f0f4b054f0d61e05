"""Büchi automata over predicates in the Hanoi Omega-Automata format, version 1."""

from __future__ import annotations

import re

from smtlib_frontend.printer import print_term
from smtlib_frontend.terms import Term
from strsolve.languages.algebra.bdd import Bdd
from strsolve.languages.algebra.predicates import Predicates
from strsolve.languages.algebra.propositions import cubes
from strsolve.languages.automata.buchi import Buchi
from strsolve.languages.automata.sfa import SFA
from strsolve.logics.syntax import BLANK, END_OF_INPUT, Scanner, token_pattern
from strsolve.logics.temporal_parser import AtomReader

_TOKENS = token_pattern(
    r'(?P<header>[A-Za-z_][\w-]*:)|(?P<string>"(?:\\.|[^\\"])*")|(?P<number>[0-9]+)'
    r"|(?P<symbol>--BODY--|--END--|@[\w-]+|[A-Za-z_][\w.-]*|[][(){}!&|])",
    BLANK,
)
_ACCEPTANCE = {("1", "Inf", "(", "0", ")"): False, ("0", "t"): True}


def atom_name(atom: Term) -> str:
    return atom.text if atom.op == "var" else print_term(atom)


def label_text(label: Bdd, names: list[str] | dict[int, str], true: str) -> str:
    """A disjunction of conjunctions. Precondition: the label is satisfiable."""
    return " | ".join(
        " & ".join(names[n] if holds else f"!{names[n]}" for n, holds in cube) or true
        for cube in cubes(label)
    )


def write_hoa(graph: SFA, algebra: Predicates) -> str:
    """The final states of the graph are the accepting ones."""
    # Fresh variables belong to projections, so no edge depends on them.
    named = [number for number, atom in enumerate(algebra.atoms) if not atom.number]
    index = {number: str(position) for position, number in enumerate(named)}
    names = [re.sub(r'["\\]', r"\\\g<0>", atom_name(algebra.atoms[number])) for number in named]
    lines = ["HOA: v1", f"States: {graph.size()}", *[f"Start: {state}" for state in graph.initial]]
    lines.append(" ".join([f"AP: {len(names)}", *[f'"{name}"' for name in names]]))
    lines += ["acc-name: Buchi", "Acceptance: 1 Inf(0)"]
    lines += ["properties: trans-labels explicit-labels state-acc", "--BODY--"]
    for state, edges in enumerate(graph.edges):
        lines.append(f"State: {state}{' {0}' if state in graph.final else ''}")
        lines += [f"[{label_text(label, index, 't')}] {to}" for label, to in edges]
    return "\n".join([*lines, "--END--", ""])


def read_hoa(text: str, algebra: Predicates, read_atom: AtomReader) -> Buchi:
    """Reads Büchi or trivial acceptance, on states or edges, with labels on states or edges."""
    return _HoaReader(text, algebra, read_atom).automaton()


class _HoaReader(Scanner):
    def __init__(self, text: str, algebra: Predicates, read_atom: AtomReader) -> None:
        super().__init__(text, _TOKENS)
        self._algebra = algebra
        self._read_atom = read_atom
        self._labels: dict[str, Bdd] = {"t": algebra.top, "f": algebra.bottom}
        self._initial: list[int] = []
        self._accepts_all: bool | None = None

    def automaton(self) -> Buchi:
        """A state is a pair: a number, and whether the edge that led there was accepting."""
        self.expect("HOA:")
        self.expect("v1")
        while self.kind == "header":
            self._header()
        if self._accepts_all is None:
            raise self.expected("'Acceptance:'")
        self.expect("--BODY--")
        edges: dict[int, list[tuple[Bdd, tuple[int, bool]]]] = {}
        while self.accept("State:"):
            state_label = self._bracketed() if self.token == "[" else None
            row = edges.setdefault(self.number(), [])
            if self.kind == "string":
                self.take()
            state_accepts = self._is_marked() or self._accepts_all
            while self.token == "[" or self.kind == "number":
                label = self._bracketed() if state_label is None else state_label
                target = self._one_state(), self._is_marked() or state_accepts
                if not self._algebra.is_empty(label):
                    row.append((label, target))
        self.expect("--END--")
        if self.token != END_OF_INPUT:
            raise self.expected("only one automaton")
        initial = [(state, False) for state in self._initial]
        return Buchi(self._algebra, initial, lambda q: edges.get(q[0], []), lambda q: bool(q[1]))

    def _header(self) -> None:
        if self.accept("Start:"):
            self._initial.append(self._one_state())
        elif self.accept("AP:"):
            for index in range(self.number()):
                if self.kind != "string":
                    raise self.expected("the name of a proposition")
                atom = self._read_atom(re.sub(r"\\(.)", r"\1", self.token[1:-1]), self.place())
                self._labels[str(index)] = self._algebra.label(atom)
                self.take()
        elif self.accept("Alias:"):
            alias = self.take()
            self._labels[alias] = self._disjunction()
        else:
            unsupported = self.error("only the acceptance '1 Inf(0)' or '0 t' is supported")
            name, items = self.take(), []
            while self.kind != "header" and self.token not in ("--BODY--", END_OF_INPUT):
                items.append(self.take())
            if name == "Acceptance:":
                self._accepts_all = _ACCEPTANCE.get(tuple(items))
                if self._accepts_all is None:
                    raise unsupported

    def _one_state(self) -> int:
        state = self.number()
        if self.token == "&":
            raise self.error("alternating automata are not supported")
        return state

    def _is_marked(self) -> bool:
        if not self.accept("{"):
            return False
        return self.closed(self.accept("0"), "}")

    def _bracketed(self) -> Bdd:
        self.expect("[")
        return self.closed(self._disjunction(), "]")

    def _disjunction(self) -> Bdd:
        label = self._conjunction()
        while self.accept("|"):
            label |= self._conjunction()
        return label

    def _conjunction(self) -> Bdd:
        label = self._literal()
        while self.accept("&"):
            label &= self._literal()
        return label

    def _literal(self) -> Bdd:
        if self.accept("!"):
            return ~self._literal()
        if self.accept("("):
            return self.closed(self._disjunction(), ")")
        if self.token not in self._labels:
            raise self.expected("the number of a proposition")
        return self._labels[self.take()]
