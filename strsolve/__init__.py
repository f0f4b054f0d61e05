"""An SMT-LIB string solver built on symbolic automata.

The names of `__all__` are the public API. Each is imported when it is first used, so that the
`strsolve` command pays for none of them.
"""

from strsolve.version import VERSION

TYPE_CHECKING = False
if TYPE_CHECKING:
    from strsolve.api.certificates import Certificate, NoCertificateError
    from strsolve.api.expressions import (
        Bool,
        Int,
        String,
        StringList,
        all_of,
        any_of,
        distinct,
        if_else,
    )
    from strsolve.api.formatting import FormattedTermWarning
    from strsolve.api.results import Model, Result, UndecidedError
    from strsolve.api.scripts import ScriptError, certify, run, solve
    from strsolve.api.solver import Solver
    from strsolve.pattern import Regex, Verdict

__version__ = VERSION

__all__ = [
    "Bool",
    "Certificate",
    "FormattedTermWarning",
    "Int",
    "Model",
    "NoCertificateError",
    "Regex",
    "Result",
    "ScriptError",
    "Solver",
    "String",
    "StringList",
    "UndecidedError",
    "Verdict",
    "all_of",
    "any_of",
    "certify",
    "distinct",
    "if_else",
    "run",
    "solve",
]

_HOMES = {
    "api.certificates": ("Certificate", "NoCertificateError"),
    "api.expressions": (
        "Bool",
        "Int",
        "String",
        "StringList",
        "all_of",
        "any_of",
        "distinct",
        "if_else",
    ),
    "api.formatting": ("FormattedTermWarning",),
    "api.results": ("Model", "Result", "UndecidedError"),
    "api.scripts": ("ScriptError", "certify", "run", "solve"),
    "api.solver": ("Solver",),
    "pattern": ("Regex", "Verdict"),
}


def __getattr__(name: str) -> object:
    from importlib import import_module

    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"strsolve.{module}"), name)
    if name in ("pysmt", "re", "z3"):
        return import_module(f"strsolve.{name}")
    raise AttributeError(f"module 'strsolve' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
