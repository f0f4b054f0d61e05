"""z3's expressions as our terms. Each node crosses over once."""

from __future__ import annotations

from collections.abc import Callable
from ctypes import c_uint

import z3

from smtlib_frontend import datatypes, values
from smtlib_frontend.binders import quantify
from smtlib_frontend.decimal import from_decimal
from smtlib_frontend.errors import SortError
from smtlib_frontend.families import build
from smtlib_frontend.operators import INT
from smtlib_frontend.sorts import REAL
from smtlib_frontend.terms import (
    Term,
    application,
    boolean,
    bound_variable,
    integer,
    is_declared,
    make,
    string,
    variable,
)
from smtlib_frontend.walk import postorder
from strsolve.base.budget import Unsupported
from strsolve.z3.definitions import definitions_in, instantiated
from strsolve.z3.detection import StringDetector
from strsolve.z3.elements import element_number
from strsolve.z3.graph import AstNode, ast_nodes, expression
from strsolve.z3.sorts import SortReader, symbol_name

_Builder = Callable[[list[Term]], Term]

# What is remembered keeps z3's expressions alive, so it is dropped at this size.
_MOST_NODES = 300_000

# `z3.simplify` splits a partial operator into its defined and its unspecified part.
_WHOLE_OPERATORS = {"seq.nth_i": "seq.nth", "seq.nth_u": "seq.nth"} | {
    f"{name}_i": name for name in ("bvudiv", "bvsdiv", "bvurem", "bvsrem", "bvsmod")
}
# These are given their sort, as in `(as const (Array Int Int))`.
_QUALIFIED = (z3.Z3_OP_CONST_ARRAY, z3.Z3_OP_SEQ_EMPTY)


class ExpressionReader:
    def __init__(self, context: z3.Context, earlier: ExpressionReader | None) -> None:
        self.context = context
        self.sorts: SortReader = SortReader() if earlier is None else earlier.sorts
        self.detector = StringDetector(context, self.sorts.datatypes)
        self._terms: dict[int, Term] = {}
        self._builders: dict[int, _Builder] = {}
        self._functions: dict[str, z3.FuncDeclRef] = {}
        self._definitions: dict[str, Term] = {}
        self._roots: list[z3.ExprRef] = []

    def is_full(self) -> bool:
        return len(self._terms) + len(self.detector.without_strings) > _MOST_NODES

    def read(self, root: z3.ExprRef) -> Term:
        """Raises `Unsupported` for an operator or a sort that we lack."""
        if root.get_id() not in self._terms:
            self._roots.append(root)
            try:
                for node in ast_nodes(root, self._terms):
                    self._terms[node.id] = self._convert(node)
            except SortError as error:
                raise Unsupported(str(error)) from None
        return self._terms[root.get_id()]

    def symbols(self, root: Term) -> tuple[dict[str, z3.FuncDeclRef], dict[str, Term]]:
        """What a term that was read depends on, by name: the constants and functions that a
        model must interpret, and the definitions of the recursive functions."""
        free: dict[str, z3.FuncDeclRef] = {}
        definitions: dict[str, Term] = {}
        pending = [root]
        while pending:
            for term in postorder([pending.pop()]):
                if is_declared(term):
                    function = self._functions[term.text]
                    if function.kind() != z3.Z3_OP_RECURSIVE:
                        free[term.text] = function
                    elif term.text not in definitions:
                        definitions[term.text] = self._definition(function)
                        pending.append(definitions[term.text])
        return free, definitions

    def _definition(self, function: z3.FuncDeclRef) -> Term:
        name = symbol_name(function)
        if name not in self._definitions:
            found = definitions_in(self.context).get(function.get_id())
            if found is None:
                raise Unsupported(f"{function.name()} needs strsolve.z3's RecAddDefinition")
            # The program may use the parameters' constants elsewhere too.
            constants = [z3.FreshConst(parameter.sort()) for parameter in found.parameters]
            body = z3.substitute(found.body, *zip(found.parameters, constants))
            call = application(name, self.sorts.read(function.range()), self._bind(constants))
            self._definitions[name] = make("define-rec", call, self.read(body))
        return self._definitions[name]

    def _bind(self, constants: list[z3.ExprRef]) -> list[Term]:
        self._roots += constants
        for constant in constants:
            hint = constant.decl().name()
            self._terms[constant.get_id()] = bound_variable(hint, self.sorts.read(constant.sort()))
        return [self._terms[constant.get_id()] for constant in constants]

    def _convert(self, node: AstNode) -> Term:
        if node.declaration is None:
            return self._quantifier(expression(node.pointer, self.context))
        number = z3.Z3_get_func_decl_id(self.context.ref(), node.declaration)
        if number not in self._builders:
            self._builders[number] = self._builder(expression(node.pointer, self.context))
        return self._builders[number]([self._terms[argument] for argument in node.arguments])

    def _quantifier(self, binder: z3.ExprRef) -> Term:
        if not z3.is_quantifier(binder) or binder.is_lambda():
            raise Unsupported("lambdas and loose variables are not supported")
        triggers = [binder.pattern(index).children() for index in range(binder.num_patterns())]
        parts = [binder.body(), *[part for trigger in triggers for part in trigger]]
        constants, parts = instantiated(binder, parts)
        variables = self._bind(constants)
        terms = iter([self.read(part) for part in parts])
        body = next(terms)
        patterns = [[next(terms) for _ in trigger] for trigger in triggers]
        return quantify("forall" if binder.is_forall() else "exists", variables, body, patterns)

    def _builder(self, example: z3.ExprRef) -> _Builder:
        """How to apply the function at the top of `example`."""
        function = example.decl()
        kind, sort = function.kind(), self.sorts.read(function.range())
        literal = _literal(example, sort)
        if literal is not None:
            return lambda args: literal
        name = symbol_name(function)
        if kind in (z3.Z3_OP_UNINTERPRETED, z3.Z3_OP_RECURSIVE):
            self._functions[name] = function
            if kind == z3.Z3_OP_UNINTERPRETED and function.arity() == 0:
                return lambda args: variable(name, sort)
            return lambda args: application(name, sort, args)
        if kind == z3.Z3_OP_DT_CONSTRUCTOR:
            return lambda args: datatypes.construct(sort, name, args)
        if kind == z3.Z3_OP_DT_ACCESSOR:
            return lambda args: datatypes.select(name, args[0])
        if kind == z3.Z3_OP_DT_IS or kind == z3.Z3_OP_DT_RECOGNISER:
            tested = symbol_name(function.params()[0])
            return lambda args: datatypes.is_constructor(tested, args[0])
        if kind == z3.Z3_OP_DISTINCT and function.arity() == 1:
            return lambda args: boolean(True)
        return _operator(function, sort)


def reader_of(context: z3.Context) -> ExpressionReader:
    """The one that all solvers and models of the context share."""
    reader: ExpressionReader | None = vars(context).get("_reader")
    if reader is None or reader.is_full():
        reader = vars(context)["_reader"] = ExpressionReader(context, reader)
    return reader


def forget_redeclared(context: z3.Context) -> None:
    """Start afresh if a datatype is no longer what it was. Too slow for each `reader_of`."""
    if reader_of(context).sorts.datatypes.have_changed():
        vars(context)["_reader"] = ExpressionReader(context, None)


def _literal(example: z3.ExprRef, sort: str) -> Term | None:
    if z3.is_true(example) or z3.is_false(example):
        return boolean(z3.is_true(example))
    if z3.is_int_value(example):
        return integer(from_decimal(example.as_string()))
    if z3.is_rational_value(example):
        above, below = example.numerator().as_string(), example.denominator().as_string()
        return values.real(from_decimal(above), from_decimal(below))
    if z3.is_bv_value(example):
        return values.bit_vector(from_decimal(example.as_string()), example.size())
    if z3.is_fp_value(example) and not example.isNaN():
        bits = z3.simplify(z3.fpToIEEEBV(example, example.ctx))
        return values.floating_point(from_decimal(bits.as_string()), sort)
    if z3.is_string_value(example):
        context, pointer = example.ctx_ref(), example.as_ast()
        codes = (c_uint * z3.Z3_get_string_length(context, pointer))()
        z3.Z3_get_string_contents(context, pointer, len(codes), codes)
        return string("".join(map(chr, codes)))
    number = element_number(example)
    return None if number is None else values.element(sort, number)


def _operator(function: z3.FuncDeclRef, sort: str) -> _Builder:
    """z3 names its operators as SMT-LIB does, so the front end knows them."""
    name = _WHOLE_OPERATORS.get(function.name(), function.name())
    qualifier = sort if function.kind() in _QUALIFIED else None
    indices = () if qualifier else _indices(function)

    def apply(args: list[Term]) -> Term:
        term = build(name, args, indices, qualifier)
        if term.sort == INT and sort == REAL:  # A power of integers, in some versions of z3.
            return build("to_real", [term])
        if term.sort != sort:
            raise Unsupported(f"{name} is not supported with these sorts")
        return term

    return apply


def _indices(function: z3.FuncDeclRef) -> tuple[int, ...]:
    if function.kind() == z3.Z3_OP_FPA_NAN:
        return function.range().ebits(), function.range().sbits()
    parameters = function.params()
    if not all(isinstance(p, int | str) and str(p).lstrip("-").isdigit() for p in parameters):
        raise Unsupported(f"{function.name()} is not supported")
    return tuple(map(int, parameters))
