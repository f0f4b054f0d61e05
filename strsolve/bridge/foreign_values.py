"""The values in z3's models, as ours."""

from __future__ import annotations

from smtlib_frontend.decimal import from_decimal
from smtlib_frontend.hints import TYPE_CHECKING, Any, Callable, Final
from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.sorts import REAL, ROUNDING_MODE, Constructor, arguments, indices, kind
from smtlib_frontend.terms import FALSE, TRUE, Term, foreign, integer, operation
from smtlib_frontend.values import ROUNDING_MODES, array, bit_vector, element, floating_point, real
from strsolve.base.budget import Unsupported
from strsolve.base.model import Value, as_term, as_value
from strsolve.bridge.library import Node, declare, pointers

if TYPE_CHECKING:
    from typing import Protocol

    class Session(Protocol):
        """What the other theories need of the `Z3Session` that owns them."""

        z3: Any
        context: int
        version: list[int]

        def sort(self, sort: str) -> int: ...
        def keep(self, expression: int | None) -> int: ...


# Kinds of syntax tree.
_BOUND_VARIABLE: Final = 2
_LAMBDA: Final = 3

_MOST_NODES_AT_ONCE: Final = 256

_MODES: Final = {mode.text: mode for mode in ROUNDING_MODES.values()}
_ATOMIC: Final = frozenset([REAL, ROUNDING_MODE, "BitVec", "FloatingPoint", "declared"])

declare(
    {
        "get_quantifier_body": "ppp",
        **dict.fromkeys(["get_as_array_func_decl", "func_interp_get_else"], "ppp"),
        **dict.fromkeys(["func_entry_get_value", "simplify", "mk_fpa_to_ieee_bv"], "ppp"),
        **dict.fromkeys(["func_interp_get_entry", "func_entry_get_arg"], "pppu"),
        "func_interp_get_num_entries": "upp",
        **dict.fromkeys(["is_algebraic_number", "is_as_array"], "bpp"),
        **dict.fromkeys(["func_interp_inc_ref", "func_interp_dec_ref"], "vpp"),
        **dict.fromkeys(["func_entry_inc_ref", "func_entry_dec_ref"], "vpp"),
        "ast_to_string": "spp",
        **dict.fromkeys(["model_get_func_interp", "mk_select"], "pppp"),
        "fpa_is_numeral_nan": "bpp",
        "substitute": "pppupp",
    }
)


class ValueReader:
    """Of one model, whose values share parts, so each part is read once.

    `hold` keeps an expression for as long as the reader is used. `part` reads a value of a sort
    that is not z3's, if there is any.
    """

    def __init__(
        self,
        session: Session,
        constructors: dict[int, Constructor],
        model: int,
        hold: Callable[[int], int],
        part: Callable[[int, str], Value] | None,
    ) -> None:
        self._z3: Any = session.z3
        self._context = session.context
        self._constructors = constructors
        self._model = model
        self._keep = hold
        self._part = part
        self._nodes: dict[int, Node] = {}
        self._values: dict[tuple[int, str], Term] = {}
        self._nodes_at_once = 2

    def read(self, root: int, sort: str) -> Value:
        """Of a value that is held. Without recursion, since a list may be long."""
        values = self._values
        opened: dict[tuple[int, str], list[tuple[int, str]]] = {}
        stack = [(root, sort)]
        self._nodes_at_once = 2
        while stack:
            item = stack.pop()
            which = kind(item[1])
            if item in values:
                continue
            if which in _ATOMIC:
                values[item] = self._atom(*item)
            elif which != "datatype" and which != "Array":
                values[item] = self._plain(*item) or self._other(*item)
            elif item in opened:
                values[item] = self._compound(*item, [values[inner] for inner in opened[item]])
            else:
                opened[item] = self._parts(*item)
                stack += [item, *opened[item]]
        return as_value(values[root, sort])

    def evaluated(self, expression: int) -> int:
        """A value that is held."""
        value = self._hold(self._z3.mk_value(self._context, self._model, expression))
        return int(self._z3.pointer_of(value))

    def element_number(self, expression: int) -> int:
        _, mark, number = self._name(expression).rpartition("!val!")
        if not mark:
            raise self._unreadable(expression)
        return int(number)

    def _plain(self, expression: int, sort: str) -> Term | None:
        """A Boolean or an integer."""
        if sort == BOOL:
            return {"true": TRUE, "false": FALSE}.get(self._name(expression))
        digits = self._node(expression)[4] if sort == INT else ""
        return integer(from_decimal(digits)) if digits else None

    def _other(self, expression: int, sort: str) -> Term:
        if self._part is None:
            raise self._unreadable(expression)
        return as_term(self._part(expression, sort))

    def _atom(self, expression: int, sort: str) -> Term:
        z3, context, which = self._z3, self._context, kind(sort)
        if which == "declared":
            return element(sort, self.element_number(expression))
        if which == ROUNDING_MODE:
            return _MODES.get(self._name(expression)) or _MODES[self._constructor(expression).name]
        if which == "FloatingPoint":
            number = self._hold(z3.simplify(context, expression))
            if z3.fpa_is_numeral_nan(context, number):
                return floating_point((1 << sum(indices(sort))) - 1, sort)
            bits = self._hold(z3.mk_fpa_to_ieee_bv(context, number))
            return floating_point(self._ratio(self._hold(z3.simplify(context, bits)))[0], sort)
        if which == "BitVec":
            return bit_vector(self._ratio(expression)[0], indices(sort)[0])
        if not self._node(expression)[4] and z3.is_algebraic_number(context, expression):
            return foreign(self._text(expression), REAL)
        return real(*self._ratio(expression))

    def _ratio(self, expression: int) -> list[int]:
        text = self._node(expression)[4]
        if not text:
            raise self._unreadable(expression)
        return [from_decimal(digits) for digits in text.split("/")]

    def _compound(self, expression: int, sort: str, parts: list[Term]) -> Term:
        if kind(sort) == "Array":
            return array(sort, parts[0], dict(zip(parts[1::2], parts[2::2])))
        return operation("constructor", sort, parts, self._constructor(expression).name)

    def _parts(self, expression: int, sort: str) -> list[tuple[int, str]]:
        """The fields; or an array's default, then indices and elements, the last that counts."""
        if kind(sort) == "datatype":
            fields = self._constructor(expression).fields
            return [(arg, field) for arg, (_, field) in zip(self._args(expression), fields)]
        z3, context = self._z3, self._context
        index_sort, element_sort = arguments(sort)
        stored: list[int] = []
        while self._name(expression) == "store":
            expression, index, item = self._args(expression)
            stored += [item, index]
        if self._name(expression) == "const":
            parts = self._args(expression)
        elif self._node(expression)[0] == _LAMBDA:
            parts = self._lambda(expression, index_sort)
        elif z3.is_as_array(context, expression):
            parts = [self.evaluated(e) for e in self._table(expression)]
        else:
            raise self._unreadable(expression)
        parts += stored[::-1]
        return [(part, index_sort if i % 2 else element_sort) for i, part in enumerate(parts)]

    def _lambda(self, function: int, index_sort: str) -> list[int]:
        """Of a function that only compares its argument with values."""
        z3, context = self._z3, self._context
        body = self._hold(z3.get_quantifier_body(context, function))
        false = self._hold(z3.mk_false(context))
        if index_sort == BOOL:
            places = [false, self._hold(z3.mk_true(context))]
            general = z3.mk_select(context, function, false)
        else:
            tests = self._comparisons(body)
            places = list(tests.values())
            falses = pointers([false] * len(tests))
            general = z3.substitute(context, body, len(tests), pointers(list(tests)), falses)
        parts = [self._hold(general)]
        for place in places:
            parts += [place, self._hold(z3.mk_select(context, function, place))]
        return [self.evaluated(part) for part in parts]

    def _comparisons(self, body: int) -> dict[int, int]:
        """The equations that have the bound variable on one side, and their other sides."""
        found, seen, pending = {}, {body}, [body]
        while pending:
            expression = pending.pop()
            args = self._args(expression)
            others = [arg for arg in args if self._node(arg)[0] != _BOUND_VARIABLE]
            if len(others) == 1 and self._name(expression) == "=":
                found[expression] = others[0]
            pending += [arg for arg in others if arg not in seen]
            seen.update(others)
        return found

    def _table(self, expression: int) -> list[int]:
        z3, context = self._z3, self._context
        function = z3.get_as_array_func_decl(context, expression)
        table = z3.model_get_func_interp(context, self._model, function)
        if table is None:
            raise self._unreadable(expression)
        z3.func_interp_inc_ref(context, table)
        parts = [self._hold(z3.func_interp_get_else(context, table))]
        for place in range(z3.func_interp_get_num_entries(context, table))[::-1]:
            entry = z3.func_interp_get_entry(context, table, place)
            z3.func_entry_inc_ref(context, entry)
            parts.append(self._hold(z3.func_entry_get_arg(context, entry, 0)))
            parts.append(self._hold(z3.func_entry_get_value(context, entry)))
            z3.func_entry_dec_ref(context, entry)
        z3.func_interp_dec_ref(context, table)
        return parts

    def _constructor(self, expression: int) -> Constructor:
        found = self._constructors.get(self._node(expression)[1])
        if found is None:
            raise self._unreadable(expression)
        return found

    def _node(self, expression: int) -> Node:
        if expression not in self._nodes:
            # Few trips to a worker for a large value, and few nodes again of one that is known.
            self._nodes_at_once = min(2 * self._nodes_at_once, _MOST_NODES_AT_ONCE)
            nodes = self._z3.nodes(self._context, expression, self._nodes_at_once)
            self._nodes.update(nodes)
            self._nodes[expression] = next(iter(nodes.values()))  # It may be a handle.
        return self._nodes[expression]

    def _args(self, expression: int) -> list[int]:
        return list(self._node(expression)[3])

    def _name(self, expression: int) -> str:
        return self._node(expression)[2]

    def _hold(self, expression: int | None) -> int:
        if expression is None:
            raise Unsupported("z3's model lacks a value")
        return self._keep(expression)

    def _text(self, expression: int) -> str:
        return " ".join(self._z3.ast_to_string(self._context, expression).decode().split())

    def _unreadable(self, expression: int) -> Unsupported:
        return Unsupported(f"z3 gives no value for {self._text(expression)[:80]}")
