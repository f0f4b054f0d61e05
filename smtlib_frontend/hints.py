"""The names that annotations need, without the start-up cost of importing `typing`.

Type checkers and mypyc see the real ones. This module is never compiled.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
    from typing import Any, ClassVar, Final, Literal, NoReturn, TypeAlias

    from mypy_extensions import mypyc_attr
else:
    from _collections_abc import Callable, Container, Iterable, Iterator, Mapping, Sequence

    class _Hint:
        def __class_getitem__(cls, parameters):
            return cls

    Any = ClassVar = Final = Literal = NoReturn = TypeAlias = _Hint

    def mypyc_attr(**options):
        return lambda cls: cls


__all__ = [
    "TYPE_CHECKING",
    "Any",
    "Callable",
    "ClassVar",
    "Container",
    "Final",
    "Iterable",
    "Iterator",
    "Literal",
    "Mapping",
    "NoReturn",
    "Sequence",
    "TypeAlias",
    "mypyc_attr",
]
