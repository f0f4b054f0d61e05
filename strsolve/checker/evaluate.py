"""The value of a term in a model, straight from the definitions of SMT-LIB's theories."""

from __future__ import annotations

from smtlib_frontend.decimal import from_decimal, to_decimal
from smtlib_frontend.hints import TYPE_CHECKING, Callable, Final, Sequence
from smtlib_frontend.operators import BOOL, INT, MAX_CHAR, REGLAN, SIGNATURES, STRING, Op
from smtlib_frontend.terms import TRUE, Term, make, with_args
from smtlib_frontend.walk import operands, postorder
from strsolve.budget import CHARACTERS_PER_STEP, STEPS_TO_BUILD_TERM, Budget, Unsupported
from strsolve.checker.errors import Undecided
from strsolve.checker.families import SEMANTICS, semantics_of
from strsolve.checker.matching import matches, replace_matches, same_language
from strsolve.checker.patterns import UNBOUNDED, Pattern, Patterns
from strsolve.checker.ropes import Rope, check_length, concatenate, cut, length_of
from strsolve.long_arithmetic import check_bits, divide, multiply
from strsolve.model import (
    DIV_BY_ZERO,
    MOD_BY_ZERO,
    Answer,
    Model,
    Value,
    as_term,
    default_value,
    unspecified,
)

if TYPE_CHECKING:
    from strsolve.checker.quantifiers import Quantifiers


_BITS_PER_STEP: Final = 64
# A definition that is unfolded this deep is taken not to end.
_DEEPEST_EVALUATION: Final = 5_000_000

_OWN_OPERATORS: Final = frozenset(
    [*SIGNATURES, "true", "false", "int", "string", "var", "apply", "forall", "exists"]
).difference(SEMANTICS)

_TO_LOWER: Final = {code: code + 32 for code in range(ord("A"), ord("Z") + 1)}
_TO_UPPER: Final = {lower: upper for upper, lower in _TO_LOWER.items()}


def evaluate(terms: list[Term], model: Model, budget: Budget) -> list[Value]:
    """Raises `Unsupported` where a value cannot be found, or is too large to build."""
    evaluator = Evaluator(model, budget)
    return [evaluator.value(term) for term in terms]


class Evaluator:
    """Evaluates only the arguments that decide `ite`, `and`, `or` and `=>`.

    `solve` answers the queries that a quantifier over infinitely many values needs.
    """

    def __init__(
        self, model: Model, budget: Budget, solve: Callable[[list[Term]], Answer] | None = None
    ) -> None:
        self._solve = solve
        self.model = model
        self.budget = budget
        self.patterns = Patterns(budget)
        self._known: dict[Term, Value | Rope | Pattern] = {}
        self._dependencies: dict[Term, Sequence[Term]] = {}
        self._unfoldings: dict[Term, Term] = {}
        self._for_quantifiers: Quantifiers | None = None

    def value(self, term: Term) -> Value:
        try:
            return self._two_valued(term)
        except Undecided:
            # A quantifier that has no witness may lie beside a disjunct that is true.
            return self.quantifiers().decide(term)

    def unspecified(self, term: Term) -> Value:
        """What the model makes of an operator that SMT-LIB leaves open on these arguments."""
        value = self._row(unspecified(term), term)
        return default_value(term.sort) if value is None else self._normal(value)

    def _two_valued(self, term: Term) -> Value:
        self._compute(term)
        return self._written(term)

    def _written(self, term: Term) -> Value:
        return self._language_term(term) if term.sort == REGLAN else self.argument(term)

    def quantifiers(self) -> Quantifiers:
        if self._for_quantifiers is None:
            from strsolve.checker.quantifiers import Quantifiers

            value = self._two_valued
            self._for_quantifiers = Quantifiers(self.model, value, self.budget, self._solve)
        return self._for_quantifiers

    def _compute(self, root: Term) -> None:
        known = self._known
        stack = [root]
        # For each term on the stack, how many of its inputs have been looked at.
        progress = [0]
        while stack:
            term = stack[-1]
            needed = None if term in known else self._input(term, progress[-1])
            if needed is None:
                if term not in known:
                    self.budget.spend()
                    known[term] = self._apply(term)
                stack.pop()
                progress.pop()
                continue
            progress[-1] += 1
            if needed not in known:
                if len(stack) > _DEEPEST_EVALUATION:
                    raise Unsupported("a recursive function does not seem to end")
                stack.append(needed)
                progress.append(0)

    def _input(self, term: Term, index: int) -> Term | None:
        """The next term whose value `term` needs, given those of the `index` before it."""
        op, args = term.op, term.args
        if op == "apply":
            if index == len(args):
                return self._unfolding(term)
        elif (term.sort == REGLAN and op != "ite") or op not in _OWN_OPERATORS:
            inputs = self._inputs(term)
            return inputs[index] if index < len(inputs) else None
        if index >= len(args) or op == "forall" or op == "exists":
            return None
        if index == 0:
            return args[0]
        if op == "ite":
            return self._branch(term) if index == 1 else None
        if op == "and" or op == "=>":
            return args[index] if self._truth(args[index - 1]) else None
        if op == "or":
            return None if self._truth(args[index - 1]) else args[index]
        return args[index]

    def _inputs(self, term: Term) -> Sequence[Term]:
        inputs = self._dependencies.get(term)
        if inputs is None:
            if term.op == "re.union" or term.op == "re.inter":
                inputs = operands(term, term.op)
            elif term.op not in _OWN_OPERATORS and hasattr(semantics_of(term.op), "inputs"):
                inputs = semantics_of(term.op).inputs(term)
            else:
                inputs = term.args
            self._dependencies[term] = inputs
        return inputs

    def _unfolding(self, call: Term) -> Term | None:
        """The body of a defined function on the values of the arguments, unless it has a row."""
        definition = self.model.definitions.get(call.text)
        if definition is None or self._row(call.text, call) is not None:
            return None
        self.budget.spend(STEPS_TO_BUILD_TERM * len(definition.changing))
        body = definition.expand([as_term(self._written(arg)) for arg in call.args])
        self._unfoldings[call] = body
        return body

    def _apply(self, term: Term) -> Value | Rope | Pattern:
        if term.op == "ite":
            return self._known[self._branch(term)]
        if term.op == "var" or term.op == "apply":
            if term in self._unfoldings:
                return self._known[self._unfoldings[term]]
            value = self._lookup(term)
            if term.sort != REGLAN:
                return self._normal(value)
            self._compute(as_term(value))
            return self._known[as_term(value)]
        if term.op not in _OWN_OPERATORS:
            result: Value | Pattern = semantics_of(term.op).evaluate(term, self)
            return result
        if term.sort == BOOL:
            return self._formula(term)
        if term.sort == INT:
            return self._integer(term)
        return self._string(term) if term.sort == STRING else self._language(term)

    def _lookup(self, term: Term) -> Value:
        value = self.model.values.get(term) if term.op == "var" else self._row(term.text, term)
        return default_value(term.sort) if value is None else value

    def _row(self, function: str, call: Term) -> Value | None:
        table = self.model.functions.get(function)
        if not table:
            return None
        if all(arg.sort != REGLAN for arg in call.args):
            return table.get(tuple([self.argument(arg) for arg in call.args]))
        # One language has many terms.
        for row, value in table.items():
            if all(self.value(make("=", a, as_term(entry))) for a, entry in zip(call.args, row)):
                return value
        return None

    def _normal(self, value: Value) -> Value:
        """The normal form of an array depends on the size of its sort of indices."""
        if not self.model.sizes or not isinstance(value, Term):
            return value
        from smtlib_frontend.values import normalised

        return normalised(value, self.model.sizes)

    def _formula(self, term: Term) -> bool:
        op, args = term.op, term.args
        if not args:
            return term is TRUE
        if op == "not":
            return not self._truth(args[0])
        if op == "and":
            return all(self._truth(arg) for arg in args)
        if op == "or":
            return any(self._truth(arg) for arg in args)
        if op == "=>":
            return not self._truth(args[0]) or self._truth(args[1])
        if op == "xor":
            return self._truth(args[0]) != self._truth(args[1])
        if op == "=":
            return self._equal(args[0], args[1])
        if op == "distinct":
            return self._distinct(args)
        if op == "forall" or op == "exists":
            return self.quantifiers().holds(term)
        if args[0].sort == STRING:
            return self._string_predicate(op, args)
        left, right = self._number(args[0]), self._number(args[1])
        if op == "<=" or op == "<":
            return left <= right if op == "<=" else left < right
        return left >= right if op == ">=" else left > right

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
        return self.argument(left) == self.argument(right)

    def _distinct(self, args: tuple[Term, ...]) -> bool:
        if args[0].sort != REGLAN and len(args) > 2:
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

    def _integer(self, term: Term) -> int:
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
            check_bits(3 * len(digits.lstrip("0")))
            return from_decimal(digits.lstrip("0") or "0")
        if op == "str.last_indexof":
            return self._text(args[0]).rfind(self._text(args[1]))
        if op == "str.indexof" or op == "str.indexof_re":
            start = self._number(args[2])
            if not 0 <= start <= self._length(args[0]):
                return -1
            if op == "str.indexof_re":
                rest = self._text(args[0])[start:]
                pieces = replace_matches(self.patterns, rest, self.pattern(args[1]), "", False)
                return start + len(pieces[0]) if len(pieces) > 1 else -1
            return self._text(args[0]).find(self._text(args[1]), start)
        return self._arithmetic(op, [self._number(arg) for arg in args])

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
            return chr(code) if 0 <= code <= MAX_CHAR else ""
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
            pieces = replace_matches(self.patterns, text, self.pattern(args[1]), new, every)
            check_length(sum([len(piece) for piece in pieces]))
            return "".join(pieces)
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

    def _language(self, term: Term) -> Pattern:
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
        parts = [self.pattern(part) for part in self._inputs(term)]
        if op == "re.union":
            return patterns.union(parts)
        if op == "re.inter":
            return patterns.inter(parts)
        if op == "re.diff":
            return patterns.inter([parts[0], patterns.complement(parts[1])])
        if op == "re.comp":
            return patterns.complement(parts[0])
        if op == "re.++":
            result = patterns.empty
            for part in reversed(parts):
                result = patterns.concat(part, result)
            return result
        return patterns.loop(parts[0], 1 if op == "re.+" else 0, 1 if op == "re.opt" else UNBOUNDED)

    def _language_term(self, root: Term) -> Term:
        """An evaluated regular expression, with values in place of all that is not one."""
        results: dict[Term, Term] = {}
        for term in postorder([root], (), self._written_parts):
            if term.sort != REGLAN:
                results[term] = as_term(self.argument(term))
            elif term.op == "ite":
                results[term] = results[self._branch(term)]
            elif term in self._unfoldings:
                results[term] = results[self._unfoldings[term]]
            elif term.op == "var" or term.op == "apply":
                results[term] = as_term(self._lookup(term))
            else:
                results[term] = with_args(term, [results[arg] for arg in term.args])
        return results[root]

    def _written_parts(self, term: Term) -> tuple[Term, ...]:
        if term.sort == REGLAN and term in self._unfoldings:
            return (self._unfoldings[term],)
        if term.sort != REGLAN or term.op == "apply":
            return ()
        return (self._branch(term),) if term.op == "ite" else term.args

    def _branch(self, term: Term) -> Term:
        return term.args[1 if self._truth(term.args[0]) else 2]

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
        value = self._known[term]
        assert isinstance(value, int)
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
