"""An SMT-LIB string solver built on symbolic automata.

The names of `__all__` are the public API. Each is imported when it is first used, so that the
`strsolve` command pays for none of them.
"""

import sys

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


def __getattr__(name: str) -> object:
    home: object
    if name in ("Certificate", "NoCertificateError"):
        from strsolve.api import certificates as home
    elif name in ("Bool", "Int", "String", "StringList", "all_of", "any_of", "distinct", "if_else"):
        from strsolve.api import expressions as home
    elif name == "FormattedTermWarning":
        from strsolve.api import formatting as home
    elif name in ("Model", "Result", "UndecidedError"):
        from strsolve.api import results as home
    elif name in ("ScriptError", "certify", "run", "solve"):
        from strsolve.api import scripts as home
    elif name == "Solver":
        from strsolve.api import solver as home
    elif name in ("Regex", "Verdict"):
        from strsolve import pattern as home
    else:
        return _submodule(name)
    return getattr(home, name)


def _submodule(name: str) -> object:
    if name == "pysmt":
        import strsolve.pysmt
    elif name == "re":
        import strsolve.re
    elif name == "z3":
        import strsolve.z3  # noqa: F401
    else:
        raise AttributeError(f"module 'strsolve' has no attribute '{name}'")
    # While its import is under way it is no attribute yet, and asking would come back here.
    return sys.modules[f"strsolve.{name}"]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
