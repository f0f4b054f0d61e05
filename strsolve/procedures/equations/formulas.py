"""What systems and their graphs say about lengths, as formulas for the arithmetic solver."""

from __future__ import annotations

from smtlib_frontend.build import ONE, ZERO, all_of, any_of, at_most, equal, implies, scaled, total
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term, fresh, integer
from strsolve.automata.operations import strong_components
from strsolve.budget import Budget
from strsolve.procedures.equations.domains import Domains
from strsolve.procedures.equations.graph import Graph, Vertex
from strsolve.procedures.equations.rows import CONSTANT, Row, count_row, length_row, substituted
from strsolve.procedures.equations.system import System
from strsolve.procedures.equations.words import Substitution, is_variable, variables_of

# A term for the length of each variable.
Lengths = dict[str, Term]

_MAX_COUNTED_LETTERS: Final = 12


def term_of(row: Row, lengths: Lengths) -> Term:
    return total([scaled(factor, lengths[name] if name else ONE) for name, factor in row.items()])


def fresh_lengths(variables: list[str]) -> Lengths:
    return {variable: fresh("length", INT) for variable in variables}


def lengths_after(path: list[Substitution], variables: list[str], budget: Budget) -> dict[str, Row]:
    """Each variable's length before the substitutions, from the lengths after them."""
    rows = {variable: {variable: 1} for variable in variables}
    for variable, image in path:
        budget.spend(3 + len(rows) // 2 + len(image) // 64)
        length = length_row(count_row(image, ""))
        rows = {name: substituted(row, variable, length) for name, row in rows.items()}
    return rows


def length_formula(system: System, lengths: Lengths, automata: Domains | None) -> Term:
    """True of the lengths of any solution. Exact for a solved system without negative parts."""
    parts = [at_most(ZERO, length) for length in lengths.values()]
    parts += [at_most(ZERO, term_of(row, lengths)) for row in system.inequalities]
    for left, right in system.equations:
        parts.append(equal(term_of(length_row(count_row(left, right)), lengths), ZERO))
    if automata is not None:
        domains = automata.of_variables(system.memberships, system.powers) or {}
        parts += [domain.lengths.constraint(lengths[name]) for name, domain in domains.items()]
    return all_of(parts)


def count_formula(system: System, lengths: Lengths, automata: Domains | None) -> Term:
    """Each equation has as many of each letter on both sides, and of all other letters."""
    rows = [count_row(left, right) for left, right in system.equations]
    letters = sorted({symbol for row in rows for symbol in row if not is_variable(symbol)})
    variables = variables_of(system.equation_text())
    domains = {} if automata is None else automata.of_variables(system.memberships, system.powers)
    parts = []
    counted: dict[str, list[Term]] = {variable: [] for variable in variables}
    for letter in letters[:_MAX_COUNTED_LETTERS]:
        counts = fresh_lengths(variables)
        for variable in variables:
            power = system.powers.get(ord(variable), "")
            if power:
                counts[variable] = lengths[variable] if power == letter else ZERO
            elif domains and variable in domains and ord(letter) not in domains[variable].letters:
                counts[variable] = ZERO
            parts.append(at_most(ZERO, counts[variable]))
            counted[variable].append(counts[variable])
        for row in rows:
            own = {name: factor for name, factor in row.items() if is_variable(name)}
            parts.append(equal(term_of(own, counts), integer(-row.get(letter, 0))))
    parts += [at_most(total(counts), lengths[name]) for name, counts in counted.items()]
    return all_of(parts)


class CounterSystem:
    """A graph read as a machine whose counters are the lengths of the variables.

    After Lin and Majumdar, "Quadratic Word Equations with Length Constraints, Counter Systems, and
    Presburger Arithmetic with Divisibility", 2018. A solution is a walk from the start to a vertex
    that is not covered, and `formula` holds of its lengths. Each strongly connected component has
    its own counters. Inside one, a flow counts the letters that loops add; the variables that
    they add are only known to make things longer.
    """

    def __init__(self, graph: Graph, automata: Domains | None, budget: Budget) -> None:
        self._automata = automata
        self._budget = budget
        self.components = _useful_components(graph.vertices, budget)
        self._places = {v: place for place, part in enumerate(self.components) for v in part}

    def formula(self, lengths: Lengths) -> Term:
        """Precondition: the start is in a component."""
        variables = list(lengths)
        entries = [lengths] + [fresh_lengths(variables) for _ in self.components[1:]]
        balance: dict[Vertex, list[Term]] = {vertex: [] for vertex in self._places}
        balance[self.components[0][0]].append(ONE)
        arrivals: list[list[Term]] = [[ONE]] + [[] for _ in self.components[1:]]
        parts: list[Term] = []
        for place, component in enumerate(self.components):
            turns: list[tuple[Term, list[Substitution]]] = []
            departures: list[tuple[Term, list[Substitution], int]] = []
            endings: list[tuple[Term, System]] = []
            for vertex in component:
                if not vertex.is_covered:
                    endings.append((_flow(balance[vertex], [], parts), vertex.system))
                    continue
                for path, target in vertex.edges:
                    if target in self._places:
                        count = _flow(balance[vertex], balance[target], parts)
                        if self._places[target] == place:
                            turns.append((count, path))
                        else:
                            departures.append((count, path, self._places[target]))
                            arrivals[self._places[target]].append(count)
            is_entered = at_most(ONE, total(arrivals[place]))
            exits = self._after_turns(entries[place], turns, parts)
            parts += [implies(at_most(ONE, count), is_entered) for count, _ in turns]
            for count, path, target_place in departures:
                rows = lengths_after(path, variables, self._budget)
                self._budget.spend(15 * len(variables))
                links = [equal(exits[v], term_of(rows[v], entries[target_place])) for v in rows]
                parts.append(implies(at_most(ONE, count), all_of(links)))
            for count, system in endings:
                self._budget.spend(10 * (len(variables) + len(system.equations)))
                ending = length_formula(system, exits, self._automata)
                parts.append(implies(at_most(ONE, count), ending))
        parts += [equal(total(flows), ZERO) for flows in balance.values()]
        return all_of(parts)

    def _after_turns(
        self, entry: Lengths, turns: list[tuple[Term, list[Substitution]]], parts: list[Term]
    ) -> Lengths:
        """No variable leaves a system on a cycle, so each substitution there is x -> u x v."""
        taken: dict[str, list[Term]] = {}
        unknown: dict[str, list[Term]] = {}
        for count, path in turns:
            for variable, image in path:
                self._budget.spend(20)
                growth = length_row(count_row(image, variable))
                taken.setdefault(variable, []).append(scaled(growth.pop(CONSTANT, 0), count))
                if growth:
                    unknown.setdefault(variable, []).append(at_most(ONE, count))
        exits = dict(entry)
        for variable, letters in taken.items():
            exits[variable] = fresh("length", INT)
            least = total([exits[variable], *letters])
            parts.append(at_most(least, entry[variable]))
            parts.append(any_of([equal(least, entry[variable]), *unknown.get(variable, [])]))
        return exits


def _flow(source: list[Term], target: list[Term], parts: list[Term]) -> Term:
    """A new count of the passages from one vertex to another, entered in their balances."""
    count = fresh("count", INT)
    source.append(scaled(-1, count))
    target.append(count)
    parts.append(at_most(ZERO, count))
    return count


def _useful_components(vertices: list[Vertex], budget: Budget) -> list[list[Vertex]]:
    """The components on a walk from the start to an uncovered vertex, sources first."""
    successors = [[to.index for _, to in v.edges] if v.is_covered else [] for v in vertices]
    components = strong_components([0], successors, budget)
    useful = {vertex.index for vertex in vertices if not vertex.is_covered}
    for component in components[::-1]:
        if any(not useful.isdisjoint(successors[index]) for index in component):
            useful.update(component)
    return [[vertices[i] for i in component] for component in components if component[0] in useful]
