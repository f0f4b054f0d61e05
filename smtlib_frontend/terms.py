"""Immutable, hash-consed terms: two terms are equal exactly when they are the same object.

The table of terms holds them weakly, so a term lives only as long as something uses it.
"""

from __future__ import annotations

from _thread import RLock
from _weakref import ref
from itertools import count

from smtlib_frontend.hints import Final, Sequence, mypyc_attr
from smtlib_frontend.operators import ANY, BOOL, INT, SIGNATURES, STRING, Op

_OUTLINE_DEPTH: Final = 6


@mypyc_attr(weakrefs=True)
class Term:
    """An operator of `SIGNATURES` applied to `args`, or one of these:

    | op               | meaning                                                        |
    | true, false      | the Boolean constants                                          |
    | int              | the integer `number`                                           |
    | string           | the literal `text`                                             |
    | var              | the constant named `text`; a fresh one has a `number` above 0  |
    | bound            | a variable of a binder, or a parameter of a macro              |
    | apply            | the uninterpreted function named `text`, applied to `args`     |
    | define-rec       | `args` are a call on bound variables and then the body         |
    | forall, exists   | `args` are bound variables and then the body                   |
    | lambda           | likewise; to z3 it is an unknown integer                       |
    | foreign          | z3's operator or literal that SMT-LIB spells as `text`         |
    | constructor      | of a datatype, named `text`; likewise a selector, and a tester |
    | element          | the element `number` of a declared sort                        |

    A term's `id` is greater than those of its arguments.
    """

    __slots__ = ("__weakref__", "args", "free", "id", "number", "op", "sort", "text")

    def __init__(self, op: Op, sort: str, args: tuple[Term, ...], text: str, number: int) -> None:
        self.op: Op = op
        self.sort = sort
        self.args = args
        self.text = text
        self.number = number
        self.id: int = next(_serials)
        # What `walk.free_variables` has found.
        self.free: tuple[Term, ...] | None = None

    def __repr__(self) -> str:
        """An outline for debugging; `printer` writes SMT-LIB."""
        return self._outline(_OUTLINE_DEPTH)

    def _outline(self, depth: int) -> str:
        if self.op == "int" or self.op == "string":
            return repr(self.number if self.op == "int" else self.text)
        head = self.text or self.op
        if not self.args:
            return head
        inside = " ".join([arg._outline(depth - 1) for arg in self.args]) if depth else "..."
        return f"({head} {inside})"


class _Table:
    """Keys name arguments by id, so that an entry keeps no term alive."""

    def __init__(self) -> None:
        self.entries: dict[object, ref[Term]] = {}
        self.sweep_at = 4096
        self.lock = RLock()

    def intern(
        self, key: object, op: Op, sort: str, args: tuple[Term, ...], text: str, number: int
    ) -> Term:
        term = self._find(key)
        if term is not None:
            return term
        with self.lock:
            term = self._find(key)
            if term is None:
                term = Term(op, sort, args, text, number)
                self.entries[key] = ref(term)
                if len(self.entries) > self.sweep_at:
                    self._sweep()
        return term

    def _find(self, key: object) -> Term | None:
        entry = self.entries.get(key)
        return None if entry is None else entry()

    def _sweep(self) -> None:
        self.entries = {key: entry for key, entry in self.entries.items() if entry() is not None}
        self.sweep_at = 4096 + 2 * len(self.entries)


BINDERS: Final = frozenset(["forall", "exists", "lambda", "define-rec"])

_serials: Final = count(1)
_table: Final = _Table()

TRUE: Final = Term("true", BOOL, (), "", 0)
FALSE: Final = Term("false", BOOL, (), "", 0)


def boolean(value: bool) -> Term:
    return TRUE if value else FALSE


def integer(value: int) -> Term:
    return _table.intern(value, "int", INT, (), "", value)


def string(value: str) -> Term:
    return _table.intern(value, "string", STRING, (), value, 0)


def variable(name: str, sort: str) -> Term:
    return _table.intern(("var", name, sort), "var", sort, (), name, 0)


def fresh(hint: str, sort: str) -> Term:
    """A constant that differs from every other."""
    return Term("var", sort, (), hint, next(_serials))


def is_declared(term: Term) -> bool:
    """Whether it is a constant that is not fresh, or a call of an uninterpreted function."""
    return term.op == "apply" or (term.op == "var" and term.number == 0)


def bound_variable(hint: str, sort: str) -> Term:
    """One that differs from every other. No model gives it a value."""
    return Term("bound", sort, (), hint, next(_serials))


def bound_by(term: Term) -> tuple[Term, ...]:
    """The variables of a binder, whose body is its last argument. Any other term has none."""
    if term.op not in BINDERS:
        return ()
    return term.args[0].args if term.op == "define-rec" else term.args[:-1]


def make(op: Op, *args: Term) -> Term:
    """`op` applied to `args`, unsimplified. The caller vouches for their sorts."""
    return make_from(op, args)


def make_from(op: Op, args: Sequence[Term]) -> Term:
    if op in BINDERS:
        return operation(op, INT if op == "lambda" else BOOL, args)
    sort = SIGNATURES[op][1]
    if sort == ANY:
        sort = args[-1].sort
    return _table.intern(_key([op], args), op, sort, tuple(args), "", 0)


def application(name: str, sort: str, args: Sequence[Term]) -> Term:
    return operation("apply", sort, args, name)


def operation(
    op: Op, sort: str, args: Sequence[Term] = (), text: str = "", number: int = 0
) -> Term:
    """An operator outside `SIGNATURES`, applied to `args`. The caller vouches for the sorts."""
    return _table.intern(_key([op, sort, text, number], args), op, sort, tuple(args), text, number)


def foreign(text: str, sort: str, *args: Term) -> Term:
    return operation("foreign", sort, args, text)


def with_args(term: Term, args: Sequence[Term]) -> Term:
    """The operator of `term`, applied to other arguments."""
    if tuple(args) == term.args:
        return term
    if term.op in SIGNATURES:
        return make_from(term.op, args)
    return operation(term.op, term.sort, args, term.text, term.number)


def _key(head: list[object], args: Sequence[Term]) -> object:
    for arg in args:
        head.append(arg.id)
    return tuple(head)
