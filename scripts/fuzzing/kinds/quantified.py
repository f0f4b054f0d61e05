"""Quantifiers over indices, integers and strings, and axioms for a function. Half are planted."""

from __future__ import annotations

from random import Random

from fuzzing.grammar import Grammar
from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.symbols import Function
from smtlib_frontend.terms import bound_variable, variable
from smtlib_frontend.walk import substitute, variables
from strsolve.base.budget import Budget, OutOfSteps, Unsupported
from strsolve.base.model import Model
from strsolve.verify.evaluator.evaluate import evaluate

_INDICES = ["{i}"] * 4 + [
    "(+ {i} 1)",
    "(- {i} 1)",
    "(* 2 {i})",
    "(- (str.len {s}) 1 {i})",
    "(+ {i} i0)",
]
_LOWS = ["0", "0", "0", "1", "i0", "(- 1)"]
_HIGHS = ["(str.len {s})"] * 3 + ["(- (str.len {s}) 1)", "i0", "3", "(div (str.len {s}) 2)"]
_MEANINGS = [
    "{x}",
    '(str.++ {x} "a")',
    "(str.rev {x})",
    "(str.at {x} 0)",
    '(str.replace {x} "a" "")',
]


class QuantifiedGrammar(Grammar):
    def __init__(self, rng: Random) -> None:
        super().__init__(rng)
        self._count = 0

    def formula(self) -> str:
        rng, roll = self._rng, self._rng.random()
        if roll < 0.35:
            return self.term("B", rng.randint(1, 2))
        quantifier = self._over_indices([]) if roll < 0.75 else self._unguarded(2)
        if rng.random() < 0.25:
            return f"({rng.choice(['or', '=', '=>', 'xor'])} {quantifier} {self.term('B', 1)})"
        return quantifier

    def axiom(self, meaning: str) -> str:
        """True if f has this meaning."""
        name = self._name()
        call = f"(f {name})"
        claim = self._rng.choice(
            [
                f"(= {call} {meaning})",
                f"(= (str.len {call}) (str.len {meaning}))",
                f"(=> (str.contains {meaning} {self.literal()}) (str.prefixof {call} {meaning}))",
                f"(str.<= {meaning} {call})",
            ]
        ).format(x=name)
        body = f"(! {claim} :pattern ({call}))" if self._rng.random() < 0.5 else claim
        return f"(forall (({name} String)) {body})"

    def _name(self) -> str:
        self._count += 1
        return f"v{self._count}"

    def _text(self) -> str:
        return self._rng.choice(self._names["S"]) if self._rng.random() < 0.8 else self.term("S", 1)

    def _over_indices(self, scope: list[str]) -> str:
        rng, name, text = self._rng, self._name(), self._text()
        low, high = rng.choice(_LOWS + scope * 4), rng.choice(_HIGHS).format(s=text)
        guard = f"(and ({rng.choice(['<=', '<=', '<'])} {low} {name}) (< {name} {high}))"
        scope = [*scope, name]
        body = self._about_letters(scope, text)
        if rng.random() < 0.4:
            is_nested = len(scope) < 2 and rng.random() < 0.5
            other = self._over_indices(scope) if is_nested else self._about_letters(scope, text)
            body = f"({rng.choice(['and', 'or', '=>', '='])} {body} {other})"
        if rng.random() < 0.75:
            return f"(forall (({name} Int)) (=> {guard} {body}))"
        return f"(exists (({name} Int)) (and {guard} {body}))"

    def _about_letters(self, scope: list[str], text: str) -> str:
        rng = self._rng

        def read(subject: str) -> str:
            return (
                f"(str.at {subject} {rng.choice(_INDICES).format(i=rng.choice(scope), s=subject)})"
            )

        other = rng.choice([read(text), read(self._text()), self.term("C", 0)])
        return f"({rng.choice(['=', '=', 'distinct', 'str.<='])} {read(text)} {other})"

    def _unguarded(self, depth: int) -> str:
        """Terms made in the scope of a variable are forgotten when it ends."""
        rng, name, sort = self._rng, self._name(), self._rng.choice("SSIIB")
        names, made = self._names[sort], self._made
        self._names[sort] = names + [name] * len(names) * 2
        self._made = {key: [] for key in made}
        body = self.term("B", rng.randint(1, 2))
        if rng.random() < 0.6:
            is_nested = depth > 1 and rng.random() < 0.3
            other = self._unguarded(depth - 1) if is_nested else self.term("B", 1)
            body = f"({rng.choice(['or', '=>', 'and'])} {body} {other})"
        self._names[sort], self._made = names, made
        spelling = {"S": "String", "I": "Int", "B": "Bool"}[sort]
        return f"({rng.choice(['forall', 'exists'])} (({name} {spelling})) {body})"


def generate(rng: Random) -> str:
    grammar = QuantifiedGrammar(rng)
    texts = [grammar.formula() for _ in range(rng.randint(2, 5))]
    meaning = rng.choice(_MEANINGS)
    axioms = [grammar.axiom(meaning) for _ in range(rng.choice([0, 0, 1, 2]))]
    if axioms:
        texts += [f"(= (f {grammar.term('S', 1)}) {grammar.term('S', 1)})" for _ in range(2)]
    if rng.random() < 0.5:
        return grammar.script(axioms + texts)
    model = _hidden_model(grammar, texts, meaning, rng)
    fitted = []
    for text, term in zip(texts, parse_assertions(grammar.script(texts)), strict=True):
        try:
            fitted.append(text if evaluate([term], model, Budget(10**6))[0] else f"(not {text})")
        except (Unsupported, OutOfSteps):
            continue
    return "; planted\n" + grammar.script(axioms + fitted)


def _hidden_model(grammar: Grammar, texts: list[str], meaning: str, rng: Random) -> Model:
    model = Model()
    for symbol in variables(parse_assertions(grammar.script(texts))):
        if symbol.sort == "String":
            model.values[symbol] = grammar.literal()[1:-1] + grammar.literal()[1:-1]
        else:
            model.values[symbol] = (
                rng.randint(-1, 4) if symbol.sort == "Int" else rng.random() < 0.5
            )
    parameter = bound_variable("x", "String")
    (equation,) = parse_assertions(
        f"(declare-const x String)(assert (= x {meaning.format(x='x')}))"
    )
    body = substitute(equation.args[1], {variable("x", "String"): parameter})
    model.definitions["f"] = Function([parameter], body)
    return model
