"""Why the evaluator may find no value."""

from __future__ import annotations

from strsolve.base.budget import Unsupported


class Undecided(Unsupported):
    """A method has not found whether a quantifier holds."""
