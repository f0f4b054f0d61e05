"""Formulas on characters, and on linear bit-vector arithmetic, restated on integers.

A checksum or a polynomial hash is then one linear equation modulo a power of two, where its circuit
is a hard problem in Boolean logic (Zohar et al., "Bit-Precise Reasoning via Int-Blasting", 2022).
"""

from __future__ import annotations

from smtlib_frontend.build import ZERO, all_of, at_most, ite, length, less
from smtlib_frontend.characters import code_of
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT, MAX_CHAR, Op
from smtlib_frontend.sorts import CHAR, indices, kind
from smtlib_frontend.terms import Term, foreign, integer, make, make_from, operation
from smtlib_frontend.walk import postorder, transformed
from strsolve.base.fragment import is_from_integer
from strsolve.base.linear.forms import LinearForm, constant_form, linear_form, sum_of

# The operators on characters that are unspecified on some arguments. After lowering they remain
# only for those, with the `number` 1.
PARTIAL: Final = ("char.nth", "char.from_bv")

_BITWISE: Final = ("bvand", "bvor", "bvxor")
_MOST_RUNS: Final = 4
_COMPARISONS: Final[dict[str, Op]] = {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}


def lowered(terms: list[Term]) -> list[Term]:
    """Equivalent terms. A code that must go into bits somewhere does so everywhere, since z3 would
    try its values one by one to reconcile its bits with its remainders.
    """
    in_bits: set[Term] = set()
    while True:
        images = transformed(terms, _Words(in_bits).lowered)
        remaining = codes_in_bits(images)
        if remaining <= in_bits:
            return images
        in_bits |= remaining


def codes_in_bits(terms: list[Term]) -> set[Term]:
    numbers = [term.args[0] for term in postorder(terms) if is_from_integer(term)]
    return {term for term in postorder(numbers) if term.op == "str.to_code"}


def _on_codes(term: Term) -> Term:
    op, args = term.op, term.args
    if op == "char.to_int":
        return code_of(args[0])
    if (op == "=" or op == "distinct") and args[0].sort == CHAR:
        return make_from(op, [code_of(arg) for arg in args])
    if op == "ite" and term.sort == CHAR:
        code = ite(args[0], code_of(args[1]), code_of(args[2]))
    elif op in PARTIAL and not term.number:
        if op == "char.nth":
            is_defined = all_of([at_most(ZERO, args[1]), less(args[1], length(args[0]))])
            code = make("str.to_code", make("str.at", *args))
        else:
            code = foreign("bv2nat", INT, args[0])
            is_defined = at_most(code, integer(MAX_CHAR))
        code = ite(is_defined, code, code_of(operation(op, CHAR, args, term.text, 1)))
    else:
        return term
    return operation("char.from_int", CHAR, [code])


class _Word:
    """A bit-vector of that `width` as an integer that is congruent to it, or even equal."""

    def __init__(self, form: LinearForm, width: int, is_exact: bool = False) -> None:
        self.form = form
        self.width = width
        self.is_exact = is_exact

    def unsigned(self) -> Term:
        modulus, form = 1 << self.width, self.form
        if self.is_exact:
            return form.term()
        if form.is_constant():
            return integer(form.constant % modulus)
        factors = {
            x: _nearest_zero(k, modulus) for x, k in form.coefficients.items() if k % modulus
        }
        return make("mod", LinearForm(factors, form.constant % modulus).term(), integer(modulus))

    def signed(self) -> Term:
        half = 1 << self.width - 1
        return (
            linear_form(_Word(self.form.shifted(half), self.width).unsigned()).shifted(-half).term()
        )

    def quotient(self, divisor: int) -> LinearForm:
        return (
            linear_form(make("div", self.unsigned(), integer(divisor)))
            if divisor > 1
            else self.form
        )


def _nearest_zero(number: int, modulus: int) -> int:
    return (number + modulus // 2) % modulus - modulus // 2


class _Words:
    """The bit-vectors that linear operators build from integers, constants and variables."""

    def __init__(self, in_bits: set[Term]) -> None:
        self._in_bits = in_bits
        self._words: dict[Term, _Word] = {}
        self._from_integers: set[Term] = set()

    def lowered(self, term: Term) -> Term:
        if kind(term.sort) == "BitVec":
            self.visit(term)
        elif term.args and kind(term.args[0].sort) == "BitVec":
            term = self.on_integers(term) or term
        return _on_codes(term)

    def visit(self, term: Term) -> None:
        if self._in_bits and is_from_integer(term) and self._in_bits & codes_in_bits([term]):
            return
        operands = [arg for arg in term.args if kind(arg.sort) == "BitVec"]
        if all(operand in self._words for operand in operands):
            word = _word(term, [self._words[operand] for operand in operands])
            if word is not None:
                self._words[term] = word
                if is_from_integer(term) or not self._from_integers.isdisjoint(operands):
                    self._from_integers.add(term)

    def on_integers(self, term: Term) -> Term | None:
        """A comparison or a `bv2nat`, if an integer went into it and all of it is linear."""
        if self._from_integers.isdisjoint(term.args) or not all(
            a in self._words for a in term.args
        ):
            return None
        words = [self._words[arg] for arg in term.args]
        if term.op == "=" or term.op == "distinct":
            return make_from(term.op, [word.unsigned() for word in words])
        name = term.text if term.op == "foreign" else ""
        if name == "bv2nat":
            return words[0].unsigned()
        if name[:3] in ("bvu", "bvs") and name[3:] in _COMPARISONS:
            sides = [word.signed() if name[2] == "s" else word.unsigned() for word in words]
            return make_from(_COMPARISONS[name[3:]], sides)
        return None


def _word(term: Term, args: list[_Word]) -> _Word | None:
    width = indices(term.sort)[0]
    if term.op == "var" or term.op == "bound":
        return _Word(linear_form(foreign("bv2nat", INT, term)), width, True)
    if term.op == "ite":
        is_exact = args[0].is_exact and args[1].is_exact
        choice = ite(term.args[0], args[0].form.term(), args[1].form.term())
        return _Word(linear_form(choice), width, is_exact)
    if term.op != "foreign":
        return None
    if not term.args:
        return _Word(constant_form(term.number), width, True)
    if is_from_integer(term):
        return _Word(linear_form(term.args[0]), width)
    name, *numbers = term.text.strip("(_ )").split()
    if name == "zero_extend":
        return _Word(linear_form(args[0].unsigned()), width, True)
    if name == "sign_extend":
        return _Word(linear_form(args[0].signed()), width)
    if name == "extract":
        return _Word(args[0].quotient(1 << int(numbers[1])), width)
    if name == "concat":
        high = args[0].form.times(1 << args[1].width)
        return _Word(high + linear_form(args[1].unsigned()), width, args[0].is_exact)
    if name in ("bvneg", "bvnot"):
        return _Word((-args[0].form).shifted(-1 if name == "bvnot" else 0), width)
    if name in ("bvadd", "bvsub"):
        return _Word(args[0].form.plus(args[1].form, 1 if name == "bvadd" else -1), width)
    if name in ("bvmul", *_BITWISE) and args[0].form.is_constant():
        args = args[::-1]
    if len(args) == 2 and args[1].form.is_constant():
        return _with_constant(name, args[0], args[1].unsigned().number)
    return None


def _with_constant(name: str, word: _Word, number: int) -> _Word | None:
    width = word.width
    if name in ("bvmul", "bvshl"):
        factor = number if name == "bvmul" else 1 << min(number, width)
        return _Word(word.form.times(factor), width)
    if name == "bvlshr" or (name == "bvudiv" and number > 0):
        divisor = number if name == "bvudiv" else 1 << min(number, width)
        return _Word(word.quotient(divisor), width, divisor > 1)
    if name == "bvurem" and number > 0:
        return _Word(linear_form(make("mod", word.unsigned(), integer(number))), width, True)
    if name in _BITWISE:
        common = _masked(word, number)
        if common is not None and name == "bvand":
            return _Word(common, width, True)
        if common is not None:
            return _Word(
                word.form.shifted(number).plus(common, -1 if name == "bvor" else -2), width
            )
    return None


def _masked(word: _Word, mask: int) -> LinearForm | None:
    """The bitwise conjunction with a constant, as a sum over its runs of ones.

    A code has few bits, and is better left to Boolean logic unless only its low ones are taken.
    """
    edges = [bit for bit in range(mask.bit_length() + 1) if (mask ^ mask << 1) >> bit & 1]
    has_code = any(term.op == "str.to_code" for term in postorder(word.form.coefficients))
    if len(edges) > 2 * _MOST_RUNS or (has_code and mask & mask + 1):
        return None
    fields = [
        linear_form(_Word(word.quotient(1 << low), high - low).unsigned()).times(1 << low)
        for low, high in zip(edges[::2], edges[1::2])
    ]
    return sum_of(fields)
