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
    "algebra",
    "arith",
    "automata",
    "checker",
    "interpreter",
    "linear",
    "procedures",
    "regex",
    "rewrite",
    "procedures.chains",
    "procedures.equations",
    "procedures.local_search",
    "procedures.propagation",
    "rewrite.rules",
]


def enter_empty_packages() -> None:
    for path in EMPTY_PACKAGES:
        name = "strsolve." + path
        if name not in sys.modules:
            parent_name, _, last = name.rpartition(".")
            parent, package = sys.modules[parent_name], type(sys)(name)
            spec = ModuleSpec(name, None, is_package=True)
            spec.submodule_search_locations = [os.path.join(parent.__path__[0], last)]
            vars(package).update(
                __spec__=spec, __package__=name, __path__=spec.submodule_search_locations
            )
            sys.modules[name] = package
            setattr(parent, last, package)
