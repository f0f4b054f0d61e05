"""pySMT's formulas to terms, and values back. Its simplifier and its printer are not used:
the one has Python's meaning of the string operators, and the other writes no escapes.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from pysmt import operators
from pysmt.exceptions import ConvertExpressionError, PysmtValueError
from pysmt.fnode import FNode

from smtlib_frontend import sorts, values
from smtlib_frontend.families import build
from smtlib_frontend.operators import BOOL, INT, MAX_CHAR, STRING
from smtlib_frontend.spelling import foreign_character, symbol_name
from smtlib_frontend.terms import (
    Term,
    application,
    boolean,
    bound_variable,
    integer,
    make,
    make_from,
    string,
    variable,
)
from smtlib_frontend.walk import substitute
from strsolve.base.model import Value, as_value
from strsolve.pysmt.nodes import IN_REGEX, REPLACE_ALL, language_in

_BIT_VECTOR_OPERATORS = (
    "not and or xor ult ule slt sle neg add sub mul udiv urem sdiv srem lshr ashr comp"
)
_OPERATORS: dict[int, str] = {
    **{getattr(operators, "BV_" + op.upper()): "bv" + op for op in _BIT_VECTOR_OPERATORS.split()},
    operators.BV_LSHL: "bvshl",
    operators.BV_CONCAT: "concat",
    operators.BV_TONATURAL: "bv2nat",
    operators.ARRAY_SELECT: "select",
    operators.ARRAY_STORE: "store",
    operators.TOREAL: "to_real",
    operators.AND: "and",
    operators.OR: "or",
    operators.NOT: "not",
    operators.IMPLIES: "=>",
    operators.IFF: "=",
    operators.EQUALS: "=",
    operators.ITE: "ite",
    operators.PLUS: "+",
    operators.MINUS: "-",
    operators.TIMES: "*",
    operators.LE: "<=",
    operators.LT: "<",
    operators.STR_LENGTH: "str.len",
    operators.STR_CONCAT: "str.++",
    operators.STR_CONTAINS: "str.contains",
    operators.STR_INDEXOF: "str.indexof",
    operators.STR_REPLACE: "str.replace",
    operators.STR_SUBSTR: "str.substr",
    operators.STR_PREFIXOF: "str.prefixof",
    operators.STR_SUFFIXOF: "str.suffixof",
    operators.STR_TO_INT: "str.to_int",
    operators.INT_TO_STR: "str.from_int",
    operators.STR_CHARAT: "str.at",
    REPLACE_ALL: "str.replace_all",
}
if hasattr(operators, "TOINT"):  # From pySMT 0.9.7.
    _OPERATORS[operators.TOINT] = "to_int"
_INDEXED: dict[int, tuple[str, Callable[[FNode], list[int]]]] = {
    operators.BV_EXTRACT: ("extract", lambda n: [n.bv_extract_end(), n.bv_extract_start()]),
    operators.BV_ROL: ("rotate_left", lambda node: [node.bv_rotation_step()]),
    operators.BV_ROR: ("rotate_right", lambda node: [node.bv_rotation_step()]),
    operators.BV_ZEXT: ("zero_extend", lambda node: [node.bv_extend_step()]),
    operators.BV_SEXT: ("sign_extend", lambda node: [node.bv_extend_step()]),
}


def to_term(root: FNode) -> Term:
    terms: dict[FNode, Term] = {}
    stack = [root]
    while stack:
        missing = [arg for arg in stack[-1].args() if arg not in terms]
        if missing:
            stack.extend(missing)
            continue
        node = stack.pop()
        if node not in terms:
            terms[node] = _convert(node, [terms[arg] for arg in node.args()])
    return terms[root]


def to_node(value: Value, sort: Any, manager: Any) -> FNode:
    """pySMT has no constants of a declared sort, so an element becomes a symbol."""
    value = as_value(value) if isinstance(value, Term) else value
    if isinstance(value, bool):
        return manager.Bool(value)
    if not isinstance(value, Term):
        return manager.Int(value) if isinstance(value, int) else manager.String(value)
    if sort.is_bv_type():
        return manager.BV(value.number, sort.width)
    if sort.is_array_type():
        otherwise, entries = values.array_parts(value)
        default = to_node(otherwise, sort.elem_type, manager)
        nodes = {
            to_node(index, sort.index_type, manager): to_node(item, sort.elem_type, manager)
            for index, item in entries.items()
        }
        if all(index.is_constant() for index in nodes):
            return manager.Array(sort.index_type, default, nodes)
        result = manager.Array(sort.index_type, default)
        for index, item in nodes.items():
            result = manager.Store(result, index, item)
        return result
    if not sort.is_real_type():
        return manager.Symbol(symbol_name(value.text), sort)
    pair = values.ratio(value)
    if pair is None:
        raise PysmtValueError(f"pySMT has no constant for the irrational number {value.text}")
    return manager.Real(Fraction(*pair))


def element_of(symbol: FNode) -> Term | None:
    """The element for which `to_node` gives this symbol, if there is one."""
    sort, number = symbol.symbol_type(), symbol.symbol_name().rpartition("!val!")[2]
    if sort.is_function_type() or not number.isdecimal():
        return None
    name = _sort(sort, symbol)
    if sorts.kind(name) != "declared":
        return None
    element = values.element(name, int(number))
    return element if symbol_name(element.text) == symbol.symbol_name() else None


def _convert(node: FNode, args: list[Term]) -> Term:
    kind = node.node_type()
    if kind in _OPERATORS:
        return build(_OPERATORS[kind], args)
    if kind in _INDEXED:
        return build(_INDEXED[kind][0], args, _INDEXED[kind][1](node))
    if kind == operators.DIV:
        return build("div" if args[0].sort == INT else "/", args)
    if kind == operators.POW:
        return build("^", [build("to_real", [arg]) for arg in args])
    if kind == operators.REAL_CONSTANT:
        number = node.constant_value()
        return values.real(int(number.numerator), int(number.denominator))
    if kind == operators.BV_CONSTANT:
        return values.bit_vector(int(node.constant_value()), node.bv_width())
    if kind == operators.ARRAY_VALUE:
        sort = sorts.array_sort(_sort(node.array_value_index_type(), node), args[0].sort)
        result = build("const", args[:1], sort=sort)
        for index, item in zip(args[1::2], args[2::2]):
            result = build("store", [result, index, item])
        return result
    if kind == IN_REGEX:
        return make("str.in_re", args[0], language_in(node))
    if kind == operators.INT_CONSTANT:
        return integer(int(node.constant_value()))
    if kind == operators.BOOL_CONSTANT:
        return boolean(node.constant_value())
    if kind == operators.STR_CONSTANT:
        return _string(node.constant_value())
    if kind == operators.SYMBOL:
        return variable(node.symbol_name(), _sort(node.symbol_type(), node))
    if kind == operators.FUNCTION:
        function = node.function_name()
        sort = _sort(function.symbol_type().return_type, node)
        # The prefix keeps a name with a bar apart from the solver's own functions.
        return application("pysmt " + function.symbol_name(), sort, args)
    if node.is_quantifier():
        named = [_convert(symbol, []) for symbol in node.quantifier_vars()]
        bound = {term: bound_variable(term.text, term.sort) for term in named}
        body = substitute(args[0], bound)
        return make_from("forall" if node.is_forall() else "exists", [*bound.values(), body])
    raise ConvertExpressionError(f"strsolve does not support {operators.op_to_str(kind)}", node)


def _sort(sort: Any, node: FNode) -> str:
    if sort.is_bool_type():
        return BOOL
    if sort.is_int_type():
        return INT
    if sort.is_string_type():
        return STRING
    if sort.is_real_type():
        return sorts.REAL
    if sort.is_bv_type():
        return sorts.bit_vector_sort(sort.width)
    args = [_sort(arg, node) for arg in sort.args or ()]
    if sort.is_array_type():
        return sorts.array_sort(*args)
    if not sort.is_function_type():
        return sorts.instantiate(sorts.declare_sort(sort.basename, len(args)), args)
    raise ConvertExpressionError(f"strsolve does not support the sort {sort}", node)


def _string(value: str) -> Term:
    foreign = foreign_character(value, MAX_CHAR)
    if foreign is not None:
        raise ValueError(f"U+{ord(foreign):X} is past U+2FFFF, SMT-LIB's last character")
    return string(value[:])
