"""What compiled modules need from one that is never compiled."""

from smtlib_frontend.hints import Any

_modules: dict[str, Any] = {}


def let_others_run() -> None:
    """Signal handlers and other threads run only while bytecode does, as it does here."""


def load(module: str) -> Any:
    """The module with this dotted name, imported now if it has not been."""
    if module not in _modules:
        _modules[module] = __import__(module, fromlist=["_"])
    return _modules[module]
