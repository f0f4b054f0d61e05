"""Assertions with recursive definitions: as automata, by unfolding and by induction, in turns."""

from __future__ import annotations

from smtlib_frontend.build import is_quantifier
from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.operators import INT
from smtlib_frontend.symbols import Function
from smtlib_frontend.terms import Term, operation, with_args
from smtlib_frontend.walk import postorder, substitute
from strsolve.fragment import is_binder
from strsolve.model import Answer, Model, Sat, Unknown
from strsolve.procedures.interface import Context
from strsolve.procedures.methods import Method, first_answer
from strsolve.recursion.consistency import possible_contradiction
from strsolve.recursion.definitions import SIZE, RecursiveDefinitions, size_call, size_definitions
from strsolve.recursion.induction import induction_hypotheses
from strsolve.recursion.translation import Translator
from strsolve.rewrite.nests import junction_operands

# The steps of each method in the first round.
_STEPS_FOR_AUTOMATA: Final = 500_000
_STEPS_TO_UNFOLD: Final = 100_000
_STEPS_PER_INDUCTION: Final = 50_000

_MAX_INDUCTIONS: Final = 4


def solve_recursive(assertions: list[Term], originals: list[Term], context: Context) -> Answer:
    """The assertions restate the `originals`, whose definitions the model must have."""
    assertions = _with_sizes_defined(assertions)
    definitions = RecursiveDefinitions(assertions, context.budget)
    formulas = junction_operands([a for a in assertions if a.op != "define-rec"], True)
    translator = Translator(definitions, context.rewriter)
    translated, simpler = translator.translated(formulas), definitions
    if definitions.needed_by(translated):
        simpler = RecursiveDefinitions(translator.translated_definitions(), context.budget)
    methods = _inductions(translated, simpler, context)
    run = _method(formulas, definitions, context)
    methods.insert(0, Method("recursion-by-unfolding", run, _STEPS_TO_UNFOLD))
    if translated != formulas or simpler.assertions != definitions.assertions:
        # Automata can fall outside what the procedures decide, so unfolding keeps its turns.
        run = _method(translated, simpler, context)
        methods.insert(0, Method("recursion-as-automata", run, _STEPS_FOR_AUTOMATA))
    methods = [_with_public_models(method, definitions, translator) for method in methods]
    answer = first_answer(methods, context)
    if not isinstance(answer, Sat):
        return answer
    reason = possible_contradiction(definitions, context)
    if reason:
        return Unknown(reason)
    RecursiveDefinitions(originals, context.budget).put_into(answer.model)
    return answer


def _with_public_models(
    method: Method, definitions: RecursiveDefinitions, translator: Translator
) -> Method:
    def run() -> Answer:
        answer = method.run()
        if not isinstance(answer, Sat):
            return answer
        model = answer.model.copy()
        for name in definitions.functions:
            model.definitions.pop(name, None)
        return _in_public_terms(model, translator)

    return Method(method.name, run, method.steps)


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


def _method(
    formulas: list[Term], definitions: RecursiveDefinitions, context: Context
) -> Callable[[], Answer]:
    """A function that solves the formulas, and may be called again after `OutOfSteps`."""
    needed = [definitions.assertions[name] for name in definitions.needed_by(formulas)]
    if not needed:
        return lambda: context.solve(formulas)
    if any(is_quantifier(term) for term in postorder(formulas)):
        from strsolve.quantifiers.solving import solve_quantified

        return lambda: solve_quantified(formulas + needed, context)
    searches: list[Callable[[], Answer]] = []

    def search() -> Answer:
        from strsolve.core.search import OneOffSearch

        if not searches:
            searches.append(OneOffSearch(formulas + needed, context).run)
        return searches[0]()

    return search


def _inductions(
    formulas: list[Term], definitions: RecursiveDefinitions, context: Context
) -> list[Method]:
    """One for each of a few calls on variables. Each does its work on its first turn."""
    subterms = postorder(formulas)
    if any(map(is_binder, subterms)):
        return []

    def induction_on(call: Term) -> Method:
        runs: list[Callable[[], Answer]] = []

        def run() -> Answer:
            if not runs:
                hypotheses = induction_hypotheses(formulas, call, definitions, context)
                if not hypotheses:
                    return Unknown("")
                runs.append(_method(formulas + hypotheses, definitions, context))
            return runs[0]()

        return Method("recursion-by-induction", run, _STEPS_PER_INDUCTION)

    calls = [t for t in subterms if definitions.is_call(t) and any(a.op == "var" for a in t.args)]
    return [induction_on(call) for call in calls[:_MAX_INDUCTIONS]]


def _with_sizes_defined(assertions: list[Term]) -> list[Term]:
    sizes = [term for term in postorder(assertions) if term.op == "_size"]
    if not sizes:
        return assertions
    calls: dict[Term, Term] = {}
    for size in sizes:
        calls[size] = size_call(substitute(size.args[0], calls))
    defined = size_definitions([size.args[0].sort for size in sizes])
    return [*[substitute(assertion, calls) for assertion in assertions], *defined]
