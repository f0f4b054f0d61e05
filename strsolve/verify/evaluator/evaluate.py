"""The value of a term in a model, found without recursion."""

from __future__ import annotations

from smtlib_frontend.hints import TYPE_CHECKING, Callable, Final, Sequence
from smtlib_frontend.operators import BOOL, INT, MAX_CHAR, REGLAN, SIGNATURES, STRING
from smtlib_frontend.spelling import foreign_character
from smtlib_frontend.terms import TRUE, Term, make, with_args
from smtlib_frontend.walk import operands, postorder
from strsolve.base.budget import STEPS_TO_BUILD_TERM, Budget, Unsupported
from strsolve.base.long_arithmetic import LongInteger
from strsolve.base.model import (
    Answer,
    Model,
    Value,
    as_term,
    default_value,
    table_read_by,
    unspecified,
)
from strsolve.verify.evaluator.errors import Undecided
from strsolve.verify.evaluator.families import semantics_of
from strsolve.verify.evaluator.operations import Operations
from strsolve.verify.evaluator.patterns import Pattern
from strsolve.verify.evaluator.ropes import Rope

if TYPE_CHECKING:
    from strsolve.verify.evaluator.quantifiers import Quantifiers


# A definition that is unfolded this deep is taken not to end.
_DEEPEST_EVALUATION: Final = 5_000_000
# From this depth on, and whenever it has doubled, the stack is searched for a call that repeats.
_FIRST_CHECKED_DEPTH: Final = 256

_BINDERS: Final = ("forall", "exists", "define-rec")
_OWN_OPERATORS: Final = frozenset(
    [*SIGNATURES, "true", "false", "int", "string", "var", "apply", *_BINDERS]
)


def evaluate(
    terms: list[Term], model: Model, budget: Budget, last_character: int = MAX_CHAR
) -> list[Value]:
    """Raises `Unsupported` where a value cannot be found, or is too large to build."""
    evaluator = Evaluator(model, budget, None, last_character)
    return [evaluator.value(term) for term in terms]


class Evaluator(Operations):
    """Evaluates only the arguments that decide `ite`, `and`, `or` and `=>`.

    `solve` answers the queries that a quantifier over infinitely many values needs.
    """

    def __init__(
        self,
        model: Model,
        budget: Budget,
        solve: Callable[[list[Term]], Answer] | None = None,
        last_character: int = MAX_CHAR,
    ) -> None:
        super().__init__(model, budget, last_character)
        self._solve = solve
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
        assert table_read_by(term), "components and watched models must know of the table"
        value = self._row(unspecified(term), term)
        return default_value(term.sort) if value is None else self._normal(value)

    def _two_valued(self, term: Term) -> Value:
        self._compute(term)
        return self._written(term)

    def _written(self, term: Term) -> Value:
        return self._language_term(term) if term.sort == REGLAN else self.argument(term)

    def quantifiers(self) -> Quantifiers:
        if self._for_quantifiers is None:
            from strsolve.verify.evaluator.quantifiers import Quantifiers

            value = self._two_valued
            self._for_quantifiers = Quantifiers(self.model, value, self.budget, self._solve)
        return self._for_quantifiers

    def _compute(self, root: Term) -> None:
        known = self._known
        stack = [root]
        # For each term on the stack, how many of its inputs have been looked at.
        progress = [0]
        depth_to_check = _FIRST_CHECKED_DEPTH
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
                if len(stack) > depth_to_check:
                    if len(stack) > _DEEPEST_EVALUATION or len(set(stack)) < len(stack):
                        raise Unsupported("a recursive function does not seem to end")
                    depth_to_check = min(2 * depth_to_check, _DEEPEST_EVALUATION)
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
        if index >= len(args) or op in _BINDERS:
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
            else:
                listed = None if term.op in _OWN_OPERATORS else semantics_of(term.op).inputs
                inputs = term.args if listed is None else listed(term)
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

    def _apply(self, term: Term) -> Value | LongInteger | Rope | Pattern:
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
            result = semantics_of(term.op).evaluate(term, self)
            if term.sort == REGLAN and isinstance(result, Term):
                self._unfoldings[term] = result
                self._compute(result)
                return self._known[result]
            return result
        if term.sort == BOOL:
            return self._formula(term)
        if term.sort == INT:
            return self._integer(term)
        if term.sort == STRING:
            return self._string(term)
        return self._language(term, self._inputs(term))

    def _lookup(self, term: Term) -> Value:
        value = self.model.values.get(term) if term.op == "var" else self._row(term.text, term)
        if isinstance(value, str) and foreign_character(value, self.patterns.last_character):
            raise Unsupported("internal error: a model has a character outside the alphabet")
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
        if op == "define-rec":
            return self._is_defined_as(args[0], args[1])
        if args[0].sort == STRING:
            return self._string_predicate(op, args)
        sign = self._order(args[0], args[1])
        if op == "<=" or op == "<":
            return sign <= 0 if op == "<=" else sign < 0
        return sign >= 0 if op == ">=" else sign > 0

    def _is_defined_as(self, call: Term, body: Term) -> bool:
        """A definition holds if it is all that the model says of its function.

        That some function satisfies it cannot be seen in a model: the solver proves it beforehand.
        """
        definition = self.model.definitions.get(call.text)
        if definition is None or self.model.functions.get(call.text):
            return False
        return tuple(definition.parameters) == call.args and definition.body is body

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
