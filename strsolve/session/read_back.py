"""Under test, a model is checked a second time, as a reader of `get-model` would get it."""

from __future__ import annotations

from smtlib_frontend.cursor import Cursor
from smtlib_frontend.errors import ParseError
from smtlib_frontend.hints import Final
from smtlib_frontend.lexer import read_expressions
from smtlib_frontend.symbols import Function, Symbols
from smtlib_frontend.term_parser import TermParser
from smtlib_frontend.terms import Term
from strsolve.base.budget import Budget
from strsolve.base.model import Answer, Model, Sat, Unknown
from strsolve.session.responses import model_text
from strsolve.solver.engine import Engine, ModelRejected
from strsolve.verify.evaluator.evaluate import Evaluator, evaluate

# A model that takes more than this is passed over.
_STEPS: Final = 300_000


def check_printed(model: Model, symbols: Symbols, formulas: list[Term]) -> None:
    """Raises `ModelRejected` if the text cannot be read, or makes a formula false."""
    engine = Engine()
    engine.step_limit = _STEPS

    def check() -> Answer:
        budget = engine.context.budget
        budget.spend(sum([len(text) for text in model.values.values() if isinstance(text, str)]))
        text = model_text(symbols, model, formulas)
        budget.spend(len(text))
        if "(root-obj " in text:
            return Unknown("no term denotes an irrational number")
        try:
            printed = _read(text, symbols, _unprinted(model, symbols), budget)
        except ParseError as error:
            raise ModelRejected(str(error), text) from None
        evaluator = Evaluator(printed, budget, engine.context.solve)
        for formula in formulas:
            if evaluator.value(formula) is not True:
                raise ModelRejected(formula, text)
        return Sat(printed)

    engine.guarded(check, None)


def _unprinted(model: Model, symbols: Symbols) -> Model:
    """What `get-model` leaves out, such as recursive functions and quotients by zero."""
    rest = model.copy()
    for term in symbols.declared.values():
        rest.values.pop(term, None)
        rest.functions.pop(term.text, None)
        rest.definitions.pop(term.text, None)
    return rest


def _read(text: str, symbols: Symbols, model: Model, budget: Budget) -> Model:
    cursor = Cursor(read_expressions(text)[0])
    parser = TermParser(cursor, symbols)
    cursor.expect("(")
    while cursor.accept("("):
        is_element, spelling = cursor.take() == "declare-fun", cursor.symbol()
        names: list[str] = []
        parameters = parser.bind_variables(names)
        sort = parser.sort()
        if is_element:
            from smtlib_frontend.values import element

            number = int(spelling.rstrip("|").rpartition("!")[2])
            parser.bind([spelling], [element(sort, number)], cursor.at)
        elif parameters:
            body = parser.term_of_sort(sort)
            model.definitions[symbols.declared[spelling].text] = Function(parameters, body)
        else:
            value = evaluate([parser.term_of_sort(sort)], model, budget)[0]
            model.values[symbols.declared[spelling]] = value
        parser.unbind(names)
        cursor.expect(")")
    return model
