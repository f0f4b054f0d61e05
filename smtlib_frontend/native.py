"""mypyc's class decorator, without the cost of importing `typing`. Never compiled."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mypy_extensions import mypyc_attr
else:

    def mypyc_attr(**options):
        return lambda cls: cls


__all__ = ["mypyc_attr"]
