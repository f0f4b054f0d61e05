"""Automata in Graphviz's DOT language. `describe` turns a label into plain text."""

from __future__ import annotations

from smtlib_frontend.hints import Callable
from strsolve.languages.algebra.base import Label
from strsolve.languages.automata.alternating import SAFA
from strsolve.languages.automata.formulas import ALL, ANY, STATE, StateFormula, operands
from strsolve.languages.automata.sfa import SFA, Numbering


def sfa_to_dot(sfa: SFA, describe: Callable[[Label], str]) -> str:
    lines = [_state(state, state, state in sfa.final) for state in range(sfa.size())]
    for state in sfa.initial:
        lines += _entry(state)
    for source, row in enumerate(sfa.edges):
        lines += [_edge(source, target, describe(label)) for label, target in row]
    return _graph(lines)


def safa_to_dot(automaton: SAFA, describe: Callable[[Label], str]) -> str:
    """Connectives are boxes, except that a disjunction after a guard is drawn as several edges."""
    nodes, states = Numbering(), Numbering()
    lines = []
    for start in operands(automaton.initial, ANY):
        lines += _entry(nodes.of(start))
    for source, formula in enumerate(nodes.items):
        if formula.kind == STATE:
            lines.append(_state(source, states.of(formula), formula.accepting))
            for guard, target in automaton.edges(formula):
                lines += [
                    _edge(source, nodes.of(to), describe(guard)) for to in operands(target, ANY)
                ]
        else:
            lines.append(f'{source} [label="{_connective(formula)}", shape=box, height=0.3]')
            lines += [f"{source} -> {nodes.of(part)} [style=dashed]" for part in formula.parts]
    return _graph(lines)


def _connective(formula: StateFormula) -> str:
    if not formula.parts:
        return "true"
    return "and" if formula.kind == ALL else "or"


def _state(node: int, name: int, final: bool) -> str:
    return f'{node} [label="{name}", shape={"doublecircle" if final else "circle"}]'


def _entry(node: int) -> list[str]:
    return [f"start{node} [shape=point]", f"start{node} -> {node}"]


def _edge(source: int, target: int, text: str) -> str:
    # Graphviz reads HTML entities even in plain labels.
    escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return f'{source} -> {target} [label="{escaped}"]'


def _graph(lines: list[str]) -> str:
    body = "".join(
        [f"  {line}\n" for line in ["rankdir=LR", 'edge [fontname="monospace"]', *lines]]
    )
    return "digraph automaton {\n" + body + "}\n"
