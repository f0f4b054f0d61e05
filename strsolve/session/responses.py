"""The text of models, objectives and errors."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT, REGLAN, STRING
from smtlib_frontend.printer import print_term
from smtlib_frontend.spelling import print_sort, spell_string, spell_symbol
from smtlib_frontend.symbols import Symbols
from smtlib_frontend.terms import Term, foreign, variable, with_args
from smtlib_frontend.walk import postorder
from strsolve.base.model import Model, Value, as_term, default_value
from strsolve.session.objectives import Objective

_PLAIN_SORTS: Final = (BOOL, INT, STRING, REGLAN)


def value_text(value: Value) -> str:
    return spell_string(value) if isinstance(value, str) else print_term(as_term(value))


def list_text(items: list[str]) -> str:
    return "(" + " ".join(items) + ")"


def error_text(message: str) -> str:
    """One line, whatever the message quotes."""
    if not message.isprintable():
        message = "".join([c if c.isprintable() else spell_string(c)[1:-1] for c in message])
    return '(error "' + message.replace('"', '""') + '")'


def model_text(symbols: Symbols, model: Model, formulas: list[Term]) -> str:
    definitions = []
    shown: list[Term] = []
    for spelling, term in symbols.declared.items():
        definition = model.definitions.get(term.text) if term.op == "apply" else None
        table = model.functions.get(term.text, {}) if term.args else {}
        otherwise = as_term(model.values.get(term, default_value(term.sort)))
        held = [otherwise if definition is None else definition.body]
        held += [v for row in table.items() for v in (*row[0], row[1]) if isinstance(v, Term)]
        shown += held
        prefix = _unused_prefix(held) if term.args else ""
        names = [variable(f"{prefix}{i}", arg.sort) for i, arg in enumerate(term.args)]
        if definition is not None:
            otherwise = definition.expand(names)
        parameters = list_text([f"({name.text} {print_sort(name.sort)})" for name in names])
        signature = f"{spelling} {parameters} {print_sort(term.sort)}"
        body = _table_text(table, prefix, otherwise, symbols)
        definitions.append(f"  (define-fun {signature} {body})")
    return "\n".join(["(", *_element_declarations(shown, model, formulas), *definitions, ")"])


def _unused_prefix(terms: list[Term]) -> str:
    """For the names of parameters, which must not hide a symbol of the script."""
    names = [term.text for term in postorder(terms) if term.op != "string"]
    prefix = "x!"
    while any(name.startswith(prefix) for name in names):
        prefix = "x" + prefix
    return prefix


def _unambiguous_text(value: Value, symbols: Symbols) -> str:
    """A constructor whose name has another meaning too is written with its sort."""
    if not symbols.overloads or not isinstance(value, Term):
        return value_text(value)
    images: dict[Term, Term] = {}
    for term in postorder([value]):
        args = [images[arg] for arg in term.args]
        name = spell_symbol(term.text) if term.op == "constructor" else ""
        if len(symbols.overloads.get(name, [])) + int(symbols.is_taken(name)) > 1:
            images[term] = foreign(f"(as {name} {print_sort(term.sort)})", term.sort, *args)
        else:
            images[term] = with_args(term, args)
    return print_term(images[value])


def _element_declarations(shown: list[Term], model: Model, formulas: list[Term]) -> list[str]:
    """As z3 does, a model declares the elements of declared sorts."""
    if all(t.sort in _PLAIN_SORTS for t in postorder(shown + formulas)) and not model.sizes:
        return []
    from strsolve.session.universes import elements_to_declare

    elements = elements_to_declare(model, shown, formulas)
    return [f"  (declare-fun {term.text} () {print_sort(term.sort)})" for term in elements]


def _table_text(
    table: dict[tuple[Value, ...], Value], prefix: str, otherwise: Value, symbols: Symbols
) -> str:
    cases = []
    for arguments, result in table.items():
        tests = [
            f"(= {prefix}{i} {_unambiguous_text(v, symbols)})" for i, v in enumerate(arguments)
        ]
        test = tests[0] if len(tests) == 1 else list_text(["and", *tests])
        cases.append(f"(ite {test} {_unambiguous_text(result, symbols)} ")
    return "".join(cases) + _unambiguous_text(otherwise, symbols) + ")" * len(cases)


def objectives_text(objectives: list[Objective]) -> str:
    lines = [f" ({objective.name} {_optimum_text(objective)})" for objective in objectives]
    return "\n".join(["(objectives", *lines, ")"])


def _optimum_text(objective: Objective) -> str:
    low, high = "(* (- 1) oo)", "oo"
    if objective.outcome == "unbounded":
        return high if objective.maximise else low
    if objective.best is not None:
        best = value_text(objective.best)
        if objective.outcome == "approached":
            offset = "(* (- 1.0) epsilon)" if objective.maximise else "epsilon"
            return offset if best == "0.0" else f"(+ {best} {offset})"
        if "/" not in best:
            best = best.replace(".0", "")
        if objective.outcome == "optimal":
            return best
        low, high = (best, high) if objective.maximise else (low, best)
    return f"(interval {low} {high})"
