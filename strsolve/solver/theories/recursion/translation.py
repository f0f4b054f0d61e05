"""Calls that read a character at a time, replaced by regexes, transducers and cost automata."""

from __future__ import annotations

from intervals.charset import CharSet, single
from smtlib_frontend.build import EMPTY_STRING, all_of, equal, is_constant, ite, total
from smtlib_frontend.hints import Final, Iterator
from smtlib_frontend.operators import BOOL, INT, REGLAN, SIGNATURES, STRING
from smtlib_frontend.symbols import Function
from smtlib_frontend.terms import FALSE, TRUE, Term, bound_variable, fresh, make, string, with_args
from smtlib_frontend.walk import postorder, substitute, transformed
from strsolve.base.budget import Unsupported
from strsolve.base.model import as_term, default_value
from strsolve.base.trace import TRACE
from strsolve.languages.automata.minimal import minimal_dfa
from strsolve.languages.automata.sfa import SFA
from strsolve.languages.automata.sft import (
    COPY,
    SFT,
    Output,
    completed,
    domain,
    from_automaton,
    reversed_transducer,
    runs_agree,
)
from strsolve.languages.automata.table_terms import cost_of, transduced
from strsolve.languages.automata.to_regex import regex_of
from strsolve.languages.regex.printing import to_term
from strsolve.solver.rewrite.rewriter import Rewriter
from strsolve.solver.theories.quantifiers.formulas import fixed_variables
from strsolve.solver.theories.recursion.cases import ACCUMULATORS, CaseSplitter
from strsolve.solver.theories.recursion.definitions import RecursiveDefinitions
from strsolve.solver.theories.recursion.machines import MachineBuilder
from strsolve.solver.theories.recursion.slices import (
    OUTPUT,
    PASSED,
    REST,
    WALKS,
    Untranslatable,
    Walk,
)

_STEPS_PER_MACHINE: Final = 1_000_000
# The regex of a larger automaton can be exponentially long.
_MAX_STATES_FOR_A_REGEX: Final = 8
_MAX_UNKNOWN_FLAGS: Final = 3
_ACCEPTED: Final = "1"
_SUBJECT: Final = bound_variable("subject", STRING)


class _Reading:
    """One guess at the roles of a call's arguments. `state` has the roles in their places."""

    def __init__(
        self, call: Term, roles: dict[int, Term], walk: Walk, writes_backward: bool
    ) -> None:
        self.state = with_args(call, [roles.get(i, arg) for i, arg in enumerate(call.args)])
        self.arguments = {role: call.args[place] for place, role in roles.items()}
        self.walk = walk
        self.writes_backward = writes_backward

    def on_all_of(self, subject: Term) -> Term:
        """The call that reads the whole subject, and has gathered nothing before."""
        start = {role: as_term(default_value(sort)) for sort, role in ACCUMULATORS.items()}
        start.update({self.walk.text: subject, REST: subject, PASSED: EMPTY_STRING})
        return substitute(self.state, start)


class Translator:
    def __init__(self, definitions: RecursiveDefinitions, rewriter: Rewriter) -> None:
        self._definitions = definitions
        self._languages = rewriter.languages
        self._budget = rewriter.budget
        self._rewriter = rewriter
        # For a machine's operator and number, the same function in the words of the script.
        self.meanings: dict[tuple[str, int], Function] = {}

    def translated(self, assertions: list[Term]) -> list[Term]:
        """Equivalent assertions, but for fresh variables. Calls that cannot be translated stay."""
        fixed = fixed_variables(assertions)
        return [self._asserted(image) for image in self._replaced(assertions, fixed, [])]

    def translated_definitions(self) -> list[Term]:
        """The definitions, with the calls translated that cannot lead back to them."""
        group_of = {name: group for group in self._definitions.groups() for name in group}
        return [
            self._replaced([definition], {}, group_of.get(name, [name]))[0]
            for name, definition in self._definitions.assertions.items()
        ]

    def _replaced(self, roots: list[Term], fixed: dict[Term, Term], kept: list[str]) -> list[Term]:
        def image(term: Term) -> Term:
            if not self._definitions.is_call(term) or term.text in kept:
                return term
            known = with_args(term, [fixed.get(arg, arg) for arg in term.args])
            return self._definitions.value_of(known) or self._equivalent(known) or term

        return transformed(roots, image)

    def _equivalent(self, call: Term) -> Term | None:
        flags = [arg for arg in call.args if arg.sort == BOOL and not is_constant(arg)]
        if 0 < len(flags) <= _MAX_UNKNOWN_FLAGS:
            cases = [substitute(call, {flags[0]: truth}) for truth in (TRUE, FALSE)]
            if_true, if_false = map(self._equivalent, cases)
            return if_true and if_false and ite(flags[0], if_true, if_false)
        for reading, machine in self._machines(call):
            subject, applies = reading.arguments[reading.walk.text], TRUE
            if reading.walk.index is not None:
                subject, applies = reading.walk.part_read(
                    subject, reading.arguments[reading.walk.index]
                )
            value = self._value(call, reading, machine, subject)
            if value is not None:
                TRACE.inference("recursion-as-automaton", f"{call.text}, {machine.size()} states")
                return ite(applies, value, call)
        return None

    def _value(self, call: Term, reading: _Reading, machine: SFT, subject: Term) -> Term | None:
        name, budget = call.text, self._budget
        whole_call = reading.on_all_of(_SUBJECT)
        if reading.walk.is_backward:
            machine = reversed_transducer(machine)
        if call.sort == BOOL:
            inputs = domain(machine, budget)
            if OUTPUT not in reading.arguments:
                holds = self._membership(name, inputs, subject)
                if holds.op == "=":
                    flag = ite(whole_call, string(_ACCEPTED), EMPTY_STRING)
                    self._explain(next(a for a in holds.args if a.op == "str.transduce"), flag)
                return holds
            if not runs_agree(machine, budget):
                return None
            whole = completed(machine, budget)
            is_output = equal(reading.arguments[OUTPUT], transduced(name, whole, subject))
            return all_of([self._membership(name, inputs, subject), is_output])
        gathered = [t for role, t in reading.arguments.items() if role is ACCUMULATORS[call.sort]]
        if call.sort == INT:
            return total([*gathered, self._explain(cost_of(name, machine, subject), whole_call)])
        output = transduced(name, machine, subject)
        if reading.writes_backward == reading.walk.is_backward:
            self._explain(output, whole_call)
        else:
            output = make("str.rev", self._explain(output, make("str.rev", whole_call)))
        parts = [output, *gathered] if reading.writes_backward else [*gathered, output]
        return make("str.++", *parts) if gathered else output

    def _explain(self, application: Term, meaning: Term) -> Term:
        self.meanings[application.op, application.number] = Function([_SUBJECT], meaning)
        return application

    def _membership(self, name: str, words: SFA, subject: Term) -> Term:
        dfa = minimal_dfa(words, self._budget)
        if dfa.size() > _MAX_STATES_FOR_A_REGEX:
            accepted: Output = (ord(_ACCEPTED),)
            final = {state: [accepted if state in dfa.final else ()] for state in range(dfa.size())}
            test = from_automaton(dfa, ()).between(dfa.initial, final)
            return equal(transduced(name, test, subject), string(_ACCEPTED))
        return make("str.in_re", subject, to_term(regex_of(self._languages, dfa)))

    def _asserted(self, formula: Term) -> Term:
        """A relation that is asserted needs no single output: a fresh string can be its run.

        The run has the number of each edge before the character that it reads, and ends with the
        number of an ending. Input and output are both functions of it (Nivat, 1968).
        """
        if not self._definitions.is_call(formula):
            return formula
        for reading, machine in self._machines(formula):
            if OUTPUT in reading.arguments:
                run, name = fresh("run", STRING), formula.text
                TRACE.inference("relation-as-runs", f"{name}, {machine.size()} states")
                formulas = []
                for role in (REST, OUTPUT):
                    projection = _projection(machine, role is OUTPUT)
                    runs = domain(projection, self._budget)
                    whole = completed(projection, self._budget)
                    formulas.append(equal(reading.arguments[role], transduced(name, whole, run)))
                return all_of([self._membership(name, runs, run), *formulas])
        return formula

    def _machines(self, call: Term) -> Iterator[tuple[_Reading, SFT]]:
        definitions, known = self._definitions, self._languages.automata
        names = definitions.needed_by([definitions.assertions[call.text]])
        needed = [definitions.assertions[name] for name in names]
        if not all(_is_plain(term) for term in postorder(needed)):
            return
        for reading in _readings(call):
            key = ("recursion", reading.state, reading.writes_backward, *needed)
            if key not in known:
                known[key] = self._machine(reading)
            if known[key] is not None:
                yield reading, known[key]

    def _machine(self, reading: _Reading) -> SFT | None:
        splitter = CaseSplitter(self._definitions, self._rewriter, reading.walk)
        with self._budget.at_most(_STEPS_PER_MACHINE):
            try:
                return MachineBuilder(splitter, reading.writes_backward).build(reading.state)
            except (Untranslatable, Unsupported, RecursionError):
                return None
        return None


def _is_plain(term: Term) -> bool:
    is_known = term.op in SIGNATURES or term.op in ("apply", "exists", "define-rec")
    return (is_known or not term.args) and term.sort in (BOOL, INT, STRING, REGLAN)


def _readings(call: Term) -> Iterator[_Reading]:
    """Each way to give roles to the arguments that leaves only constants without one."""
    places = {
        sort: [place for place, arg in enumerate(call.args) if arg.sort == sort]
        for sort in (INT, STRING)
    }
    extra = OUTPUT if call.sort == BOOL else ACCUMULATORS.get(call.sort)
    if extra is None:
        return
    for walk in WALKS:
        options = [{place: walk.text} for place in places[STRING]]
        if walk.index is not None:
            options = [{**o, p: walk.index} for o in options for p in places[INT]]
        if extra is not OUTPUT or walk is WALKS[0]:
            fuller = [{**o, p: extra} for o in options for p in places[extra.sort] if p not in o]
            options = options + fuller if extra is OUTPUT else fuller + options
        for roles in options:
            if all(place in roles or is_constant(arg) for place, arg in enumerate(call.args)):
                for writes_backward in (False, True) if call.sort == STRING else (False,):
                    yield _Reading(call, roles, walk, writes_backward)


def _projection(machine: SFT, to_output: bool) -> SFT:
    """Reads a run of the machine, and writes its input or its output."""
    done = machine.size()
    edges: list[list[tuple[CharSet, Output, int]]] = [[] for _ in range(done + 1)]
    for state, row in enumerate(machine.edges):
        endings = machine.final.get(state, [])
        for label, output, target in row:
            edges[state].append((single(len(edges[state])), (), len(edges)))
            edges.append([(label, output if to_output else (COPY,), target)])
        for ending in endings:
            edges[state].append((single(len(edges[state])), ending if to_output else (), done))
    return SFT(edges, machine.initial, {done: [()]})
