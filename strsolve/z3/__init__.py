"""z3py with strsolve's solvers: `from strsolve.z3 import *` in place of `from z3 import *`.

z3py builds the terms. Its names are public here too, and so is `install`.
"""

from __future__ import annotations

import z3 as _z3py

from strsolve.z3.c_api import redirect_c_functions
from strsolve.z3.definitions import RecAddDefinition, parse_smt2_file, parse_smt2_string
from strsolve.z3.optimize import Optimize
from strsolve.z3.solver import SimpleSolver, Solver, SolverFor, prove, solve

_OURS = {
    "Optimize": Optimize,
    "RecAddDefinition": RecAddDefinition,
    "SimpleSolver": SimpleSolver,
    "Solver": Solver,
    "SolverFor": SolverFor,
    "parse_smt2_file": parse_smt2_file,
    "parse_smt2_string": parse_smt2_string,
    "prove": prove,
    "solve": solve,
}
_EXPORTED = {name: value for name, value in vars(_z3py).items() if name[0] != "_"} | _OURS

globals().update(_EXPORTED)
__all__ = list(_EXPORTED)
redirect_c_functions()


def install() -> None:
    """Give the `z3` package our solvers, for libraries that import it themselves.

    Call it first: a module that has run `from z3 import Solver` keeps z3's.
    """
    for module in (_z3py, _z3py.z3, _z3py.z3util):
        vars(module).update(_OURS)
