"""Reading terms with bound variables in a model."""

from __future__ import annotations

from smtlib_frontend.binders import body_of, instance, quantify
from smtlib_frontend.build import ZERO, all_of, any_of, equal, is_quantifier, ite, negate
from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import FALSE, Term, make, with_args
from smtlib_frontend.values import element
from smtlib_frontend.walk import free_variables, postorder, substitute
from strsolve.base.budget import STEPS_TO_BUILD_TERM, Budget
from strsolve.base.model import DIV_BY_ZERO, MOD_BY_ZERO, Model, Value, as_term, default_value

# The evaluation of a quantifier recurses on the nesting of connectives.
MAX_DEPTH: Final = 300


class ModelReader:
    """`value` evaluates a closed term, and may call back for its quantifiers."""

    def __init__(self, model: Model, value: Callable[[Term], Value], budget: Budget) -> None:
        self.model = model
        self.value = value
        self.budget = budget
        self._images: dict[Term, Term] = {}
        self._expanding: set[str] = set()

    def instance(self, term: Term, values: dict[Term, Term]) -> Term:
        return instance(term, values, self.budget.spend)

    def interpreted(self, root: Term) -> Term:
        """With the model's constants, functions and finite sorts written out.

        A recursive call stays, as does an operator where the standard leaves it open. So the result
        may have models that this one does not match, but lacks none that it does.
        """
        images = self._images
        for term in postorder([root], images, self._open_args):
            self.budget.spend(STEPS_TO_BUILD_TERM)
            images[term] = self._interpreted(term, [images[a] for a in self._open_args(term)])
        return images[root]

    def recursive_definitions(self, formula: Term) -> list[Term]:
        """Those of the calls that `interpreted` has left in the formula, interpreted too."""
        found: dict[str, Term] = {}
        formulas = [formula] if self.model.definitions else []
        for each in formulas:
            for call in postorder([each]):
                function = self.model.definitions.get(call.text) if call.op == "apply" else None
                if function and call.text not in found and call.text not in self.model.functions:
                    formulas.append(self.interpreted(function.body))
                    head = with_args(call, function.parameters)
                    found[call.text] = make("define-rec", head, formulas[-1])
        return list(found.values())

    def listed_words(self, formula: Term, variable: Term) -> list[Term]:
        """The literals that conditions compare the variable with."""
        tests = [t.args[0] for t in postorder([formula]) if t.op == "ite" and t.args[0].op == "="]
        return [t.args[1] for t in tests if t.args[0] is variable and t.args[1].op == "string"]

    def apart_from(self, formula: Term, variable: Term, words: list[Term]) -> Term:
        """The formula, for the values of the variable other than these."""
        tests = [equal(variable, word) for word in words]
        return all_of([substitute(formula, dict.fromkeys(tests, FALSE)), *map(negate, tests)])

    def _open_args(self, term: Term) -> tuple[Term, ...]:
        if is_quantifier(term):
            return (body_of(term),)
        is_formula = term.sort == BOOL and term.op != "apply"
        return term.args if is_formula or term.op == "lambda" or free_variables(term) else ()

    def _interpreted(self, term: Term, args: list[Term]) -> Term:
        if not args:
            return term if free_variables(term) else as_term(self.value(term))
        if is_quantifier(term):
            return self._quantifier(term, args[0])
        if term.op == "apply":
            return self._table(term.text, args, self._otherwise(with_args(term, args)))
        if (term.op == "div" or term.op == "mod") and (args[1].op != "int" or args[1] is ZERO):
            by_zero = self._table(DIV_BY_ZERO if term.op == "div" else MOD_BY_ZERO, args[:1], ZERO)
            return ite(equal(args[1], ZERO), by_zero, with_args(term, args))
        return with_args(term, args)

    def _quantifier(self, quantifier: Term, body: Term) -> Term:
        variables, sizes = quantifier.args[:-1], self.model.sizes
        body = quantify(quantifier.op, [v for v in variables if v.sort not in sizes], body)
        for variable in variables:
            if variable.sort in sizes:
                elements = [element(variable.sort, i) for i in range(sizes[variable.sort])]
                cases = [self.instance(body, {variable: e}) for e in elements]
                body = all_of(cases) if quantifier.op == "forall" else any_of(cases)
        return body

    def _table(self, name: str, args: list[Term], otherwise: Term) -> Term:
        """The first row that fits counts: one language has many terms."""
        for row, value in reversed(self.model.functions.get(name, {}).items()):
            self.budget.spend(STEPS_TO_BUILD_TERM * len(args))
            is_row = all_of([equal(arg, as_term(entry)) for arg, entry in zip(args, row)])
            otherwise = ite(is_row, as_term(value), otherwise)
        return otherwise

    def _otherwise(self, call: Term) -> Term:
        definition = self.model.definitions.get(call.text)
        if definition is None:
            return as_term(default_value(call.sort))
        calls_itself = any(t.op == "apply" and t.text == call.text for t in definition.changing)
        if calls_itself or call.text in self._expanding:
            return call
        self._expanding.add(call.text)
        try:
            body = self.interpreted(definition.body)
        finally:
            self._expanding.remove(call.text)
        return self.instance(body, dict(zip(definition.parameters, call.args)))
