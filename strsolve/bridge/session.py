"""A z3 context and its sorts."""

from __future__ import annotations

import sys

from smtlib_frontend.hints import TYPE_CHECKING, Any, Final
from smtlib_frontend.operators import BOOL, INT, REGLAN, STRING
from strsolve.base.budget import Budget, Unsupported
from strsolve.bridge.library import Library, allocated

if TYPE_CHECKING:
    from strsolve.bridge.foreign import Foreign

# A character is its code to z3.
CHARACTER: Final = "Unicode"

# z3 crashes if memory runs out while it starts, or starts its timer's thread. Asking for that much
# beforehand, which touches none of it, raises `MemoryError` instead.
_BYTES_FOR_A_CONTEXT: Final = 40 << 20
_BYTES_FOR_A_THREAD: Final = 10 << 20
# A context never frees a sort, nor all that it has made for other theories.
_MOST_SORTS: Final = 200
_MOST_EXPRESSIONS: Final = 200_000


def is_opaque(sort: str) -> bool:
    """Whether the sort is ours, so that z3 may only compare its values."""
    return sort in (STRING, REGLAN) or sort.startswith("(Seq ")


class Z3Session:
    """A z3 context, which is slow to make, for any number of solvers in one thread."""

    # The finaliser also runs if the constructor is cut short, and compiled, it would crash on
    # an attribute that is not set. So it looks first at one that has a default.
    context: int = 0

    def __init__(self, library: Any = None) -> None:
        """In this process, unless the `library` is a worker's."""
        # Finalisers run in any order and thread, so they leave their objects here to be freed:
        # a solver, its model, and expressions.
        self.abandoned: list[tuple[int, int, list[int]]] = []
        self._is_finalizing = sys.is_finalizing
        self.is_isolated = library is not None
        if not self.is_isolated:
            bytes(_BYTES_FOR_A_CONTEXT)
        self.z3: Any = library or Library()
        config = self.z3.mk_config()
        self.context = allocated(self.z3.mk_context_rc(config))
        self.z3.del_config(config)
        self.z3.set_error_handler(self.context, None)
        self.resources_used = 0
        self._expressions = 0
        version = self.z3.get_full_version().removeprefix(b"Z3 ").split(b".")
        self.version = [int(number) for number in version[:2]]
        self._sorts = {BOOL: self.keep(self.z3.mk_bool_sort(self.context))}
        self._sorts[INT] = self._sorts[CHARACTER] = self.keep(self.z3.mk_int_sort(self.context))
        self._foreign: Foreign | None = None
        self._successor: Z3Session | None = None
        self._has_timer = self.is_isolated

    def is_usable(self) -> bool:
        """Not once its worker has ended, nor in another thread than that worker's."""
        return bool(self.z3.is_usable())

    def takes_new_work(self) -> bool:
        """One that holds too much is left to its solvers, and is freed with the last of them."""
        is_full = self._foreign is not None and self._expressions > _MOST_EXPRESSIONS
        return not is_full and not self.has_many_sorts() and self.is_usable()

    def has_many_sorts(self) -> bool:
        return len(self._sorts) > _MOST_SORTS

    def successor(self, budget: Budget) -> Z3Session:
        """One in a worker, for the solvers that leave this one; a local one if there is none."""
        if self._successor is None or not self._successor.takes_new_work():
            self._successor = isolated_session(budget)
        return self._successor or (self if self.is_usable() else Z3Session())

    def keep(self, expression: int | None) -> int:
        kept = allocated(expression)
        self._expressions += 1
        self.z3.inc_ref(self.context, kept)
        return kept

    def release(self, expressions: list[int]) -> None:
        while expressions:
            self.z3.dec_ref(self.context, expressions.pop())

    def sort(self, sort: str) -> int:
        if sort not in self._sorts:
            if is_opaque(sort):
                name = self.z3.mk_string_symbol(self.context, b"opaque%d" % len(self._sorts))
                self._sorts[sort] = self.keep(self.z3.mk_uninterpreted_sort(self.context, name))
            else:
                self._sorts[sort] = self.keep(self.foreign().sort(sort))
        return self._sorts[sort]

    def foreign(self) -> Foreign:
        """What knows z3's other theories, for this context."""
        if self._foreign is None:
            from strsolve.bridge.foreign import Foreign

            self._foreign = Foreign(self)
        return self._foreign

    def parameters(self, options: dict[str, int | str]) -> int:
        """The caller gives up the reference to them."""
        z3, context = self.z3, self.context
        parameters = allocated(z3.mk_params(context))
        z3.params_inc_ref(context, parameters)
        for name, value in options.items():
            key = z3.mk_string_symbol(context, name.encode())
            if isinstance(value, str):
                symbol = z3.mk_string_symbol(context, value.encode())
                z3.params_set_symbol(context, parameters, key, symbol)
            else:
                setter = z3.params_set_bool if isinstance(value, bool) else z3.params_set_uint
                setter(context, parameters, key, value)
        return parameters

    def limit(self, resources: int, milliseconds: int) -> None:
        """For each check from now on; 0 is no limit. A solver's own parameters are slow to set."""
        if milliseconds and not self._has_timer:
            bytes(_BYTES_FOR_A_THREAD)
            self._has_timer = True
        self.z3.update_param_value(self.context, b"rlimit", b"%d" % resources)
        self.z3.update_param_value(self.context, b"timeout", b"%d" % milliseconds)

    def free_abandoned(self) -> None:
        while self.abandoned:
            solver, model, expressions = self.abandoned.pop()
            if model:
                self.z3.model_dec_ref(self.context, model)
            self.z3.solver_dec_ref(self.context, solver)
            self.release(expressions)

    def __del__(self) -> None:
        # As Python exits, the modules that these calls need may be gone.
        if self.context and not self._is_finalizing():
            self.free_abandoned()
            self.z3.del_context(self.context)


def isolated_session(budget: Budget) -> Z3Session | None:
    """One in a worker process. None where no worker can be started."""
    from strsolve.bridge.worker import remote_libraries

    for library in remote_libraries(budget):
        try:
            return Z3Session(library)
        except (OSError, Unsupported):
            continue  # That worker has ended.
    return None
