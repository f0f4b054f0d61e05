"""The sorts beyond Bool, Int, String and RegLan. A sort is its canonical SMT-LIB text.

A declared name stands for one definition in the whole process, so terms can be shared between
solvers. When a name in use comes back with another definition, that one is tagged: `List#2`.
The text object itself holds the definition, which so lasts as long as anything has the sort.
"""

from __future__ import annotations

from _thread import RLock
from _weakref import _remove_dead_weakref, ref  # type: ignore[attr-defined]
from itertools import count

from smtlib_frontend.errors import SortError
from smtlib_frontend.hints import Final, Mapping, Sequence
from smtlib_frontend.operators import BOOL, INT, MAX_CHAR, REGLAN, STRING
from smtlib_frontend.spelling import spell_symbol

REAL: Final = "Real"
CHAR: Final = "Unicode"
ROUNDING_MODE: Final = "RoundingMode"

# A finite sort with more values than this is counted as having this many.
MANY: Final = 1 << 64

_WIDEST: Final = 1 << 24
_WIDEST_EXPONENT: Final = 62
# Sorts defined by one another can describe one of exponential size.
_LONGEST_SORT: Final = 4000

_CARDINALITIES: Final = {BOOL: 2, CHAR: MAX_CHAR + 1, ROUNDING_MODE: 5}
_BUILT_IN: Final = frozenset(
    [*_CARDINALITIES, INT, STRING, REGLAN, REAL, "BitVec", "FloatingPoint", "Array", "Seq"]
)

Field = tuple[str, str]
# A datatype's name, its number of parameters, and each constructor's name and fields.
Declaration = tuple[str, int, Sequence[tuple[str, Sequence[Field]]]]


class Constructor:
    """Each of the `fields` is a selector's name and a sort."""

    def __init__(self, name: str, place: int, fields: tuple[Field, ...]) -> None:
        self.name = name
        self.place = place
        self.fields = fields


class _Sort(str):
    head: str
    indices: tuple[int, ...] = ()
    arguments: tuple[str, ...] = ()
    is_built_in = False
    # On a datatype's head: the datatypes declared with it, and its constructors with parameters.
    group: Sequence[str] = ()
    generic: list[Constructor]
    # By name, with the arguments in place of the parameters.
    constructors: dict[str, Constructor] | None = None

    def __reduce__(self) -> tuple[object, ...]:
        return _shape, (str(self),)


_lock: Final = RLock()
_tags: Final = count(2)
# Sorts with no declared part stay. The others are held weakly: by text, and heads by declaration.
_built_in: Final[dict[str, _Sort]] = {}
_declared: Final[dict[object, ref[_Sort]]] = {}


def bit_vector_sort(width: int) -> str:
    if not 0 < width <= _WIDEST:
        raise SortError(f"a bit-vector has from 1 to {_WIDEST} bits")
    return f"(_ BitVec {width})"


def float_sort(exponent: int, significand: int) -> str:
    if not (2 <= exponent <= _WIDEST_EXPONENT and 3 <= significand <= _WIDEST):
        raise SortError(
            f"a floating-point sort has from 2 to {_WIDEST_EXPONENT} bits of exponent"
            f" and from 3 to {_WIDEST} of significand"
        )
    return f"(_ FloatingPoint {exponent} {significand})"


def array_sort(index: str, element: str) -> str:
    return instantiate("Array", [index, element])


def sequence_sort(element: str) -> str:
    return instantiate("Seq", [element])


def instantiate(head: str, args: Sequence[str]) -> str:
    if not args:
        return head
    if REGLAN in args:
        raise SortError("RegLan cannot be part of another sort")
    if head == "Seq" and args[0] == CHAR:
        return STRING
    sort = f"({head} {' '.join(args)})"
    if len(sort) > _LONGEST_SORT:
        raise SortError(f"a sort may take at most {_LONGEST_SORT} characters to write")
    return _held(sort)


def head_of(sort: str) -> str:
    return _shape(sort).head


def kind(sort: str) -> str:
    """The head of a built-in sort, or "datatype", or "declared"."""
    head = _shape(sort).head
    if head in _BUILT_IN:
        return head
    return "datatype" if _shape(head).group else "declared"


def indices(sort: str) -> tuple[int, ...]:
    return _shape(sort).indices


def arguments(sort: str) -> tuple[str, ...]:
    return _shape(sort).arguments


def parameter(place: int) -> str:
    """Stands for an argument of the sort that is being defined."""
    return f"#p{place}"


def sibling(place: int) -> str:
    """Stands for the head of one of the datatypes that are being declared together."""
    return f"#s{place}"


def with_arguments(sort: str, args: Sequence[str]) -> str:
    """`sort` with `args` in place of its parameters."""
    return _replace(sort, _in_place(args))


def declare_sort(name: str, arity: int = 0) -> str:
    """The head of an uninterpreted sort."""
    with _lock:
        return _find((name, arity)) or _note((name, arity), _new_head(name))


def declare_datatypes(group: Sequence[Declaration]) -> list[str]:
    """The heads of datatypes that may refer to one another."""
    key = repr([(name, n, [(c, list(fields)) for c, fields in cases]) for name, n, cases in group])
    with _lock:
        return list((_find((key,)) or _note((key,), _define(group)[0])).group)


def constructors(sort: str) -> list[Constructor]:
    return list(constructors_by_name(sort).values())


def constructors_by_name(sort: str) -> dict[str, Constructor]:
    shape = _shape(sort)
    if shape.constructors is None:
        cases = _substituted(generic_constructors(shape.head), _in_place(shape.arguments))
        shape.constructors = {case.name: case for case in cases}
    return shape.constructors


def generic_constructors(head: str) -> list[Constructor]:
    """With parameters in their fields."""
    return _shape(head).generic


def parts(sort: str) -> list[str]:
    """The sorts of the values that a value of `sort` holds directly."""
    if kind(sort) == "datatype":
        return [field for case in constructors(sort) for _, field in case.fields]
    return [] if kind(sort) == "declared" else list(arguments(sort))


def closure(sort: str) -> list[str]:
    """`sort`, its parts, their parts, and so on."""
    found, seen = [sort], {sort}
    for reached in found:
        for part in parts(reached):
            if part not in seen:
                seen.add(part)
                found.append(part)
    return found


def base_constructors(sort: str) -> dict[str, Constructor]:
    """For the datatypes within `sort`, constructors that need only the datatypes listed before."""
    waiting = [inner for inner in closure(sort) if kind(inner) == "datatype"]
    chosen: dict[str, Constructor] = {}
    while waiting:
        for datatype in waiting[::-1]:
            for case in constructors(datatype):
                if all(_is_inhabited(field, chosen) for _, field in case.fields):
                    chosen[datatype] = case
                    break
        if not any(datatype in chosen for datatype in waiting):
            break
        waiting = [datatype for datatype in waiting if datatype not in chosen]
    return chosen


def cardinality(sort: str, sizes: Mapping[str, int] | None = None) -> int | None:
    """None for an infinite sort. A declared one is infinite unless it is among the `sizes`."""
    return _count(sort, dict(sizes or {}))


def _count(sort: str, known: dict[str, int | None]) -> int | None:
    if sort not in known:
        known[sort] = None  # A datatype that holds itself is infinite.
        count = _count_anew(sort, known)
        known[sort] = None if count is None else min(count, MANY)
    return known[sort]


def _count_anew(sort: str, known: dict[str, int | None]) -> int | None:
    which = kind(sort)
    if which == "BitVec":
        return 1 << min(indices(sort)[0], 64)
    if which == "FloatingPoint":
        exponent, significand = indices(sort)
        return MANY if significand > 64 else ((1 << exponent) - 1 << significand) + 3
    if which == "Array":
        index, element = [_count(arg, known) for arg in arguments(sort)]
        if element is None or element == 1:
            return element
        return None if index is None else int(element ** min(index, 64))
    if which != "datatype":
        return _CARDINALITIES.get(sort)
    total = 0
    for case in constructors(sort):
        product = 1
        for _, field in case.fields:
            count = _count(field, known)
            if count is None:
                return None
            product *= count
        total += product
    return total


def _define(group: Sequence[Declaration]) -> list[_Sort]:
    for name, _, cases in group:
        names = [case for case, _ in cases] + [s for _, fields in cases for s, _ in fields]
        if len(set(names)) < len(names):
            raise SortError(f"the constructors and selectors of {name} must have different names")
        for _, fields in cases:
            for _, field in fields:
                _check_field(field)
    heads = [_new_head(name) for name, _, _ in group]
    siblings: dict[str, str] = {sibling(place): head for place, head in enumerate(heads)}
    for head, (_, _, cases) in zip(heads, group):
        written = [Constructor(name, i, tuple(fields)) for i, (name, fields) in enumerate(cases)]
        head.group, head.generic = heads, _substituted(written, siblings)
    for head, (name, arity, _) in zip(heads, group):
        sample = instantiate(head, [BOOL] * arity)
        if sample not in base_constructors(sample):
            raise SortError(f"the datatype {name} is not well-founded: it has no finite value")
    return heads


def _check_field(sort: str) -> None:
    if sort == REGLAN:
        raise SortError("RegLan cannot be part of another sort")
    for arg in arguments(sort):
        if sort.startswith("(#s") and arg[0] == "(" and "#p" in arg:
            raise SortError("a datatype cannot hold itself at ever larger sorts")
        _check_field(arg)


def _is_inhabited(sort: str, datatypes: dict[str, Constructor]) -> bool:
    while kind(sort) == "Array":
        sort = arguments(sort)[1]
    return kind(sort) != "datatype" or sort in datatypes


def _new_head(name: str) -> _Sort:
    text = spell_symbol(name)
    head = _Sort(f"{text}#{next(_tags)}" if name in _BUILT_IN or _find(text) else text)
    head.head = head
    return _note(str(head), head)


def _in_place(args: Sequence[str]) -> dict[str, str]:
    return {parameter(place): arg for place, arg in enumerate(args)}


def _substituted(cases: list[Constructor], heads: dict[str, str]) -> list[Constructor]:
    return [
        Constructor(c.name, c.place, tuple([(s, _replace(field, heads)) for s, field in c.fields]))
        for c in cases
    ]


def _replace(sort: str, heads: dict[str, str]) -> str:
    if "#" not in sort or indices(sort):
        return sort
    head = head_of(sort)
    return instantiate(heads.get(head, head), [_replace(arg, heads) for arg in arguments(sort)])


def _shape(sort: str) -> _Sort:
    return sort if type(sort) is _Sort else _built_in.get(sort) or _find(sort) or _parsed(sort)


def _parsed(text: str) -> _Sort:
    sort = _Sort(text)
    words = _words(text[1:-1]) if text[0] == "(" else [text]
    if words[0] == "_":
        sort.head, sort.indices = words[1], tuple([int(word) for word in words[2:]])
    else:
        sort.head = _find(words[0]) or words[0]
        sort.arguments = tuple([_held(word) for word in words[1:]])
    sort.is_built_in = sort.head in _BUILT_IN and _Sort not in map(type, sort.arguments)
    if sort.is_built_in:
        return _built_in.setdefault(text, sort)
    return _note(text, sort) if sort.arguments else sort


def _held(sort: str) -> str:
    """The object to pass around, which holds the definitions of what is declared in it."""
    shape = _shape(sort)
    return sort if shape.is_built_in else shape


def _find(key: object) -> _Sort | None:
    entry = _declared.get(key)
    return None if entry is None else entry()


def _note(key: object, sort: _Sort) -> _Sort:
    _declared[key] = ref(sort, lambda _: _remove_dead_weakref(_declared, key))
    return sort


def _words(text: str) -> list[str]:
    """Cut at the spaces outside parentheses and bars."""
    words = []
    start = depth = 0
    is_quoted = False
    for at, char in enumerate(text):
        if char == "|":
            is_quoted = not is_quoted
        elif is_quoted:
            continue
        elif char in "()":
            depth += 1 if char == "(" else -1
        elif char == " " and depth == 0:
            words.append(text[start:at])
            start = at + 1
    return [*words, text[start:]]
