"""Changes of a few variables that would give a formula the other truth value."""

from __future__ import annotations

from smtlib_frontend.decimal import to_decimal
from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.operators import BOOL, INT, STRING
from smtlib_frontend.terms import Term
from strsolve.base.model import Value
from strsolve.solver.context import Context
from strsolve.verify.evaluator.incremental import WatchedModel

Move = dict[Term, Value]

_COMPARISONS: Final = ("=", "distinct", "xor", "<=", "<", ">=", ">")
_MOST_MOVES: Final = 8
_DEEPEST: Final = 40
_LONGEST_PADDING: Final = 10_000


class Moves:
    """These are guesses: a move may well fail, since it looks at one path through the formula."""

    def __init__(
        self, model: WatchedModel, context: Context, may_change: Callable[[Term], bool]
    ) -> None:
        self._model = model
        self._context = context
        self._may_change = may_change

    def flipping(self, formula: Term, depth: int = 0) -> list[Move]:
        self._context.budget.spend()
        op, args, depth = formula.op, formula.args, depth + 1
        if op == "var":
            return self._setting(formula, not self._holds(formula), depth)
        if not args or depth > _DEEPEST:
            return []
        if op == "not":
            return self.flipping(args[0], depth)
        holds = self._holds(formula)
        if op == "and" or op == "or":
            if holds == (op == "and"):
                return self._flipping_one(args, depth)
            return self._flipping_all([arg for arg in args if self._holds(arg) == holds], depth)
        if op == "=>":
            if not holds:
                return self._flipping_one(args[::-1], depth)
            wrong = [arg for arg, wanted in zip(args, (True, False)) if self._holds(arg) != wanted]
            return self._flipping_all(wrong, depth)
        if op == "ite":
            taken, other = self._branches(formula)
            switch = [args[0], other] if self._holds(other) == holds else [args[0]]
            return self.flipping(taken, depth) + self._flipping_all(switch, depth)
        if op == "str.in_re":
            return self._flipping_membership(formula, holds, depth)
        if len(args) != 2 or op not in _COMPARISONS:
            return []
        if args[0].sort == BOOL:
            return self._flipping_one(args, depth)
        if args[0].sort == INT:
            return self._flipping_comparison(formula, holds, depth)
        if args[0].sort == STRING and (op == "=" or op == "distinct"):
            extra = "a" if holds == (op == "=") else ""
            left, right = self._text(args[0]) + extra, self._text(args[1]) + extra
            return self._setting(args[0], right, depth) + self._setting(args[1], left, depth)
        if holds != (op == "="):
            moves = self._setting(args[0], self._model.value(args[1]), depth)
            return moves + self._setting(args[1], self._model.value(args[0]), depth)
        return []

    def _flipping_one(self, formulas: tuple[Term, ...], depth: int) -> list[Move]:
        moves: list[Move] = []
        for formula in formulas:
            moves += self.flipping(formula, depth)
            if len(moves) >= _MOST_MOVES:
                break
        return moves

    def _flipping_all(self, formulas: list[Term], depth: int) -> list[Move]:
        combined: list[Move] = [{}]
        for formula in formulas:
            moves = self.flipping(formula, depth)
            if not moves:
                return []
            combined = [{**move, **earlier} for earlier in combined for move in moves][:_MOST_MOVES]
        return combined

    def _flipping_comparison(self, atom: Term, holds: bool, depth: int) -> list[Move]:
        op, left, right = atom.op, atom.args[0], atom.args[1]
        gap = self._number(right) - self._number(left)
        if op == "=" or op == "distinct":
            shifts = [gap] if gap else [1, -1]
        elif holds == (op == "<=" or op == ">="):
            # The sides must come to differ strictly.
            shifts = [gap + (1 if op == "<=" or op == ">" else -1)]
        else:
            shifts = [gap]
        moves: list[Move] = []
        for shift in shifts:
            moves += self._shifting(left, shift, depth) + self._shifting(right, -shift, depth)
        return moves

    def _shifting(self, term: Term, shift: int, depth: int) -> list[Move]:
        """Moves that add `shift` to an integer, or else a little more."""
        self._context.budget.spend()
        op, args, depth = term.op, term.args, depth + 1
        if op == "int" or depth > _DEEPEST:
            return []
        target = self._number(term) + shift
        moves: list[Move] = []
        if op == "+" or op == "-":
            for place, arg in enumerate(args):
                is_subtracted = op == "-" and (place > 0 or len(args) == 1)
                if len(moves) < _MOST_MOVES:
                    moves += self._shifting(arg, -shift if is_subtracted else shift, depth)
        elif op == "*":
            for place, arg in enumerate(args):
                factor = 1
                for other in args[:place] + args[place + 1 :]:
                    factor *= self._number(other)
                if factor:
                    size = -(-abs(shift) // abs(factor))
                    moves += self._shifting(arg, size if shift * factor > 0 else -size, depth)
        elif op == "div":
            dividend = target * self._number(args[1])
            moves = self._shifting(args[0], dividend - self._number(args[0]), depth)
        elif op == "mod":
            moves = self._shifting(args[0], shift, depth)
        elif op == "ite":
            moves = self._shifting(self._branches(term)[0], shift, depth)
            moves += self.flipping(args[0], depth)
        elif op == "str.len" and target >= 0 and shift <= _LONGEST_PADDING:
            text = self._text(args[0])
            moves = self._setting(args[0], text[:target].ljust(target, text[-1:] or "a"), depth)
        elif op == "str.to_int":
            moves = self._setting(args[0], to_decimal(target) if target >= 0 else "", depth)
        elif op == "var":
            moves = self._setting(term, target, depth)
        return moves

    def _flipping_membership(self, atom: Term, holds: bool, depth: int) -> list[Move]:
        languages = self._context.languages
        node = languages.of(atom.args[1])
        word = languages.witness(languages.complement(node) if holds else node)
        return [] if word is None else self._setting(atom.args[0], word, depth)

    def _setting(self, term: Term, value: Value, depth: int) -> list[Move]:
        if term.op == "ite" and depth <= _DEEPEST:
            moves = self._setting(self._branches(term)[0], value, depth + 1)
            return moves + self.flipping(term.args[0], depth)
        return [{term: value}] if term.op == "var" and self._may_change(term) else []

    def _branches(self, choice: Term) -> tuple[Term, Term]:
        """The one taken, and the other."""
        condition, then, otherwise = choice.args
        return (then, otherwise) if self._holds(condition) else (otherwise, then)

    def _holds(self, formula: Term) -> bool:
        return self._model.value(formula) is True

    def _number(self, term: Term) -> int:
        value = self._model.value(term)
        assert isinstance(value, int)
        return value

    def _text(self, term: Term) -> str:
        value = self._model.value(term)
        assert isinstance(value, str)
        return value
