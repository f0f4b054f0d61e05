"""Our values as z3's."""

from __future__ import annotations

import z3

from smtlib_frontend import values
from smtlib_frontend.decimal import to_decimal
from smtlib_frontend.printer import print_term
from smtlib_frontend.symbols import Function
from smtlib_frontend.terms import TRUE, Term, variable
from strsolve.base.model import Value, as_term
from strsolve.z3.definitions import parse_smt2_string
from strsolve.z3.elements import z3_element
from strsolve.z3.sorts import symbol_name


def z3_value(value: Value, sort: z3.SortRef) -> z3.ExprRef:
    term, context, kind = as_term(value), sort.ctx, sort.kind()
    if term.op == "string":
        # `StringVal` would decode an escape that the text only happens to spell.
        return z3.StringVal(term.text.replace("\\", "\\u{5c}"), context)
    if kind == z3.Z3_BOOL_SORT:
        return z3.BoolVal(term is TRUE, context)
    if kind == z3.Z3_INT_SORT:
        return z3.IntVal(to_decimal(term.number), context)
    if kind == z3.Z3_BV_SORT:
        return z3.BitVecVal(to_decimal(term.number), sort.size(), context)
    if kind == z3.Z3_UNINTERPRETED_SORT:
        return z3_element(sort, term.number)
    if kind == z3.Z3_DATATYPE_SORT:
        return _datatype_value(term, sort)
    if kind == z3.Z3_SEQ_SORT:
        units = [z3.Unit(z3_value(element, sort.basis())) for element in values.elements(term)]
        return z3.Concat(*units) if len(units) > 1 else units[0] if units else z3.Empty(sort)
    if kind == z3.Z3_ARRAY_SORT:
        default, entries = values.array_parts(term)
        array = z3.K(sort.domain(), z3_value(default, sort.range()))
        for index, element in entries.items():
            array = z3.Store(array, z3_value(index, sort.domain()), z3_value(element, sort.range()))
        return array
    # The values of the other sorts name nothing of the program's, and print as z3 reads them.
    parsed = _reparsed(term, {}, context)
    return parsed if kind == z3.Z3_RE_SORT else z3.simplify(parsed)


def z3_body(definition: Function, function: z3.FuncDeclRef) -> z3.ExprRef | None:
    """A function's value over z3's numbered variables. None if z3 has no words for it."""
    if values.is_value(definition.body):
        return z3_value(definition.body, function.range())
    constants = {f"x{i}": z3.FreshConst(function.domain(i)) for i in range(function.arity())}
    named = [variable(name, sort) for name, sort in zip(constants, definition.sorts)]
    try:
        body = _reparsed(definition.expand(named), constants, function.ctx)
    except z3.Z3Exception:
        return None
    numbered = [(each, z3.Var(i, each.sort())) for i, each in enumerate(constants.values())]
    return z3.substitute(body, *numbered)


def _reparsed(term: Term, constants: dict[str, z3.ExprRef], context: z3.Context) -> z3.ExprRef:
    text = print_term(term)
    script = f"(assert (= {text} {text}))"
    return parse_smt2_string(script, decls=constants, ctx=context)[0].arg(0)


def _datatype_value(term: Term, sort: z3.SortRef) -> z3.ExprRef:
    constructors = map(sort.constructor, range(sort.num_constructors()))
    constructor = next(each for each in constructors if symbol_name(each) == term.text)
    return constructor(*[z3_value(arg, constructor.domain(i)) for i, arg in enumerate(term.args)])
