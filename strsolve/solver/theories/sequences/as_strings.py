"""Assertions on sequences, weakened to assertions on strings, whose procedures can use induction.

Each element becomes a letter, and whatever strings cannot express becomes a variable. So only a
refutation carries over. It holds for more elements than there are characters, too, unless it counts
the characters, for which a problem would have to name as many.
"""

from __future__ import annotations

from itertools import combinations

from smtlib_frontend.build import ONE, ZERO, equal, implies, is_constant, ite
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT, REGLAN, SIGNATURES, STRING, Op
from smtlib_frontend.terms import Term, fresh, make, make_from, string, with_args
from smtlib_frontend.values import is_value
from smtlib_frontend.walk import postorder
from strsolve.base.model import Unsat
from strsolve.solver.context import Context
from strsolve.solver.theories.sequences.vocabulary import between, is_sequence

_ON_STRINGS: Final[dict[Op, Op]] = {
    "seq.++": "str.++",
    "seq.len": "str.len",
    "seq.extract": "str.substr",
    "seq.update": "str.update",
    "seq.contains": "str.contains",
    "seq.prefixof": "str.prefixof",
    "seq.suffixof": "str.suffixof",
    "seq.indexof": "str.indexof",
    "seq.last_indexof": "str.last_indexof",
    "seq.replace": "str.replace",
    "seq.replace_all": "str.replace_all",
    "seq.rev": "str.rev",
}
# Each pair of these many elements has equal letters exactly if they are equal.
_MOST_COMPARED: Final = 12
_FIRST_ATTEMPT: Final = 8
_FEWEST_STEPS: Final = 100_000


class StringRefutation:
    """Tried whenever the number of rejected candidates has doubled, with as many steps as those."""

    def __init__(self, assertions: list[Term], context: Context) -> None:
        self._assertions = assertions
        self._context = context
        self._start = context.budget.spent
        self._strings: list[Term] = []
        self._rejections = 0
        self._next_attempt: int | None = _FIRST_ATTEMPT

    def succeeds_by_now(self) -> bool:
        """To be called for each rejected candidate."""
        self._rejections += 1
        if self._next_attempt is None or self._rejections < self._next_attempt:
            return False
        self._strings = self._strings or as_strings(self._assertions)
        budget, answer = self._context.budget, None
        with budget.at_most(max(_FEWEST_STEPS, budget.spent - self._start)):
            answer = self._context.solve(self._strings)
        self._next_attempt = 2 * self._rejections if answer is None else None
        return isinstance(answer, Unsat)


def as_strings(assertions: list[Term]) -> list[Term]:
    translation = _StringAbstraction()
    for term in postorder(assertions, (), _visible_args):
        translation.visit(term)
    return [
        translation.images[assertion] for assertion in assertions
    ] + translation.side_conditions()


def _visible_args(term: Term) -> tuple[Term, ...]:
    return term.args if term.op in SIGNATURES or term.op.startswith("seq.") else ()


def _has_image(term: Term) -> bool:
    return term.sort in (BOOL, INT, STRING, REGLAN) or is_sequence(term)


class _StringAbstraction:
    def __init__(self) -> None:
        # A term of any other sort has its letter as its image.
        self.images: dict[Term, Term] = {}
        self._letters: dict[Term, Term] = {}
        self._conditions: list[Term] = []

    def visit(self, term: Term) -> None:
        args = [self.images[arg] for arg in _visible_args(term)]
        if term.op in _ON_STRINGS:
            image = make_from(_ON_STRINGS[term.op], args)
        elif term.op == "seq.unit":
            image = self._letter(term.args[0])
        elif term.op == "seq.empty":
            image = string("")
        elif term.op in ("ite", "=", "distinct"):
            image = make_from(term.op, args)
        elif term.op in SIGNATURES or is_constant(term):
            image = with_args(term, args)
        elif _has_image(term):
            image = fresh("part", STRING if is_sequence(term) else term.sort)
        else:
            image = self._letter(term)
        self.images[term] = image
        if term.op == "seq.nth":
            in_range = between(ZERO, args[1], make("str.len", args[0]))
            self._conditions.append(
                implies(in_range, equal(self._letter(term), make("str.at", *args)))
            )

    def side_conditions(self) -> list[Term]:
        images, letters = self.images, self._letters
        compared = [e for e in letters if _has_image(e) and e.sort != BOOL][:_MOST_COMPARED]
        return self._conditions + [
            equal(equal(images[left], images[right]), equal(letters[left], letters[right]))
            for left, right in combinations(compared, 2)
            if left.sort == right.sort
        ]

    def _letter(self, element: Term) -> Term:
        if element not in self._letters:
            if element.sort == BOOL:
                letter = ite(self.images[element], string("1"), string("0"))
            elif element.op == "ite" and not _has_image(element):
                letter = self.images[element]
            elif is_value(element) and not element.args:
                letter = string(chr(ord("a") + len(self._letters)))
            else:
                letter = fresh("letter", STRING)
                self._conditions.append(equal(make("str.len", letter), ONE))
            self._letters[element] = letter
        return self._letters[element]
