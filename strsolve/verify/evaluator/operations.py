"""The operators on integers, strings and regexes, straight from the definitions of SMT-LIB."""

from __future__ import annotations

from smtlib_frontend.decimal import to_decimal
from smtlib_frontend.hints import Final, Sequence
from smtlib_frontend.operators import BOOL, INT, REGLAN, STRING, Op
from smtlib_frontend.terms import Term
from strsolve.base.budget import CHARACTERS_PER_STEP, Budget
from strsolve.base.long_arithmetic import (
    LongInteger,
    calculate,
    check_bits,
    compare,
    divide,
    multiply,
    numeral_value,
)
from strsolve.base.model import DIV_BY_ZERO, MOD_BY_ZERO, Model, Value
from strsolve.verify.evaluator.matching import around_matches, matches, same_language
from strsolve.verify.evaluator.patterns import UNBOUNDED, Pattern, Patterns
from strsolve.verify.evaluator.ropes import Rope, check_length, concatenate, cut, joined, length_of

_BITS_PER_STEP: Final = 64
_DIVISIONS: Final = ("div", "mod")
_TO_LOWER: Final = {code: code + 32 for code in range(ord("A"), ord("Z") + 1)}
_TO_UPPER: Final = {lower: upper for upper, lower in _TO_LOWER.items()}


class Operations:
    """Computes one operator at a time. The values of its arguments must be known."""

    def __init__(self, model: Model, budget: Budget, last_character: int) -> None:
        self.model = model
        self.budget = budget
        self.patterns = Patterns(budget, last_character)
        self._known: dict[Term, Value | LongInteger | Rope | Pattern] = {}

    def value(self, term: Term) -> Value:
        """Of any term, such as the body of a lambda on its arguments."""
        raise NotImplementedError

    def unspecified(self, term: Term) -> Value:
        """What the model makes of an operator that SMT-LIB leaves open on these arguments."""
        raise NotImplementedError

    def _equal(self, left: Term, right: Term) -> bool:
        if self._known[left] is self._known[right]:
            return True
        if left.sort == REGLAN:
            first, second = self.pattern(left), self.pattern(right)
            for word in self.model.witnesses:
                if matches(self.patterns, first, word) != matches(self.patterns, second, word):
                    return False
            return same_language(self.patterns, first, second)
        if left.sort == STRING and self._length(left) != self._length(right):
            return False
        if left.sort == INT:
            return self._order(left, right) == 0
        return self.argument(left) == self.argument(right)

    def _order(self, left: Term, right: Term) -> int:
        """The sign of the difference of two integers."""
        first, second = self._operand(left), self._operand(right)
        if isinstance(first, int) and isinstance(second, int):
            return 0 if first == second else -1 if first < second else 1
        return compare(first, second)

    def _distinct(self, args: tuple[Term, ...]) -> bool:
        if args[0].sort != REGLAN and len(args) > 2 and not self._has_long_integer(args):
            return len({self.argument(arg) for arg in args}) == len(args)
        return not any(self._equal(a, b) for i, a in enumerate(args) for b in args[:i])

    def _string_predicate(self, op: Op, args: tuple[Term, ...]) -> bool:
        if op == "str.is_digit":
            return self._length(args[0]) == 1 and "0" <= self._text(args[0]) <= "9"
        if op == "str.in_re":
            return matches(self.patterns, self.pattern(args[1]), self._text(args[0]))
        if op == "str.prefixof" or op == "str.suffixof":
            size, spare = self._length(args[0]), self._length(args[1]) - self._length(args[0])
            start = 0 if op == "str.prefixof" else spare
            return spare >= 0 and self._substring(args[1], start, size) == self._text(args[0])
        left, right = self._text(args[0]), self._text(args[1])
        if op == "str.contains":
            return right in left
        return left < right if op == "str.<" else left <= right

    def _integer(self, term: Term) -> int | LongInteger:
        op, args = term.op, term.args
        if op == "int":
            return term.number
        if op == "str.len":
            return self._length(args[0])
        if op == "str.to_code":
            return ord(self._text(args[0])) if self._length(args[0]) == 1 else -1
        if op == "str.to_int":
            digits = self._text(args[0])
            if not (digits.isascii() and digits.isdigit()):
                return -1
            return numeral_value(digits, self.budget)
        if op == "str.last_indexof":
            return self._text(args[0]).rfind(self._text(args[1]))
        if op == "str.indexof" or op == "str.indexof_re":
            start = self._number(args[2])
            if not 0 <= start <= self._length(args[0]):
                return -1
            if op == "str.indexof_re":
                rest = self._text(args[0])[start:]
                pieces = around_matches(self.patterns, rest, self.pattern(args[1]), False)
                return start + len(pieces[0]) if len(pieces) > 1 else -1
            return self._text(args[0]).find(self._text(args[1]), start)
        if self._has_long_integer(args) and not (op in _DIVISIONS and self._operand(args[1]) == 0):
            return calculate(op, [self._operand(arg) for arg in args], self.budget)
        return self._arithmetic(op, [self._number(arg) for arg in args])

    def _has_long_integer(self, terms: tuple[Term, ...]) -> bool:
        return any(isinstance(self._known[term], LongInteger) for term in terms)

    def _arithmetic(self, op: Op, numbers: list[int]) -> int:
        if op == "+":
            return sum(numbers)
        if op == "-":
            return numbers[0] - sum(numbers[1:]) if len(numbers) > 1 else -numbers[0]
        if op == "abs":
            return abs(numbers[0])
        if op == "*":
            product = 1
            for factor in numbers:
                check_bits(product.bit_length() + factor.bit_length())
                product = multiply(product, factor, self.budget)
                self.budget.spend(product.bit_length() // _BITS_PER_STEP)
            return product
        dividend, divisor = numbers
        if divisor == 0:
            function = self.model.functions.get(DIV_BY_ZERO if op == "div" else MOD_BY_ZERO, {})
            result = function.get((dividend,), 0)
            assert isinstance(result, int)
            return result
        quotient, remainder = divide(dividend, divisor, self.budget)
        return remainder if op == "mod" else quotient

    def _string(self, term: Term) -> str | Rope:
        op, args = term.op, term.args
        if op == "string":
            return term.text
        if op == "str.++":
            return concatenate([self._rope(arg) for arg in args])
        if op == "str.at" or op == "str.substr":
            size = 1 if op == "str.at" else self._number(args[2])
            return self._substring(args[0], self._number(args[1]), size)
        if op == "str.from_code":
            code = self._number(args[0])
            return chr(code) if 0 <= code <= self.patterns.last_character else ""
        if op == "str.from_int":
            number = self._number(args[0])
            return to_decimal(number) if number >= 0 else ""
        text = self._text(args[0])
        self.budget.spend(len(text) // CHARACTERS_PER_STEP)
        if op == "str.rev":
            return text[::-1]
        if op == "str.to_lower" or op == "str.to_upper":
            return text.translate(_TO_LOWER if op == "str.to_lower" else _TO_UPPER)
        new = self._text(args[2])
        if op == "str.update":
            start = self._number(args[1])
            if not 0 <= start < len(text):
                return text
            return (text[:start] + new + text[start + len(new) :])[: len(text)]
        if op == "str.replace_re" or op == "str.replace_re_all":
            every = op == "str.replace_re_all"
            return joined(new, around_matches(self.patterns, text, self.pattern(args[1]), every))
        old = self._text(args[1])
        if op == "str.replace":
            check_length(len(text) + len(new) - len(old))
            return text.replace(old, new, 1)
        if not old:
            return text
        check_length(len(text) + text.count(old) * (len(new) - len(old)))
        return text.replace(old, new)

    def _substring(self, term: Term, start: int, size: int) -> str:
        length = self._length(term)
        if not 0 <= start < length or size <= 0:
            return ""
        return cut(self._rope(term), start, min(start + size, length), self.budget)

    def _language(self, term: Term, inputs: Sequence[Term]) -> Pattern:
        op, args, patterns = term.op, term.args, self.patterns
        if not args:
            if op == "re.none":
                return patterns.nothing
            return patterns.anything if op == "re.all" else patterns.any_char
        if op == "str.to_re":
            return patterns.word(self._text(args[0]))
        if op == "re.range":
            if self._length(args[0]) != 1 or self._length(args[1]) != 1:
                return patterns.nothing
            return patterns.char_range(ord(self._text(args[0])), ord(self._text(args[1])))
        if op == "re.loop":
            return patterns.loop(self.pattern(args[0]), args[1].number, args[2].number)
        parts = [self.pattern(part) for part in inputs]
        if op == "re.union":
            return patterns.union(parts)
        if op == "re.inter":
            return patterns.inter(parts)
        if op == "re.diff":
            return patterns.inter([parts[0], patterns.complement(parts[1])])
        if op == "re.comp":
            return patterns.complement(parts[0])
        if op == "re.++":
            return patterns.series(parts)
        return patterns.loop(parts[0], 1 if op == "re.+" else 0, 1 if op == "re.opt" else UNBOUNDED)

    def argument(self, term: Term) -> Value:
        """The value of a term that has been evaluated and is not a language."""
        if term.sort == STRING:
            return self._text(term)
        if term.sort == BOOL:
            # In one conditional expression with an int, mypyc would turn True into 1.
            return self._truth(term)
        if term.sort == INT:
            return self._number(term)
        value = self._known[term]
        assert isinstance(value, Term)
        return value

    def _truth(self, term: Term) -> bool:
        value = self._known[term]
        assert isinstance(value, bool)
        return value

    def _number(self, term: Term) -> int:
        value = self._operand(term)
        return value if isinstance(value, int) else value.to_int()

    def _operand(self, term: Term) -> int | LongInteger:
        value = self._known[term]
        assert isinstance(value, (int, LongInteger))
        return value

    def _rope(self, term: Term) -> str | Rope:
        value = self._known[term]
        assert isinstance(value, (str, Rope))
        return value

    def _length(self, term: Term) -> int:
        return length_of(self._rope(term))

    def _text(self, term: Term) -> str:
        rope = self._rope(term)
        text = self._known[term] = cut(rope, 0, length_of(rope), self.budget)
        return text

    def pattern(self, term: Term) -> Pattern:
        value = self._known[term]
        assert isinstance(value, Pattern)
        return value
