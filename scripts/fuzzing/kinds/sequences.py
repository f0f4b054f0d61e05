"""Sequences of finite and infinite element sorts, also nested and under a function or an array.

Half of the formulas are fitted to a hidden model. The rest often claim that a likely law fails.
"""

from __future__ import annotations

from random import Random

from smtlib_frontend.parser import parse_assertions, parse_term
from smtlib_frontend.walk import variables
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.verify.evaluator.evaluate import evaluate

LITERALS = {
    "Int": ["0", "1", "2"],
    "Bool": ["true", "false"],
    "String": ['""', '"a"', '"ab"'],
    "(_ BitVec 1)": ["#b0", "#b1"],
    "Real": ["0.0", "0.5", "1.0"],
    "(Seq Int)": ["(as seq.empty (Seq Int))", "(seq.unit 0)", "(seq.++ (seq.unit 0) (seq.unit 1))"],
}

# S is a sequence, E an element, I an integer and B a formula.
_COMMON = {
    "S": [
        *2 * ["(seq.++ S S)", "(seq.unit E)", "(seq.extract S I I)"],
        *["(seq.++ S S S)", "(seq.at S I)", "(seq.replace S S S)", "(ite B S S)"],
        *["(f S)", "(select table I)"],
    ],
    "E": [*3 * ["(seq.nth S I)"], "(ite B E E)"],
    "I": [*3 * ["(seq.len S)"], "(seq.indexof S S I)", "(+ I I)", "(- I I)"],
    "B": [
        *3 * ["(= S S)", "(= E E)", "(seq.contains S S)"],
        *["(seq.prefixof S S)", "(seq.suffixof S S)", "(distinct S S S)", "(<= I I)", "(= I I)"],
        *["(not B)", "(or B B)", "(=> B B)"],
    ],
}
# No peer reads both of these.
_DIALECTS = [
    {},
    {"I": ["(seq.last_indexof S S)"]},
    *2 * [{"S": ["(seq.update S I S)", "(seq.update S I (seq.unit E))", "(seq.rev S)"]}],
    {"S": ["(seq.replace_all S S S)", "(seq.rev S)"]},
]
_NAMES = {"S": ["x", "y", "z"], "E": ["d", "e"], "I": ["i", "j"]}


class SequenceGrammar:
    def __init__(self, rng: Random) -> None:
        self.rng = rng
        self.element = rng.choice(["Int", *LITERALS])
        self.sort = f"(Seq {self.element})"
        dialect = rng.choice(_DIALECTS)
        self.rules = {key: rules + dialect.get(key, []) for key, rules in _COMMON.items()}
        self.names = {key: names[: rng.randint(1, 3)] for key, names in _NAMES.items()}

    def term(self, key: str, depth: int) -> str:
        if key != "B" and (depth <= 0 or self.rng.random() < 0.3):
            is_named = self.rng.random() < (0.8 if key == "S" else 0.5)
            return self.rng.choice(self.names[key]) if is_named else self.literal(key)
        words = self.rng.choice(self.rules[key]).replace(")", " )").split()
        return " ".join(self.term(w, depth - 1) if w in self.rules else w for w in words)

    def literal(self, key: str) -> str:
        if key != "S":
            choices = LITERALS[self.element] if key == "E" else ["0", "0", "1", "2", "3", "(- 1)"]
            return self.rng.choice(choices)
        size = self.rng.randint(0, 4) if self.rng.random() < 0.97 else 18
        units = [f"(seq.unit {self.literal('E')})" for _ in range(size)]
        if len(units) > 1:
            return f"(seq.++ {' '.join(units)})"
        return units[0] if units else f"(as seq.empty {self.sort})"

    def script(self, assertions: list[str]) -> str:
        sorts = {"S": self.sort, "E": self.element, "I": "Int"}
        lines = [f"(declare-const {n} {sorts[key]})" for key in sorts for n in self.names[key]]
        lines.append(f"(declare-fun f ({self.sort}) {self.sort})")
        lines.append(f"(declare-const table (Array Int {self.sort}))")
        return "\n".join([*lines, *[f"(assert {text})" for text in assertions]])


def generate(rng: Random) -> str:
    grammar = SequenceGrammar(rng)
    is_planted = rng.random() < 0.4
    texts = [grammar.term("B", rng.randint(1, 3)) for _ in range(rng.randint(2, 8))]
    if not is_planted:
        return grammar.script([text if rng.random() < 0.6 else f"(not {text})" for text in texts])
    terms = parse_assertions(grammar.script(texts))
    hidden = {name: grammar.literal(key) for key in _NAMES for name in _NAMES[key]}
    named = [variable for variable in variables(terms) if variable.text in hidden]
    values = evaluate([parse_term(hidden[variable.text]) for variable in named], Model(), Budget())
    truths = evaluate(terms, Model(dict(zip(named, values))), Budget())
    fitted = [text if truth else f"(not {text})" for text, truth in zip(texts, truths)]
    return "; planted\n" + grammar.script(fitted)
