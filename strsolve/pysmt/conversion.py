"""pySMT's formulas to terms, and values back. Its simplifier and its printer are not used:
the one has Python's meaning of the string operators, and the other writes no escapes.
"""

from __future__ import annotations

from typing import Any

from pysmt import operators
from pysmt.exceptions import ConvertExpressionError
from pysmt.fnode import FNode

from smtlib_frontend.apply import apply_operator
from smtlib_frontend.operators import BOOL, INT, STRING, Op
from smtlib_frontend.terms import Term, application, fresh, integer, make, make_from, variable
from smtlib_frontend.walk import substitute
from strsolve.api.expressions import term_of
from strsolve.model import Value
from strsolve.pysmt.nodes import IN_REGEX, REPLACE_ALL, language_in

_OPERATORS: dict[int, Op] = {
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
    operators.DIV: "div",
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


def to_node(value: Value, manager: Any) -> FNode:
    if isinstance(value, bool):
        return manager.Bool(value)
    return manager.Int(value) if isinstance(value, int) else manager.String(value)


def _convert(node: FNode, args: list[Term]) -> Term:
    kind = node.node_type()
    if kind in _OPERATORS:
        return apply_operator(_OPERATORS[kind], args)
    if kind == IN_REGEX:
        return make("str.in_re", args[0], language_in(node))
    if kind == operators.INT_CONSTANT:
        return integer(int(node.constant_value()))
    if kind in (operators.BOOL_CONSTANT, operators.STR_CONSTANT):
        return term_of(node.constant_value())
    if kind == operators.SYMBOL:
        return variable(node.symbol_name(), _sort(node.symbol_type(), node))
    if kind == operators.FUNCTION:
        function = node.function_name()
        sort = _sort(function.symbol_type().return_type, node)
        # The prefix keeps a name with a bar apart from the solver's own functions.
        return application("pysmt " + function.symbol_name(), sort, args)
    if node.is_quantifier():
        named = [_convert(symbol, []) for symbol in node.quantifier_vars()]
        bound = {term: fresh(term.text, term.sort) for term in named}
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
    raise ConvertExpressionError(f"strsolve does not support the sort {sort}", node)
