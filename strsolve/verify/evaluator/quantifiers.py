"""The truth of a quantified formula in a model.

A *witness* gives the variables values that make an `exists` true or a `forall` false. It is sought
among the model's Skolem constants; then among all values, where the sort or a guard leaves few;
then near landmarks; and last by a query to the solver. A witness from a query is evaluated like
any other, so the solver is trusted only when it says that there is none.
"""

from __future__ import annotations

from itertools import islice, product

from smtlib_frontend.binders import body_of, constant_for, grounded
from smtlib_frontend.build import is_quantifier, negate
from smtlib_frontend.hints import Callable, Final, Iterable
from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.sorts import cardinality
from smtlib_frontend.terms import Term, integer, make, make_from
from smtlib_frontend.values import all_values
from smtlib_frontend.walk import free_variables, postorder
from strsolve.base.budget import Budget, Unsupported
from strsolve.base.model import Answer, Model, Sat, Unknown, Value, as_term, default_value
from strsolve.verify.evaluator.errors import Undecided
from strsolve.verify.evaluator.landmarks import Landmarks
from strsolve.verify.evaluator.model_reader import MAX_DEPTH, ModelReader
from strsolve.verify.evaluator.sums import ranges

_FIRST_QUERY_STEPS: Final = 50_000

_MAX_SKOLEM_CHOICES: Final = 1000
# So many values of one variable are tried. A query does badly on the positions of a long string.
_MAX_VALUES: Final = 512
_MAX_VALUES_OF_A_SORT: Final = 16
_MAX_POSITIONS: Final = 1 << 26
_READS: Final = ("str.at", "str.substr", "seq.nth", "seq.extract")


class Quantifiers:
    """`solve` answers queries, each within `query_steps`; `is_cut_short` says if one ran out."""

    def __init__(
        self,
        model: Model,
        value: Callable[[Term], Value],
        budget: Budget,
        solve: Callable[[list[Term]], Answer] | None,
    ) -> None:
        self.query_steps = 0
        self.is_cut_short = False
        self._reader = ModelReader(model, value, budget)
        self._solve = solve
        self._truths: dict[Term, bool] = {}
        self._undecided: set[Term] = set()
        self._obstacle = "it ranges over too many values"
        self._depth = 0
        # A Skolem constant is named after its variable. Trying a wrong one does no harm.
        self._skolem_values: dict[tuple[str, str], dict[Term, None]] = {}
        for variable, assigned in model.values.items():
            if variable.number:
                key = variable.text, variable.sort
                self._skolem_values.setdefault(key, {})[as_term(assigned)] = None

    def decide(self, term: Term) -> Value:
        """Queries get more and more steps, so that a hard one cannot hide one that is enough."""
        while True:
            try:
                return self.holds(term) if term.sort == BOOL else self._reader.value(term)
            except Undecided:
                if self._depth or not self.is_cut_short:
                    raise
            self.allow_more()

    def allow_more(self) -> None:
        self.query_steps = max(_FIRST_QUERY_STEPS, 3 * self.query_steps)
        self.is_cut_short = False
        self._undecided = set()

    def holds(self, formula: Term) -> bool:
        truth = self._truth(formula)
        if truth is None:
            raise self._failure()
        return truth

    def witnesses(self, quantifier: Term, most: int) -> list[dict[Term, Term]]:
        """Up to `most`, and none only if there is none. Raises `Undecided`."""
        body = body_of(quantifier)
        claim = body if quantifier.op == "exists" else negate(body)
        defaults = {v: as_term(default_value(v.sort)) for v in quantifier.args[:-1]}
        return [{**defaults, **witness} for witness in self._search(claim, most)]

    def _failure(self) -> Undecided:
        return Undecided(f"a quantifier cannot be evaluated in the model: {self._obstacle}")

    def _truth(self, formula: Term) -> bool | None:
        """Kleene's three values, so that a disjunction needs a witness on one side only."""
        if formula not in self._truths and formula not in self._undecided:
            if self._depth > MAX_DEPTH:
                raise Unsupported("a quantified formula is nested too deeply")
            self._depth += 1
            try:
                truth = self._evaluate(formula)
            finally:
                self._depth -= 1
            if truth is None:
                self._undecided.add(formula)
            else:
                self._truths[formula] = truth
        return self._truths.get(formula)

    def _evaluate(self, formula: Term) -> bool | None:
        op = formula.op
        if op == "not":
            truth = self._truth(formula.args[0])
            return None if truth is None else not truth
        if op == "=>":
            return self._truth(make("or", make("not", formula.args[0]), formula.args[1]))
        if op == "and" or op == "or":
            result: bool | None = op == "and"
            for arg in formula.args:
                truth = self._truth(arg)
                if truth == (op == "or"):
                    return truth
                result = None if truth is None else result
            return result
        try:
            if is_quantifier(formula):
                return self._has_witness(formula) == (op == "exists")
            return self._reader.value(formula) is True
        except Undecided:
            return None

    def _has_witness(self, quantifier: Term) -> bool:
        variables, body = quantifier.args[:-1], body_of(quantifier)
        choices = [
            [*self._skolem_values.get((v.text, v.sort), {})] or [as_term(default_value(v.sort))]
            for v in variables
        ]
        for values in islice(product(*choices), _MAX_SKOLEM_CHOICES):
            instance = self._reader.instance(body, dict(zip(variables, values)))
            if self._truth(instance) == (quantifier.op == "exists"):
                return True
        return len(self.witnesses(quantifier, 1)) > 0

    def _search(self, claim: Term, most: int) -> list[dict[Term, Term]]:
        """Values of the claim's free variables at which it holds."""
        variables = free_variables(claim)
        if not variables:
            return [{}] if self.holds(claim) else []
        for variable in variables:
            values = self._values_of(variable.sort)
            if values is not None:
                return self._enumerate(claim, variable, values, most)
        if all(variable.sort == INT for variable in variables):
            sizes = {v: (high - low, low) for v, (low, high) in ranges(self._reader, claim).items()}
            if sizes:
                variable = min(sizes, key=lambda v: sizes[v][0])
                size, low = sizes[variable]
                if size < _MAX_VALUES or (size < _MAX_POSITIONS and self._reads(claim, variable)):
                    numbers = map(integer, range(low, low + size + 1))
                    return self._enumerate(claim, variable, numbers, most)
            try:
                found = Landmarks(self._reader, make_from("exists", [*variables, claim])).witness()
                return [] if found is None else [found]
            except Undecided:
                pass
        return self._query_by_cases(claim, variables, most)

    def _values_of(self, sort: str) -> list[Term] | None:
        sizes = self._reader.model.sizes
        size = cardinality(sort, sizes)
        is_small = sort in sizes or (size is not None and size <= _MAX_VALUES_OF_A_SORT)
        return all_values(sort, sizes) if is_small else None

    def _reads(self, claim: Term, variable: Term) -> bool:
        reads = [term for term in postorder([claim]) if term.op in _READS]
        return any(variable in free_variables(read) for read in reads)

    def _enumerate(
        self, claim: Term, variable: Term, values: Iterable[Term], most: int
    ) -> list[dict[Term, Term]]:
        found: list[dict[Term, Term]] = []
        is_complete = True
        for value in values:
            try:
                others = self._search(self._reader.instance(claim, {variable: value}), most)
                found += [{variable: value, **other} for other in others]
            except Undecided:
                is_complete = False
            if len(found) >= most:
                break
        if not found and not is_complete:
            raise self._failure()
        return found[:most]

    def _query_by_cases(
        self, claim: Term, variables: tuple[Term, ...], most: int
    ) -> list[dict[Term, Term]]:
        """A string that a function's table lists is tried by itself, which keeps queries plain."""
        if self._solve is None or not self.query_steps:
            self.is_cut_short = self._solve is not None
            raise self._failure()
        query = self._reader.interpreted(claim)
        for variable in variables:
            listed = self._reader.listed_words(query, variable)
            found = self._enumerate(claim, variable, listed, most)
            if found:
                return found
            query = self._reader.apart_from(query, variable, listed)
        return self._query(claim, variables, query)

    def _query(
        self, claim: Term, variables: tuple[Term, ...], query: Term
    ) -> list[dict[Term, Term]]:
        assert self._solve is not None
        answer: Answer | None = None
        query = grounded(query)
        with self._reader.budget.at_most(self.query_steps):
            answer = self._solve([query, *self._reader.recursive_definitions(query)])
        if answer is None:
            self.is_cut_short = True
        elif isinstance(answer, Unknown):
            self._obstacle = answer.reason
        elif not isinstance(answer, Sat):
            return []
        else:
            found = answer.model.values.get
            witness = {v: as_term(found(constant_for(v), default_value(v.sort))) for v in variables}
            if self._exists(witness) and self.holds(self._reader.instance(claim, witness)):
                return [witness]
            self._obstacle = "it depends on a recursive or unspecified function"
        raise self._failure()

    def _exists(self, witness: dict[Term, Term]) -> bool:
        """A query knows nothing of the sizes of sorts inside arrays and datatypes."""
        sizes = self._reader.model.sizes
        elements = [term for term in postorder(witness.values()) if term.op == "element"]
        return all(e.sort not in sizes or e.number < sizes[e.sort] for e in elements)
