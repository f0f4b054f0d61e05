"""Which problems go to the core, and how it shares the steps with the pipeline."""

from __future__ import annotations

from smtlib_frontend.build import atom_of, is_quantifier
from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.operators import BOOL, INT, REGLAN, STRING
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.budget import Budget, Unsupported
from strsolve.fragment import (
    is_binder,
    is_conversion,
    is_for_z3,
    is_plain,
    is_string_operation,
    may_divide_by_zero,
)
from strsolve.model import Answer, Unknown, Unsat

# A problem suits the core if it has this many choices, and so many for each operation on strings.
_MANY_CHOICES: Final = 200
_CHOICES_PER_OPERATION: Final = 8
# Or if so many pairs of unknown strings must differ.
_MANY_PAIRS: Final = 60
_MANY_TERMS: Final = 40
_TERMS_OF_A_LARGE_PROBLEM: Final = 2_000

_FIRST_TURN_STEPS: Final = 300_000
_FIRST_TURN_STEPS_PER_TERM: Final = 300
_GROWTH: Final = 3
# Of the core's steps, the part that the pipeline gets: as an equal, or only to refute.
_SHARE_OF_AN_EQUAL: Final = 2
_SHARE_TO_REFUTE: Final = 6


class Census:
    """What the routing needs to know of the subterms of some assertions."""

    def __init__(self, subterms: list[Term]) -> None:
        self.size = 0
        self.quantifiers = 0
        self.recursions = 0
        self.divisions = 0
        # Terms that mean more than the procedures and z3 know, and so need an extension.
        self.extended = 0
        self._not_plain = 0
        self._conversions = 0
        self._choices = 0
        self._operations = 0
        self._pairs = 0
        self.count(subterms, 1)

    def count(self, subterms: list[Term], sign: int) -> None:
        """With the sign -1, takes them away."""
        self.size += sign * len(subterms)
        for term in subterms:
            op = term.op
            if not is_plain(term):
                self._not_plain += sign
                if not is_for_z3(term):
                    self.extended += sign
                    self._conversions += sign * int(is_conversion(term))
                    self._operations += sign * int(op == "char.nth")
                    self.quantifiers += sign * int(is_quantifier(term))
                    self.recursions += sign * int(op == "define-rec" or op == "_size")
            elif op == "or" or op == "=>" or op == "ite":
                self._choices += sign
            elif op == "not":
                atom = atom_of(term)
                self._choices += sign * int(atom.op == "and")
                self._pairs += sign * _pairs(atom) if atom.op == "=" else 0
            elif op == "distinct":
                self._pairs += sign * _pairs(term)
            elif may_divide_by_zero(term):
                self.divisions += sign
            elif term.args and term.sort != REGLAN and is_string_operation(term):
                self._operations += sign

    def is_plain(self) -> bool:
        return not self._not_plain

    def converts_strings(self) -> bool:
        """Whether characters or lengths may pass through bit-vectors or z3's sort of characters."""
        return self._conversions > 0 and self._operations > 0

    def is_large(self) -> bool:
        return self.size >= _TERMS_OF_A_LARGE_PROBLEM

    def suits_tuning(self) -> bool:
        return self.is_large() and self.is_plain()

    def suits_core(self) -> bool:
        if not self.is_plain() or self._pairs >= max(_MANY_PAIRS, self._operations):
            return True
        return self.has_many_choices()

    def has_many_choices(self) -> bool:
        return self._choices >= max(_MANY_CHOICES, _CHOICES_PER_OPERATION * self._operations)


def is_rule_base(subterms: list[Term]) -> bool:
    """A large, plain problem of Boolean structure, with strings in it."""
    census = Census(subterms)
    return census.suits_tuning() and census.has_many_choices() and not has_no_strings(subterms)


def has_no_strings(subterms: list[Term]) -> bool:
    """Nor anything else that is ours to decide: sequences, characters, binders."""
    sorts: set[str] = set()
    for term in subterms:
        if term.sort in (STRING, REGLAN) or is_binder(term) or term.op == "_size":
            return False
        sorts.add(term.sort)
    if sorts <= {BOOL, INT}:
        return True
    from smtlib_frontend.sorts import CHAR, closure, kind

    return all(kind(part) not in (STRING, CHAR, "Seq") for sort in sorts for part in closure(sort))


def suits_z3(subterms: list[Term]) -> bool:
    """A little linear arithmetic is often settled before z3 could load."""
    if not has_no_strings(subterms):
        return False
    return len(subterms) >= _MANY_TERMS or not all(_is_linear(term) for term in subterms)


def _is_linear(term: Term) -> bool:
    if term.op == "*":
        return sum([1 for arg in term.args if arg.op != "int"]) <= 1
    return is_plain(term)


def plain_part(assertions: list[Term]) -> list[Term]:
    """The assertions that the procedures know, unless these are just arithmetic."""
    others: set[Term] = set()
    has_strings = False
    for term in postorder(assertions):
        if not is_plain(term) or not others.isdisjoint(term.args):
            others.add(term)
        elif term.args and is_string_operation(term):
            has_strings = True
    return [assertion for assertion in assertions if assertion not in others] if has_strings else []


def _pairs(comparison: Term) -> int:
    count = sum([1 for arg in comparison.args if arg.sort == STRING and arg.op != "string"])
    return count * (count - 1) // 2


def first_turn(size: int) -> int:
    """The core's steps before the pipeline has any."""
    return _FIRST_TURN_STEPS + _FIRST_TURN_STEPS_PER_TERM * size


def alternate(
    core: Callable[[], Answer],
    pipeline: Callable[[], Answer],
    is_exact: bool,
    steps: int,
    budget: Budget,
) -> Answer:
    """Both go on after `OutOfSteps`. Unless it `is_exact`, the pipeline can only refute."""
    while True:
        answer = _turn(core, steps, budget)
        if answer is not None and not isinstance(answer, Unknown):
            return answer
        if answer is not None and is_exact:
            return pipeline()
        other = _turn(
            pipeline, steps // (_SHARE_OF_AN_EQUAL if is_exact else _SHARE_TO_REFUTE), budget
        )
        if isinstance(other, Unsat) or (is_exact and other and not isinstance(other, Unknown)):
            return other
        if answer is not None:
            return answer
        if other is not None:
            return core()
        steps *= _GROWTH


def _turn(run: Callable[[], Answer], steps: int, budget: Budget) -> Answer | None:
    with budget.at_most(steps):
        try:
            return run()
        except Unsupported as error:
            return Unknown(str(error))
    return None
