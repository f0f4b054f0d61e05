"""The part of z3's C API that we use. Loading it by ctypes is far quicker than `import z3`."""

from __future__ import annotations

import os
import sys
from ctypes import CDLL, c_bool, c_char_p, c_double, c_int, c_uint, c_void_p

from smtlib_frontend.hints import Any
from strsolve.base.budget import Unsupported

# Function: result and argument types, as p(ointer), i(nt), u(nsigned), b(ool), d(ouble), s(tring)
# and v(oid). All of them exist from z3 4.11.2 on.
PROTOTYPES = {
    "get_full_version": "s",
    "mk_config": "p",
    "del_config": "vp",
    "mk_context_rc": "pp",
    "del_context": "vp",
    "set_error_handler": "vpp",
    "get_error_code": "ip",
    "update_param_value": "vpss",
    "interrupt": "vp",
    "inc_ref": "vpp",
    "dec_ref": "vpp",
    "mk_bool_sort": "pp",
    "mk_int_sort": "pp",
    "mk_uninterpreted_sort": "ppp",
    "mk_int_symbol": "ppi",
    "mk_string_symbol": "pps",
    "mk_const": "pppp",
    "mk_func_decl": "pppupp",
    "mk_app": "pppup",
    "mk_numeral": "ppsp",
    "mk_true": "pp",
    "mk_false": "pp",
    "mk_not": "ppp",
    "mk_unary_minus": "ppp",
    "mk_ite": "ppppp",
    **dict.fromkeys(["mk_and", "mk_or", "mk_add", "mk_sub", "mk_mul", "mk_distinct"], "ppup"),
    **dict.fromkeys(["mk_eq", "mk_le", "mk_lt", "mk_ge", "mk_gt", "mk_div", "mk_mod"], "pppp"),
    **dict.fromkeys(["mk_xor", "mk_implies"], "pppp"),
    "mk_params": "pp",
    "params_inc_ref": "vpp",
    "params_dec_ref": "vpp",
    "params_set_uint": "vpppu",
    "params_set_symbol": "vpppp",
    "params_set_bool": "vpppb",
    "mk_simple_solver": "pp",
    "mk_solver": "pp",
    "solver_inc_ref": "vpp",
    "solver_dec_ref": "vpp",
    "solver_set_params": "vppp",
    "solver_assert": "vppp",
    "solver_push": "vpp",
    "solver_pop": "vppu",
    "solver_check_assumptions": "ippup",
    "solver_get_reason_unknown": "spp",
    "solver_get_model": "ppp",
    "solver_get_unsat_core": "ppp",
    "solver_get_statistics": "ppp",
    "stats_inc_ref": "vpp",
    "stats_dec_ref": "vpp",
    "stats_size": "upp",
    "stats_get_key": "sppu",
    "stats_is_uint": "bppu",
    "stats_get_uint_value": "uppu",
    "stats_get_double_value": "dppu",
    "ast_vector_inc_ref": "vpp",
    "ast_vector_dec_ref": "vpp",
    "ast_vector_size": "upp",
    "ast_vector_get": "pppu",
    "model_inc_ref": "vpp",
    "model_dec_ref": "vpp",
    "model_eval": "bpppbp",
    "get_bool_value": "ipp",
    "get_numeral_string": "spp",
    "get_error_msg": "spi",
    "mk_datatypes": "vpuppp",
    **dict.fromkeys(["get_app_decl", "get_decl_name", "get_sort"], "ppp"),
    **dict.fromkeys(["get_ast_kind", "get_sort_kind"], "ipp"),
    "get_app_num_args": "upp",
    "get_app_arg": "pppu",
    "get_symbol_string": "spp",
    # The methods of `Library`. Of these, a worker needs to know only whether they have a result.
    **dict.fromkeys(["declare", "raise_if_failed"], "v"),
    **dict.fromkeys(["mk_value", "pointer_of", "resources", "core", "nodes", "datatypes"], "p"),
    "refusal": "s",
}
_TYPES = dict(zip("piubdsv", [c_void_p, c_int, c_uint, c_bool, c_double, c_char_p, None]))
_FILE_NAME = {"darwin": "libz3.dylib", "win32": "libz3.dll"}.get(sys.platform, "libz3.so")
# Kinds of syntax tree, and of sort.
_NUMERAL, _APPLICATION = 0, 1
_INT_REAL_AND_BIT_VECTOR = (2, 3, 4)

# An expression's kind, its function and that one's name, its arguments, and its digits if any.
Node = tuple[int, int, str, list[int], str]


class Library:
    """`Library().mk_and` is `Z3_mk_and`. The methods join calls, to save trips to a worker."""

    budget: object = None  # Only a worker can be stopped at a deadline.

    def __init__(self) -> None:
        self._result: Any = pointers([0])
        paths = (os.path.join(folder, "z3", "lib", _FILE_NAME) for folder in sys.path)
        try:
            self._library = CDLL(next(filter(os.path.exists, paths), _FILE_NAME))
        except OSError as error:
            raise Unsupported(f"arithmetic needs the z3-solver package: {error}") from None

    def __getattr__(self, name: str) -> Any:
        function = getattr(self._library, "Z3_" + name)
        function.restype, *arguments = (_TYPES[code] for code in PROTOTYPES[name])
        function.argtypes = arguments
        setattr(self, name, function)
        return function

    def is_usable(self) -> bool:
        return True

    def declare(self, prototypes: dict[str, str]) -> None:
        declare(prototypes)

    def refusal(self, context: int) -> str:
        """Why a call gave no result."""
        message = self.get_error_msg(context, self.get_error_code(context)).decode()
        if "memory" in message:
            raise MemoryError
        return f"z3 refuses a term: {' '.join(message.split())}"

    def raise_if_failed(self, context: int) -> None:
        if self.get_error_code(context):
            raise MemoryError

    def pointer_of(self, made: int) -> int:
        """In place of the handle that a worker's `mk_` functions give."""
        return made

    def mk_value(self, context: int, model: int, expression: int) -> int:
        if not self.model_eval(context, model, expression, True, self._result):
            raise MemoryError
        value: int = self._result[0]
        return value

    def resources(self, context: int, solver: int) -> int:
        """z3's deterministic count of the work in a context; 0 if it gives none."""
        statistics, count = allocated(self.solver_get_statistics(context, solver)), 0
        self.stats_inc_ref(context, statistics)
        for index in range(self.stats_size(context, statistics) - 1, -1, -1):
            if self.stats_get_key(context, statistics, index) == b"rlimit count":
                # Past 32 bits z3 reports the count as a double.
                is_small = self.stats_is_uint(context, statistics, index)
                read = self.stats_get_uint_value if is_small else self.stats_get_double_value
                count = int(read(context, statistics, index))
                break
        self.stats_dec_ref(context, statistics)
        return count

    def core(self, context: int, solver: int, assumptions: Any) -> list[bool]:
        """For each assumption, whether it is in the unsat core."""
        vector = allocated(self.solver_get_unsat_core(context, solver))
        self.ast_vector_inc_ref(context, vector)
        size = self.ast_vector_size(context, vector)
        members = {self.ast_vector_get(context, vector, index) for index in range(size)}
        self.ast_vector_dec_ref(context, vector)
        return [assumption in members for assumption in assumptions[:]]

    def nodes(self, context: int, root: int, most: int) -> dict[int, Node]:
        """Of the root, which comes first, and of some below it that are outside a binder."""
        found: dict[int, Node] = {}
        pending = [root]
        while pending and len(found) < most:
            expression = pending.pop()
            if expression not in found:
                found[expression] = self._node(context, expression)
                pending += found[expression][3]
        return found

    def _node(self, context: int, expression: int) -> Node:
        kind = self.get_ast_kind(context, expression)
        if kind != _NUMERAL and kind != _APPLICATION:
            return kind, 0, "", [], ""
        if kind == _NUMERAL:
            sort = self.get_sort(context, expression)
            if self.get_sort_kind(context, sort) in _INT_REAL_AND_BIT_VECTOR:
                return kind, 0, "", [], self.get_numeral_string(context, expression).decode()
        function = self.get_app_decl(context, expression)
        name = self.get_symbol_string(context, self.get_decl_name(context, function)).decode()
        places = range(self.get_app_num_args(context, expression))
        return kind, function, name, [self.get_app_arg(context, expression, i) for i in places], ""

    def datatypes(self, context: int, names: Any, constructor_lists: Any) -> list[int]:
        sorts: Any = pointers([0] * len(names))
        self.mk_datatypes(context, len(names), names, sorts, constructor_lists)
        return list(sorts)


def allocated(pointer: int | None) -> int:
    if pointer is None:
        raise MemoryError
    return pointer


def declare(prototypes: dict[str, str]) -> None:
    """Makes further functions of the API available."""
    PROTOTYPES.update(prototypes)


def pointers(values: list[int]) -> object:
    return (c_void_p * len(values))(*values)
