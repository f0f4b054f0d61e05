"""Generators of formulas. Each module here is a kind, with `generate(rng: Random) -> str`.

That returns declarations and assertions in SMT-LIB, with no other command. The comment
`; planted` as the first line says that they are satisfiable.
"""

from __future__ import annotations

import importlib
import pkgutil
from random import Random


def kind_names() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(__path__))


def generate(kind: str, seed: int) -> str:
    script: str = importlib.import_module(f"{__name__}.{kind}").generate(Random(f"{kind} {seed}"))
    return script
