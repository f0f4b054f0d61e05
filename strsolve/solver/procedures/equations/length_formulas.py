"""What systems and their graphs say about lengths, as formulas for the arithmetic solver."""

from __future__ import annotations

from smtlib_frontend.build import ONE, ZERO, all_of, any_of, at_most, equal, implies, scaled, total
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term, fresh, integer
from strsolve.base.budget import (
    ITEMS_PER_STEP,
    STEPS_TO_BUILD,
    STEPS_TO_BUILD_TERM,
    STEPS_TO_SET_UP,
    Budget,
)
from strsolve.base.linear.forms import LinearForm, unit_form
from strsolve.languages.automata.operations import strong_components
from strsolve.solver.procedures.equations.counting import length_difference, length_of
from strsolve.solver.procedures.equations.graph import NielsenGraph, Vertex
from strsolve.solver.procedures.equations.memberships import RegularConstraints
from strsolve.solver.procedures.equations.system import SYMBOLS_COUNTED_PER_STEP, WordSystem
from strsolve.solver.procedures.equations.words import Substitution

# A term for the length of each variable.
Lengths = dict[str, Term]


def term_of(form: LinearForm, lengths: Lengths) -> Term:
    summands = [scaled(factor, lengths[name]) for name, factor in form.coefficients.items()]
    return total([*summands, integer(form.constant)])


def fresh_lengths(variables: list[str]) -> Lengths:
    return {variable: fresh("length", INT) for variable in variables}


def lengths_after(
    path: list[Substitution], variables: list[str], budget: Budget
) -> dict[str, LinearForm]:
    """Each variable's length before the substitutions, from the lengths after them."""
    forms = {variable: unit_form(variable) for variable in variables}
    for variable, image in path:
        budget.spend(
            STEPS_TO_BUILD + len(forms) // ITEMS_PER_STEP + len(image) // SYMBOLS_COUNTED_PER_STEP
        )
        length = length_of(image)
        forms = {name: form.substituted(variable, length) for name, form in forms.items()}
    return forms


def length_formula(system: WordSystem, lengths: Lengths, regular: RegularConstraints) -> Term:
    """True of the lengths of any solution. Exact for a solved system without negative parts."""
    parts = [at_most(ZERO, length) for length in lengths.values()]
    parts += [at_most(ZERO, term_of(form, lengths)) for form in system.inequalities]
    for left, right in system.equations:
        parts.append(equal(term_of(length_difference(left, right), lengths), ZERO))
    domains = regular.domains(system) or {}
    parts += [domain.lengths.constraint(lengths[name]) for name, domain in domains.items()]
    return all_of(parts)


class CounterSystem:
    """A graph read as a machine whose counters are the lengths of the variables.

    After Lin and Majumdar, "Quadratic Word Equations with Length Constraints, Counter Systems, and
    Presburger Arithmetic with Divisibility", 2018. A solution is a walk from the start to a vertex
    that is not covered, and `formula` holds of its lengths. Each strongly connected component has
    its own counters. Inside one, a flow counts the letters that loops add; the variables that
    they add are only known to make things longer.
    """

    def __init__(self, graph: NielsenGraph, regular: RegularConstraints, budget: Budget) -> None:
        self._regular = regular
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
            endings: list[tuple[Term, WordSystem]] = []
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
                forms = lengths_after(path, variables, self._budget)
                self._budget.spend((STEPS_TO_BUILD_TERM + STEPS_TO_BUILD) * len(variables))
                links = [equal(exits[v], term_of(forms[v], entries[target_place])) for v in forms]
                parts.append(implies(at_most(ONE, count), all_of(links)))
            for count, system in endings:
                self._budget.spend(STEPS_TO_BUILD_TERM * (len(variables) + len(system.equations)))
                ending = length_formula(system, exits, self._regular)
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
                self._budget.spend(STEPS_TO_SET_UP)
                growth = length_difference(image, variable)
                taken.setdefault(variable, []).append(scaled(growth.constant, count))
                if not growth.is_constant():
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
