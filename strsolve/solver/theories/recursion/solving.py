"""Assertions with recursive definitions: as automata, by unfolding and by induction, in turns."""

from __future__ import annotations

from smtlib_frontend.build import is_quantifier
from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.operators import INT
from smtlib_frontend.symbols import Function
from smtlib_frontend.terms import Term, operation, with_args
from smtlib_frontend.walk import postorder, transformed
from strsolve.base.fragment import is_binder
from strsolve.base.model import Answer, Model, Sat, Unknown
from strsolve.base.portfolio import Method, Portfolio, Run
from strsolve.solver.context import Context
from strsolve.solver.rewrite.nests import junction_operands
from strsolve.solver.theories.recursion.consistency import possible_contradiction
from strsolve.solver.theories.recursion.definitions import (
    SIZE,
    RecursiveDefinitions,
    size_call,
    size_definitions,
)
from strsolve.solver.theories.recursion.induction import induction_hypotheses
from strsolve.solver.theories.recursion.translation import Translator

# The steps of each method in the first round.
_STEPS_FOR_AUTOMATA: Final = 500_000
_STEPS_TO_UNFOLD: Final = 100_000
_STEPS_PER_INDUCTION: Final = 50_000

_MAX_INDUCTIONS: Final = 4


def start_recursive(originals: list[Term], converts_strings: bool, context: Context) -> Run:
    """The model has the definitions as they are in the `originals`."""
    assertions = originals
    if converts_strings:
        from strsolve.solver.theories.codes.lowering import lowered

        assertions = lowered(originals)
    assertions = _with_sizes_defined(assertions)
    definitions = RecursiveDefinitions(assertions, context.budget)
    formulas = junction_operands([a for a in assertions if a.op != "define-rec"], True)
    portfolio = Portfolio(_methods(formulas, definitions, context), context.budget)

    def run() -> Answer:
        answer = portfolio.run()
        if not isinstance(answer, Sat):
            return answer
        reason = possible_contradiction(definitions, context)
        if reason:
            return Unknown(reason)
        RecursiveDefinitions(originals, context.budget).put_into(answer.model)
        return answer

    return run


def _methods(
    formulas: list[Term], definitions: RecursiveDefinitions, context: Context
) -> list[Method]:
    translator = Translator(definitions, context.rewriter)
    translated, simpler = translator.translated(formulas), definitions
    if definitions.needed_by(translated):
        simpler = RecursiveDefinitions(translator.translated_definitions(), context.budget)

    def method(name: str, start: Callable[[], Run], steps: int) -> Method:
        return Method(name, lambda: _with_public_models(start(), definitions, translator), steps)

    def induction_on(call: Term) -> Method:
        def start() -> Run:
            hypotheses = induction_hypotheses(translated, call, simpler, context)
            if not hypotheses:
                return lambda: Unknown("")
            return _start(translated + hypotheses, simpler, context)

        return method("recursion-by-induction", start, _STEPS_PER_INDUCTION)

    def as_automata() -> Run:
        return _start(translated, simpler, context)

    def by_unfolding() -> Run:
        return _start(formulas, definitions, context)

    methods = [method("recursion-by-unfolding", by_unfolding, _STEPS_TO_UNFOLD)]
    if translated != formulas or simpler.assertions != definitions.assertions:
        # Automata can fall outside what the procedures decide, so unfolding keeps its turns.
        methods.insert(0, method("recursion-as-automata", as_automata, _STEPS_FOR_AUTOMATA))
    return methods + [induction_on(call) for call in _calls_on_variables(translated, simpler)]


def _with_public_models(
    solve: Run, definitions: RecursiveDefinitions, translator: Translator
) -> Run:
    def run() -> Answer:
        answer = solve()
        if not isinstance(answer, Sat):
            return answer
        model = answer.model.copy()
        for name in definitions.functions:
            model.definitions.pop(name, None)
        return _in_public_terms(model, translator)

    return run


def _in_public_terms(model: Model, translator: Translator) -> Answer:
    """An axiom can get machines and `size_call`s into the bodies of declared functions."""
    images: dict[Term, Term] = {}
    for term in postorder([function.body for function in model.definitions.values()]):
        args = [images[arg] for arg in term.args]
        if term.op == "str.transduce" or term.op == "str.cost":
            if (term.op, term.number) not in translator.meanings:
                return Unknown(f"no term denotes the output of {term.text}")
            images[term] = translator.meanings[term.op, term.number].expand(args)
        elif term.op == "apply" and term.text.startswith(SIZE):
            images[term] = operation("_size", INT, args)
        else:
            images[term] = with_args(term, args)
    for name, function in model.definitions.items():
        model.definitions[name] = Function(function.parameters, images[function.body])
    return Sat(model)


def _start(formulas: list[Term], definitions: RecursiveDefinitions, context: Context) -> Run:
    needed = [definitions.assertions[name] for name in definitions.needed_by(formulas)]
    if not needed:
        return lambda: context.solve(formulas)
    if any(is_quantifier(term) for term in postorder(formulas)):
        from strsolve.solver.theories.quantifiers.solving import start_quantified

        return start_quantified(formulas + needed, context)
    from strsolve.solver.core.search import OneOffSearch

    return OneOffSearch(formulas + needed, context).run


def _calls_on_variables(formulas: list[Term], definitions: RecursiveDefinitions) -> list[Term]:
    subterms = postorder(formulas)
    if any(map(is_binder, subterms)):
        return []
    calls = [t for t in subterms if definitions.is_call(t) and any(a.op == "var" for a in t.args)]
    return calls[:_MAX_INDUCTIONS]


def _with_sizes_defined(assertions: list[Term]) -> list[Term]:
    defined = size_definitions(t.args[0].sort for t in postorder(assertions) if t.op == "_size")
    return transformed(assertions, lambda t: size_call(*t.args) if t.op == "_size" else t) + defined
