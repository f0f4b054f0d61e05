"""Entering the solver's packages without reading their initialisers, which are only docstrings.

Finding and loading each takes 0.2 ms, and together they are a tenth of an easy run.
"""

from __future__ import annotations

import os
import sys
from importlib.machinery import ModuleSpec

from smtlib_frontend.hints import Final

# Each comes after its parent.
EMPTY_PACKAGES: Final = [
    "intervals",
    "strsolve.base",
    "strsolve.base.linear",
    "strsolve.bridge",
    "strsolve.languages",
    "strsolve.languages.algebra",
    "strsolve.languages.automata",
    "strsolve.languages.regex",
    "strsolve.session",
    "strsolve.solver",
    "strsolve.solver.dialogue",
    "strsolve.solver.operators",
    "strsolve.solver.procedures",
    "strsolve.solver.procedures.chains",
    "strsolve.solver.procedures.equations",
    "strsolve.solver.procedures.local_search",
    "strsolve.solver.procedures.propagation",
    "strsolve.solver.rewrite",
    "strsolve.solver.rewrite.rules",
    "strsolve.verify",
    "strsolve.verify.evaluator",
]


def enter_empty_packages() -> None:
    root = os.path.dirname(sys.modules["strsolve"].__path__[0])
    for name in EMPTY_PACKAGES:
        if name not in sys.modules:
            package, spec = type(sys)(name), ModuleSpec(name, None, is_package=True)
            spec.submodule_search_locations = [os.path.join(root, *name.split("."))]
            vars(package).update(
                __spec__=spec, __package__=name, __path__=spec.submodule_search_locations
            )
            sys.modules[name] = package
            parent, _, last = name.rpartition(".")
            if parent:
                setattr(sys.modules[parent], last, package)
