"""The sorts and operators of z3's other theories, in its C API of version 4.11.2 and later."""

from __future__ import annotations

from ctypes import c_int, c_uint

from smtlib_frontend.datatypes import constructor_named, field_named, is_constructor
from smtlib_frontend.decimal import to_decimal
from smtlib_frontend.hints import TYPE_CHECKING, Any, Callable, Final
from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.sorts import (
    REAL,
    ROUNDING_MODE,
    Constructor,
    arguments,
    closure,
    constructors,
    declare_datatypes,
    indices,
    kind,
)
from smtlib_frontend.terms import Term, operation
from smtlib_frontend.values import ROUNDING_MODES, bit_vector, ratio
from strsolve.base.budget import Unsupported
from strsolve.base.model import Value, unspecified
from strsolve.bridge.foreign_values import ValueReader
from strsolve.bridge.library import allocated, declare, pointers

if TYPE_CHECKING:
    from strsolve.bridge.foreign_values import Session


def _same_names(names: str, prototype: str) -> dict[str, tuple[str, str]]:
    return {name: ("mk_" + name, prototype) for name in names.split()}


def _renamed(pairs: str, prototype: str) -> dict[str, tuple[str, str]]:
    return {p.split(":")[0]: ("mk_" + p.split(":")[1], prototype) for p in pairs.split()}


# The function for each operator, and its prototype: indices come before arguments.
_FUNCTIONS: Final = {
    **_same_names("bvnot bvneg is_int", "ppp"),
    **_same_names("bvadd bvsub bvmul bvand bvor bvxor bvnand bvnor bvxnor concat select", "pppp"),
    **_same_names("bvudiv bvurem bvsdiv bvsrem bvsmod bvshl bvlshr bvashr", "pppp"),
    **_same_names("bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge", "pppp"),
    **_same_names("ext_rotate_left ext_rotate_right", "pppp"),
    **_same_names("repeat rotate_left rotate_right int2bv", "ppup"),
    **_same_names("extract", "ppuup"),
    **_same_names("store", "ppppp"),
    **_renamed("zero_extend:zero_ext sign_extend:sign_ext", "ppup"),
    **_renamed("to_real:int2real to_int:real2int -:unary_minus", "ppp"),
    **_renamed("<=:le <:lt >=:ge >:gt /:div ^:power", "pppp"),
    **_renamed("fp.abs:fpa_abs fp.neg:fpa_neg fp.to_real:fpa_to_real", "ppp"),
    **_renamed("fp.to_ieee_bv:fpa_to_ieee_bv fp.isNaN:fpa_is_nan fp.isZero:fpa_is_zero", "ppp"),
    **_renamed("fp.isNormal:fpa_is_normal fp.isSubnormal:fpa_is_subnormal", "ppp"),
    **_renamed("fp.isInfinite:fpa_is_infinite fp.isNegative:fpa_is_negative", "ppp"),
    **_renamed("fp.isPositive:fpa_is_positive", "ppp"),
    **_renamed("fp.rem:fpa_rem fp.min:fpa_min fp.max:fpa_max fp.eq:fpa_eq", "pppp"),
    **_renamed("fp.leq:fpa_leq fp.lt:fpa_lt fp.geq:fpa_geq fp.gt:fpa_gt", "pppp"),
    **_renamed("fp.sqrt:fpa_sqrt fp.roundToIntegral:fpa_round_to_integral", "pppp"),
    **_renamed("fp.add:fpa_add fp.sub:fpa_sub fp.mul:fpa_mul fp.div:fpa_div fp:fpa_fp", "ppppp"),
    **_renamed("fp.fma:fpa_fma", "pppppp"),
}
_VARIADIC: Final = {"+": "mk_add", "-": "mk_sub", "*": "mk_mul"}
# By the kind of what is converted.
_TO_FLOAT: Final = {
    REAL: "mk_fpa_to_fp_real",
    "FloatingPoint": "mk_fpa_to_fp_float",
    "BitVec": "mk_fpa_to_fp_signed",
}
_MODES: Final = {mode: "mk_fpa_" + name.lower() for name, mode in ROUNDING_MODES.items()}
# Within an array or a datatype, z3 takes a rounding mode for any of eight patterns of bits. So
# there it is a value of this enumeration. No symbol can contain a bar.
_HELD_MODE: Final = declare_datatypes([("|mode", 0, [(mode.text, ()) for mode in _MODES])])[0]
_ON_HELD_VALUES: Final = ("select", "store", "const")
# From this version on, a model says what a selector gives on another constructor.
_MODELS_HAVE_SELECTORS: Final = [4, 13]

declare(
    {
        **dict(_FUNCTIONS.values()),
        **dict.fromkeys([*_MODES.values(), "mk_real_sort", "mk_fpa_rounding_mode_sort"], "pp"),
        **dict.fromkeys([*_TO_FLOAT.values(), "mk_fpa_to_fp_unsigned"], "ppppp"),
        **dict.fromkeys(["mk_fpa_to_ubv", "mk_fpa_to_sbv"], "ppppu"),
        **dict.fromkeys(["mk_pbeq", "mk_pble", "mk_pbge"], "ppuppi"),
        **dict.fromkeys(["mk_array_sort", "mk_const_array", "mk_fpa_to_fp_bv"], "pppp"),
        **dict.fromkeys(["get_datatype_sort_constructor", "get_datatype_sort_recognizer"], "pppu"),
        **dict.fromkeys(["del_constructor", "del_constructor_list"], "vpp"),
        "simplify": "ppp",
        "get_datatype_sort_constructor_accessor": "pppuu",
        "mk_bv_sort": "ppu",
        "mk_fpa_sort": "ppuu",
        "mk_bv2int": "pppb",
        # Older versions take no parameters, and ignore these last two arguments.
        "mk_datatype_sort": "pppup",
        "mk_constructor": "ppppuppp",
        "mk_constructor_list": "ppup",
        "mk_fresh_const": "ppsp",
        "parse_smtlib2_string": "ppsuppupp",
    }
)


class Foreign:
    """For one z3 context."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._z3: Any = session.z3
        self._context = session.context
        self._datatypes: dict[str, int] = {}
        self._symbols = 0
        self._elements: dict[str, list[int]] = {}
        # By z3's function.
        self._constructors: dict[int, Constructor] = {}
        self._functions: dict[tuple[str, str, str], int] = {}
        self._forgets_selectors = session.version < _MODELS_HAVE_SELECTORS

    def sort(self, sort: str) -> int:
        z3, context, which = self._z3, self._context, kind(sort)
        if which == "datatype":
            if sort not in self._datatypes:
                self._declare_datatypes(sort)
            return self._datatypes[sort]
        if which == "Array":
            parts = [self._held_sort(part) for part in arguments(sort)]
            return self._kept(z3.mk_array_sort(context, *parts))
        if which == "BitVec" or which == "FloatingPoint":
            make = z3.mk_bv_sort if which == "BitVec" else z3.mk_fpa_sort
            return self._kept(make(context, *indices(sort)))
        if which == "declared":
            return self._kept(z3.mk_uninterpreted_sort(context, self._new_symbol()))
        if sort != REAL and sort != ROUNDING_MODE:
            raise Unsupported(f"z3 is not given the sort {sort}")
        make = z3.mk_real_sort if sort == REAL else z3.mk_fpa_rounding_mode_sort
        return self._kept(make(context))

    def build(self, term: Term, args: list[int]) -> int:
        """The caller must keep the result before it calls z3 again."""
        if term.op == "foreign" and term.text not in _ON_HELD_VALUES:
            return self._build(term, args)
        result = self._build(term, [self.held(e, arg.sort) for e, arg in zip(args, term.args)])
        return self._converted(self._kept(result), 1) if term.sort == ROUNDING_MODE else result

    def held(self, expression: int, sort: str) -> int:
        """The expression as an index, an element or a field."""
        return self._converted(expression, 0) if sort == ROUNDING_MODE else expression

    def _held_sort(self, sort: str) -> int:
        return self._session.sort(_HELD_MODE if sort == ROUNDING_MODE else sort)

    def _converted(self, mode: int, side: int) -> int:
        """From z3's rounding modes to the enumeration, or with `side` 1 back."""
        z3, context, kept = self._z3, self._context, self._kept
        pairs = [(m, operation("constructor", _HELD_MODE, [], m.text)) for m in _MODES]
        (_, result), *rows = [
            (kept(self._build(pair[side], [])), kept(self._build(pair[1 - side], [])))
            for pair in pairs
        ]
        for old, new in rows:
            result = kept(z3.mk_ite(context, kept(z3.mk_eq(context, mode, old)), new, result))
        return result

    def _build(self, term: Term, args: list[int]) -> int:
        if term.op == "element":
            return self._element(term)
        if term.op == "selector" and self._forgets_selectors:
            return self._total_selector(term, args)
        if term.op != "foreign":
            return self._call(self._datatype_function(term), args)
        return self._made(self._application(term, args) if args else self._literal(term))

    def reader(
        self,
        model: int,
        hold: Callable[[int], int],
        part: Callable[[int, str], Value] | None = None,
    ) -> ValueReader:
        return ValueReader(self._session, self._constructors, model, hold, part)

    def _application(self, term: Term, args: list[int]) -> Any:
        z3, context = self._z3, self._context
        name, *words = term.text.strip("(_ )").split()
        numbers = [int(word) for word in words]
        if name in _VARIADIC and len(args) > 1:
            return getattr(z3, _VARIADIC[name])(context, len(args), pointers(args))
        if name == "^" and term.sort == INT:
            return self._integer_power(args)
        if name == "fp.min" or name == "fp.max":
            return self._extremum(term, args)
        if name in _FUNCTIONS:
            return getattr(z3, _FUNCTIONS[name][0])(context, *numbers, *args)
        if name == "bv2nat":
            return z3.mk_bv2int(context, args[0], False)
        if name == "const":
            return z3.mk_const_array(context, self._held_sort(arguments(term.sort)[0]), args[0])
        if name.startswith("pb"):
            weights = bytes((c_int * len(args))(*numbers[1:]))
            return getattr(z3, "mk_" + name)(
                context, len(args), pointers(args), weights, numbers[0]
            )
        if name.startswith("fp."):
            return getattr(z3, "mk_fpa_" + name[3:])(context, *args, *numbers)
        if name == "to_fp" and len(args) > 1:
            function = _TO_FLOAT[kind(term.args[1].sort)]
        else:
            function = "mk_fpa_to_fp_bv" if name == "to_fp" else "mk_fpa_to_fp_unsigned"
        return getattr(z3, function)(context, *args, self._session.sort(term.sort))

    def _integer_power(self, args: list[int]) -> Any:
        """In older versions it is a real."""
        z3, context = self._z3, self._context
        power = self._kept(z3.mk_power(context, *args))
        is_integer = z3.get_sort(context, power) == z3.pointer_of(self._session.sort(INT))
        return power if is_integer else z3.mk_real2int(context, power)

    def _extremum(self, term: Term, args: list[int]) -> Any:
        """z3's models do not say which of two zeros it took, so constants of ours choose."""
        z3, context, kept = self._z3, self._context, self._kept
        names = [f"{term.text} {term.sort} {sign}".encode() for sign in "-+"]
        choices = [
            kept(z3.mk_const(context, z3.mk_string_symbol(context, name), self._session.sort(BOOL)))
            for name in names
        ]
        is_negative = kept(z3.mk_fpa_is_negative(context, args[0]))
        zero = kept(z3.mk_ite(context, kept(z3.mk_ite(context, is_negative, *choices)), *args))
        are_zero = pointers([kept(z3.mk_fpa_is_zero(context, arg)) for arg in args])
        other = kept(getattr(z3, _FUNCTIONS[term.text][0])(context, *args))
        return z3.mk_ite(context, kept(z3.mk_and(context, 2, are_zero)), zero, other)

    def _literal(self, term: Term) -> Any:
        z3, context, sort = self._z3, self._context, self._session.sort(term.sort)
        if term.sort == ROUNDING_MODE:
            return getattr(z3, _MODES[term])(context)
        if term.sort == REAL:
            pair = ratio(term)
            if pair is None:
                return self._irrational(term.text)
            return z3.mk_numeral(context, "/".join(map(to_decimal, pair)).encode(), sort)
        if kind(term.sort) == "BitVec":
            return z3.mk_numeral(context, to_decimal(term.number).encode(), sort)
        width = sum(indices(term.sort))
        bits = self._kept(self._literal(bit_vector(term.number, width)))
        return z3.simplify(context, self._kept(z3.mk_fpa_to_fp_bv(context, bits, sort)))

    def _irrational(self, text: str) -> int:
        z3, context = self._z3, self._context
        script = f"(assert (= {text} 0.0))".encode()
        vector = z3.parse_smtlib2_string(context, script, 0, None, None, 0, None, None)
        if vector is None:
            raise Unsupported(f"z3 cannot read {text[:80]}")
        z3.ast_vector_inc_ref(context, vector)
        number = self._kept(z3.get_app_arg(context, z3.ast_vector_get(context, vector, 0), 0))
        z3.ast_vector_dec_ref(context, vector)
        return number

    def _element(self, term: Term) -> int:
        """z3 knows that the elements of its models differ, but has no other way to make one."""
        known = self._elements.get(term.sort, [])
        if term.number >= len(known):
            known = self._elements[term.sort] = self._universe(term.sort, 2 * term.number + 2)
        return known[term.number]

    def _universe(self, sort: str, size: int) -> list[int]:
        z3, context, inner = self._z3, self._context, self._session.sort(sort)
        constants = [self._kept(z3.mk_fresh_const(context, b"e", inner)) for _ in range(size)]
        differ = self._kept(z3.mk_distinct(context, size, pointers(constants)))
        solver = self._made(z3.mk_simple_solver(context))
        z3.solver_inc_ref(context, solver)
        z3.solver_assert(context, solver, differ)
        z3.solver_check_assumptions(context, solver, 0, None)
        model = allocated(z3.solver_get_model(context, solver))
        z3.model_inc_ref(context, model)
        reader = self.reader(model, self._kept)
        values = [reader.evaluated(constant) for constant in constants]
        z3.model_dec_ref(context, model)
        z3.solver_dec_ref(context, solver)
        return sorted(values, key=reader.element_number)

    def _call(self, function: int, args: list[int]) -> int:
        return self._made(self._z3.mk_app(self._context, function, len(args), pointers(args)))

    def _total_selector(self, term: Term, args: list[int]) -> int:
        """On another constructor it is a function of ours, which every model defines."""
        z3, context, subject = self._z3, self._context, term.args[0]
        tester = is_constructor(field_named(subject.sort, term.text)[0].name, subject)
        domain, sort = pointers([self._session.sort(subject.sort)]), self._held_sort(term.sort)
        name = z3.mk_string_symbol(context, ascii(unspecified(term)).encode())
        functions = [self._kept(z3.mk_func_decl(context, name, 1, domain, sort))]
        functions[:0] = [self._datatype_function(tester), self._datatype_function(term)]
        parts = [self._kept(self._call(function, args)) for function in functions]
        return self._made(z3.mk_ite(context, *parts))

    def _datatype_function(self, term: Term) -> int:
        sort = term.sort if term.op == "constructor" else term.args[0].sort
        key = (term.op, term.text, sort)
        if key not in self._functions:
            self._functions[key] = self._find_function(term, sort)
        return self._functions[key]

    def _find_function(self, term: Term, sort: str) -> int:
        z3, context = self._z3, self._context
        inner = self._session.sort(sort)
        if term.op == "selector":
            case, field = field_named(sort, term.text)
            return self._kept(
                z3.get_datatype_sort_constructor_accessor(context, inner, case.place, field)
            )
        place = constructor_named(sort, term.text).place
        if term.op == "tester":
            return self._kept(z3.get_datatype_sort_recognizer(context, inner, place))
        return self._kept(z3.get_datatype_sort_constructor(context, inner, place))

    def _declare_datatypes(self, sort: str) -> None:
        """z3 gets each instance of a parametric datatype as a datatype of its own."""
        z3, context = self._z3, self._context
        group = [s for s in closure(sort) if kind(s) == "datatype" and sort in closure(s)]
        names = [self._new_symbol() for _ in group]
        for member, name in zip(group, names):
            self._datatypes[member] = self._kept(z3.mk_datatype_sort(context, name, 0, None))
        cases = [[self._constructor(c.fields) for c in constructors(member)] for member in group]
        lists = [z3.mk_constructor_list(context, len(row), pointers(row)) for row in cases]
        results = z3.datatypes(context, pointers(names), pointers(lists))
        for member, result in zip(group, results):
            self._datatypes[member] = self._kept(result)
        for row, constructor_list in zip(cases, lists):
            z3.del_constructor_list(context, constructor_list)
            for made in row:
                z3.del_constructor(context, made)
        for member in group:
            for case in constructors(member):
                inner = self._datatypes[member]
                function = z3.get_datatype_sort_constructor(context, inner, case.place)
                self._constructors[self._kept(function)] = case

    def _constructor(self, fields: tuple[tuple[str, str], ...]) -> int:
        sorts = pointers([self._held_sort(field) for _, field in fields])
        name, tester, *selectors = [self._new_symbol() for _ in range(2 + len(fields))]
        references = bytes((c_uint * len(fields))())
        return self._made(
            self._z3.mk_constructor(
                self._context, name, tester, len(fields), pointers(selectors), sorts, references
            )
        )

    def _new_symbol(self) -> int:
        self._symbols += 1
        return self._made(self._z3.mk_string_symbol(self._context, b"theory%d" % self._symbols))

    def _made(self, pointer: int | None) -> int:
        if pointer is None:
            raise Unsupported(self._z3.refusal(self._context))
        return pointer

    def _kept(self, pointer: int | None) -> int:
        return self._session.keep(self._made(pointer))
