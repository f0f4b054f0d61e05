"""Completing a model, which lists only the calls that occur, so that axioms can hold in it.

A declared sort gets just the elements in use. A function gets a definition for the arguments that
its table lacks, chosen among a few by trying the axioms on sample values. All this is guesswork,
which the check of each quantifier confirms or refutes.
"""

from __future__ import annotations

from itertools import islice, product

from smtlib_frontend.binders import body_of
from smtlib_frontend.build import ONE, all_of, at_most, atom_of, equal, ite, minus, negate, total
from smtlib_frontend.hints import Final, Iterator
from smtlib_frontend.operators import BOOL, INT, STRING
from smtlib_frontend.sorts import arguments, kind
from smtlib_frontend.symbols import Function
from smtlib_frontend.terms import FALSE, TRUE, Term, boolean, bound_variable, integer, string
from smtlib_frontend.values import element, normalised
from smtlib_frontend.walk import free_variables, mentions, postorder, substitute
from strsolve.base.budget import Budget, Unsupported
from strsolve.base.model import Model, as_term, default_value
from strsolve.solver.rewrite.nests import junction_operands
from strsolve.solver.theories.quantifiers.formulas import called_functions
from strsolve.solver.theories.quantifiers.macros import closed_function
from strsolve.verify.evaluator.evaluate import Evaluator

_SAMPLES: Final = {
    BOOL: [TRUE, FALSE],
    INT: [integer(1), integer(-7), integer(1009)],
    STRING: [string("q7"), string(""), string("wxyz!")],
}
_MOST_SAMPLES: Final = 9
_MOST_OF_A_KIND: Final = 3
_MOST_CASES: Final = 32


def limit_sorts(model: Model, universals: list[Term], ground: list[Term]) -> None:
    """An array's default must stand for some index, so an index sort gets a spare element."""
    subterms = postorder(universals) + ground
    sorts = dict.fromkeys(term.sort for term in subterms)
    parts = postorder([value for value in model.listed() if isinstance(value, Term)])
    indices = [arguments(term.sort)[0] for term in subterms + parts if kind(term.sort) == "Array"]
    for sort in sorts:
        if kind(sort) == "declared":
            used = [part.number for part in parts if part.op == "element" and part.sort == sort]
            model.sizes[sort] = max(used, default=0) + 1 + (sort in indices)
    if indices and model.sizes:
        _normalise_rows(model)


def _normalise_rows(model: Model) -> None:
    """A table is searched by the normal forms of arrays, which depend on the sizes."""
    for name, table in model.functions.items():
        model.functions[name] = {
            tuple(normalised(v, model.sizes) if isinstance(v, Term) else v for v in row): result
            for row, result in table.items()
        }


class FunctionChooser:
    """Chooses the definitions. `counterexamples` are instances that earlier choices made false."""

    def __init__(
        self,
        model: Model,
        counterexamples: dict[Term, list[dict[Term, Term]]],
        budget: Budget,
    ) -> None:
        self._model = model
        self._counterexamples = counterexamples
        self._budget = budget
        self._tests: dict[Term, list[Term]] = {}
        # The functions that each function may call. No chosen one lies on a cycle.
        self._callees: dict[str, set[str]] = {}

    def define(self, universals: list[Term], recursive: list[Term]) -> None:
        """Every function that is called on a bound variable, but for the `recursive` definitions.

        A choice that closed a cycle through one of those could contradict itself, and then the
        check would find no counterexample to anything.
        """
        fixed = {each.args[0].text: called_functions([each.args[1]]) for each in recursive}
        self._callees.update(fixed)
        calls: dict[str, Term] = {}
        users: dict[str, dict[Term, None]] = {}
        for universal in universals:
            for term in postorder([body_of(universal)]):
                if term.op == "apply" and free_variables(term) and term.text not in fixed:
                    calls[term.text] = term
                    users.setdefault(term.text, {})[universal] = None
        options = {name: self._options(call, list(users[name])) for name, call in calls.items()}
        definitions = self._model.definitions
        definitions.update({name: options[name][0] for name in options})
        for name in options:
            failures = []
            for option in options[name]:
                definitions[name] = option
                failures.append(self._failures(list(users[name]), name))
                if not failures[-1]:
                    break
            definitions[name] = options[name][failures.index(min(failures))]

    def _failures(self, universals: list[Term], name: str) -> int:
        """The table is set aside, since it would hide the definition on the counterexamples."""
        model = self._model.copy()
        model.functions.pop(name, None)
        evaluator = Evaluator(model, self._budget)
        count = 0
        for test in [test for universal in universals for test in self._tests_of(universal)]:
            try:
                count += evaluator.value(test) is False
            except Unsupported:
                continue
        return count

    def _tests_of(self, universal: Term) -> list[Term]:
        if universal not in self._tests:
            variables = universal.args[:-1]
            rows = islice(product(*[self._samples(v.sort) for v in variables]), _MOST_SAMPLES)
            bindings = [dict(zip(variables, row)) for row in rows]
            bindings += self._counterexamples.get(universal, [])[-_MOST_SAMPLES:]
            body = body_of(universal)
            self._tests[universal] = [substitute(body, values) for values in bindings]
        return self._tests[universal]

    def _samples(self, sort: str) -> list[Term]:
        if sort in self._model.sizes:
            return [element(sort, index) for index in range(self._model.sizes[sort])]
        return _SAMPLES.get(sort) or [as_term(default_value(sort))]

    def _options(self, call: Term, universals: list[Term]) -> list[Function]:
        """What the axioms ask for, and elsewhere an argument, a constant or a step function."""
        parameters = [bound_variable("x", arg.sort) for arg in call.args]
        table = self._model.functions.get(call.text, {})
        bodies = [parameter for parameter in parameters if parameter.sort == call.sort]
        bodies += [t for q in universals for t in self._alike(q, call.text, parameters)]
        bodies += [*dict.fromkeys(as_term(value) for value in table.values())][:_MOST_OF_A_KIND]
        if table and [parameter.sort for parameter in parameters] == [INT]:
            rows = sorted((as_term(row[0]).number, as_term(value)) for row, value in table.items())
            steps = rows[0][1]
            for start, value in rows[1:]:
                steps = ite(at_most(integer(start), parameters[0]), value, steps)
            bodies.append(steps)
        bodies += [as_term(default_value(call.sort)), *_SAMPLES.get(call.sort, [])[:1]]
        cases = [case for q in universals for case in self._cases(q, call.text, parameters)]
        guided = []
        for body in bodies if cases else ():
            for condition, value in cases[::-1]:
                body = ite(condition, value, body)
            guided.append(body)
        bodies = list(dict.fromkeys([*[value for _, value in cases], *guided, *bodies]))
        return [closed_function(parameters, body, self._model) for body in bodies]

    def _alike(self, universal: Term, name: str, parameters: list[Term]) -> list[Term]:
        """Terms of the axiom that have the function's sort, and no variables but its arguments."""
        variables, subterms = universal.args[:-1], postorder([body_of(universal)])
        call = next(term for term in subterms if term.op == "apply" and term.text == name)
        renaming = {arg: p for arg, p in zip(call.args, parameters) if arg in variables}
        found = []
        for term in subterms if call.sort != BOOL else ():
            free = free_variables(term)
            is_fit = term.sort == call.sort and term.args and free and set(free) <= set(renaming)
            if is_fit and self._may_call(name, [term]):
                found.append(substitute(term, renaming))
        return found[:_MOST_OF_A_KIND]

    def _cases(self, universal: Term, name: str, parameters: list[Term]) -> list[tuple[Term, Term]]:
        """(condition, value), on the parameters, where the axiom holds by that value alone."""
        variables, cases = universal.args[:-1], []
        for conditions, literal in islice(_obligations(body_of(universal), []), _MOST_CASES):
            for call, value in _solutions(literal):
                if call.op != "apply" or call.text != name:
                    continue
                renaming = {a: p for a, p in zip(call.args, parameters) if a in variables}
                others = [
                    equal(p, a) for a, p in zip(call.args, parameters) if renaming.get(a) is not p
                ]
                case = [substitute(t, renaming) for t in (all_of(conditions + others), value)]
                if not any(mentions(t, variables) for t in case) and self._may_call(name, case):
                    cases.append((case[0], case[1]))
        return cases

    def _may_call(self, name: str, terms: list[Term]) -> bool:
        called = called_functions(terms)
        reached, pending = set(called), list(called)
        while pending:
            further = self._callees.get(pending.pop(), set()) - reached
            reached |= further
            pending += further
        if name not in reached:
            self._callees.setdefault(name, set()).update(called)
        return name not in reached


def _obligations(formula: Term, conditions: list[Term]) -> Iterator[tuple[list[Term], Term]]:
    """Literals that must hold for the formula to, each under some conditions."""
    conjuncts, disjuncts = junction_operands([formula], True), junction_operands([formula], False)
    if len(conjuncts) > 1:
        for conjunct in conjuncts:
            yield from _obligations(conjunct, conditions)
    elif len(disjuncts) > 1:
        for disjunct in disjuncts[::-1]:
            others = [negate(other) for other in disjuncts if other is not disjunct]
            yield from _obligations(disjunct, conditions + others)
    elif formula.op == "ite":
        yield from _obligations(formula.args[1], [*conditions, formula.args[0]])
        yield from _obligations(formula.args[2], [*conditions, negate(formula.args[0])])
    else:
        yield conditions, formula


def _solutions(literal: Term) -> list[tuple[Term, Term]]:
    """Terms of the literal, each with a value that makes it true."""
    atom = atom_of(literal)
    holds = atom is literal
    if atom.op == "apply":
        return [(atom, boolean(holds))]
    if atom.op in ("=", "str.<=", "str.prefixof", "str.suffixof", "str.contains") and holds:
        return [(atom.args[0], atom.args[1]), (atom.args[1], atom.args[0])]
    if atom.op not in ("<", "<=", ">", ">="):
        return []
    low, high = atom.args if (atom.op in ("<", "<=")) == holds else atom.args[::-1]
    if (atom.op in ("<", ">")) == holds:
        return [(low, minus(high, ONE)), (high, total([low, ONE]))]
    return [(low, high), (high, low)]
