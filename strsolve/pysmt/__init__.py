"""strsolve as an in-process solver for pySMT. The names of `__all__` are public."""

from __future__ import annotations

from pysmt.environment import Environment, get_env

from strsolve.pysmt.nodes import StrInRegex, StrReplaceAll, teach
from strsolve.pysmt.solver import LOGIC, StrsolveSolver

__all__ = ["LOGIC", "StrInRegex", "StrReplaceAll", "register"]

_NAME = "strsolve"


def register(environment: Environment | None = None) -> None:
    """Make `Solver(name="strsolve")` work in `environment`, by default the current one."""
    environment = environment or get_env()
    teach(environment)
    factory = environment.factory
    # pySMT has a public way to add only solvers that run in another process.
    factory._all_solvers[_NAME] = factory._all_unsat_core_solvers[_NAME] = StrsolveSolver
    if hasattr(factory, "preferences"):  # From 0.9.7, a list for each kind of solver.
        for kind in ("Solver", "Solver supporting Unsat Cores"):
            if _NAME not in factory.preferences[kind]:
                factory.set_preference_list(kind, [*factory.preferences[kind], _NAME])
    elif _NAME not in factory.solver_preference_list:
        factory.set_solver_preference_list([*factory.solver_preference_list, _NAME])
