"""The part of z3's C API that we use. Loading it by ctypes is far quicker than `import z3`."""

from __future__ import annotations

import os
import sys
from ctypes import CDLL, c_bool, c_char_p, c_double, c_int, c_uint, c_void_p

from smtlib_frontend.hints import Any
from strsolve.budget import Unsupported

# Function: result and argument types, as p(ointer), i(nt), u(nsigned), b(ool), d(ouble), s(tring)
# and v(oid). All of them exist from z3 4.11.2 on.
_PROTOTYPES = {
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
}
_TYPES = dict(zip("piubdsv", [c_void_p, c_int, c_uint, c_bool, c_double, c_char_p, None]))
_FILE_NAME = {"darwin": "libz3.dylib", "win32": "libz3.dll"}.get(sys.platform, "libz3.so")


class Library:
    """`Library().mk_and` is `Z3_mk_and`."""

    def __init__(self) -> None:
        paths = (os.path.join(folder, "z3", "lib", _FILE_NAME) for folder in sys.path)
        try:
            self._library = CDLL(next(filter(os.path.exists, paths), _FILE_NAME))
        except OSError as error:
            raise Unsupported(f"arithmetic needs the z3-solver package: {error}") from None

    def __getattr__(self, name: str) -> Any:
        function = getattr(self._library, "Z3_" + name)
        function.restype, *arguments = (_TYPES[code] for code in _PROTOTYPES[name])
        function.argtypes = arguments
        setattr(self, name, function)
        return function


def declare(prototypes: dict[str, str]) -> None:
    """Makes further functions of the API available."""
    _PROTOTYPES.update(prototypes)


def pointers(values: list[int]) -> object:
    return (c_void_p * len(values))(*values)
