"""What the plan needs to know of some assertions: their features, and a few counts."""

from __future__ import annotations

from smtlib_frontend.build import atom_of, is_quantifier
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT, REGLAN, STRING
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.base.fragment import (
    is_binder,
    is_conversion,
    is_for_z3,
    is_plain,
    is_string_operation,
    may_divide_by_zero,
)

# Features, as bits. The first is anything that z3 must not see: strings, sequences, binders.
STRINGS: Final = 1 << 0
NOT_PLAIN: Final = 1 << 1
# A term that means more than the procedures and z3 know, and so needs an extension of the core.
EXTENDED: Final = 1 << 2
CONVERSION: Final = 1 << 3
OPERATION: Final = 1 << 4
QUANTIFIER: Final = 1 << 5
RECURSION: Final = 1 << 6
DIVISION: Final = 1 << 7
PRODUCT: Final = 1 << 8
DECLARED_SORT: Final = 1 << 9
_ARRAY: Final = 1 << 13
_DATATYPE: Final = 1 << 14
# z3 chooses its tactics by the theories that occur.
_SORT_FEATURES: Final = {
    "String": STRINGS,
    "Unicode": STRINGS,
    "Seq": STRINGS,
    "declared": DECLARED_SORT,
    "Real": 1 << 10,
    "BitVec": 1 << 11,
    "FloatingPoint": 1 << 12,
    "Array": _ARRAY,
    "datatype": _DATATYPE,
}

# A problem suits the core if it has this many choices, and so many for each operation on strings.
_MANY_CHOICES: Final = 200
_CHOICES_PER_OPERATION: Final = 8
# Or if so many pairs of unknown strings must differ.
_MANY_PAIRS: Final = 60
_TERMS_WORTH_LOADING_Z3: Final = 40
_TERMS_OF_A_LONG_CHAIN: Final = 100
_TERMS_OF_A_LARGE_PROBLEM: Final = 2_000


class Census:
    def __init__(self) -> None:
        self.features = 0
        self.size = 0
        self._choices = 0
        self._operations = 0
        self._pairs = 0

    def add(self, other: Census) -> None:
        self.features |= other.features
        self.size += other.size
        self._choices += other._choices
        self._operations += other._operations
        self._pairs += other._pairs

    def count(self, term: Term, sorts: dict[str, int]) -> int:
        """Returns the features of the term's operator and sort. `sorts` is a cache."""
        self.size += 1
        op, sort = term.op, term.sort
        if sort in (BOOL, INT):
            features = 0
        elif sort in (STRING, REGLAN):
            features = STRINGS
        else:
            if sort not in sorts:
                sorts[sort] = _features_of_sort(sort)
            features = sorts[sort]
        if not is_plain(term):
            features |= NOT_PLAIN if is_for_z3(term) else _features_of_extension(term)
        elif op == "or" or op == "=>" or op == "ite":
            self._choices += 1
        elif op == "not":
            atom = atom_of(term)
            self._choices += int(atom.op == "and")
            self._pairs += _pairs(atom) if atom.op == "=" else 0
        elif op == "distinct":
            self._pairs += _pairs(term)
        elif op == "*" and sum([1 for arg in term.args if arg.op != "int"]) > 1:
            features |= PRODUCT
        elif may_divide_by_zero(term):
            features |= DIVISION
        elif term.args and sort != REGLAN and is_string_operation(term):
            features |= OPERATION
            self._operations += 1
        self.features |= features
        return features

    def has(self, features: int) -> bool:
        """Any of them."""
        return self.features & features != 0

    def is_plain(self) -> bool:
        return not self.has(NOT_PLAIN)

    def is_large(self) -> bool:
        return self.size >= _TERMS_OF_A_LARGE_PROBLEM

    def converts_strings(self) -> bool:
        """Whether characters or lengths may pass through bit-vectors or z3's sort of characters."""
        return self.has(CONVERSION) and self.has(OPERATION)

    def may_have_chains(self) -> bool:
        is_long = self.size >= _TERMS_OF_A_LONG_CHAIN or self.has(RECURSION)
        return is_long and self.has(_ARRAY | _DATATYPE) and not self.has(QUANTIFIER)

    def suits_z3(self) -> bool:
        """A little linear arithmetic is often settled before z3 could load."""
        if self.has(STRINGS):
            return False
        return self.size >= _TERMS_WORTH_LOADING_Z3 or self.has(NOT_PLAIN | PRODUCT)

    def suits_core(self) -> bool:
        if not self.is_plain() or self._pairs >= max(_MANY_PAIRS, self._operations):
            return True
        return self._has_many_choices()

    def suits_tuning(self) -> bool:
        return self.is_plain() and (self.is_large() or self.suits_z3())

    def is_rule_base(self) -> bool:
        """A large, plain problem of Boolean structure, with strings in it."""
        return self.suits_tuning() and self._has_many_choices() and self.has(STRINGS)

    def _has_many_choices(self) -> bool:
        return self._choices >= max(_MANY_CHOICES, _CHOICES_PER_OPERATION * self._operations)


def has_no_strings(formulas: list[Term]) -> bool:
    census = Census()
    sorts: dict[str, int] = {}
    return not any(census.count(term, sorts) & STRINGS for term in postorder(formulas))


def _features_of_sort(sort: str) -> int:
    from smtlib_frontend.sorts import closure, kind

    features = 0
    for part in closure(sort):
        features |= _SORT_FEATURES.get(kind(part), 0)
    return features


def _features_of_extension(term: Term) -> int:
    features = NOT_PLAIN | EXTENDED | (STRINGS if is_binder(term) else 0)
    if term.op == "define-rec" or term.op == "_size":
        return features | RECURSION | STRINGS
    if is_conversion(term):
        return features | CONVERSION | (OPERATION if term.op == "char.nth" else 0)
    return features | (QUANTIFIER if is_quantifier(term) else 0)


def _pairs(comparison: Term) -> int:
    count = sum([1 for arg in comparison.args if arg.sort == STRING and arg.op != "string"])
    return count * (count - 1) // 2
