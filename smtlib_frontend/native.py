"""What compiled modules need from one that is never compiled."""

# mypyc's class decorator, without the cost of importing `typing`.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from mypy_extensions import mypyc_attr
else:

    def mypyc_attr(**options):
        return lambda cls: cls


def let_others_run() -> None:
    """Signal handlers and other threads run only while bytecode does, as it does here."""


__all__ = ["let_others_run", "mypyc_attr"]
