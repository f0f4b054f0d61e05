"""Characters and lengths that pass through bit-vectors, under constraints on their strings."""

from __future__ import annotations

from random import Random

from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.terms import variable
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.verify.evaluator.evaluate import evaluate

_LETTERS = "abB7"
_DECLARATIONS = "(declare-const s String)\n(declare-const t String)\n(declare-const i Int)\n"

# S is a string, W a literal, R a regex, I an integer, V a byte, K a constant one and B a formula.
_LEAVES = {
    "S": ["s", "s", "t"],
    "W": ['"a"', '"b"', '"B"', '"ab"', '"7a"', '""'],
    "R": ['(re.range "a" "z")', '(re.range "0" "9")', '(str.to_re "ab")', '(re.range "B" "a")'],
    "I": ["0", "0", "1", "1", "2", "i"],
    "K": ["#x00", "#x01", "#x03", "#x0f", "#x1f", "#x20", "#x42", "#x61", "#xc3", "#xff"],
    "V": [
        *4 * ["((_ int2bv 8) (str.to_code (str.at S I)))"],
        *["((_ int2bv 8) (str.len S))", "((_ int2bv 8) (- (str.to_code (str.substr S I I)) 48))"],
    ],
}
_RULES = {
    "S": [
        *["(str.++ S S)", "(str.++ W S)", "(str.substr S I I)", "(str.from_code (bv2nat V))"],
        *["(str.to_upper S)", "(str.rev S)", "(ite B S W)", "(str.replace S W W)"],
    ],
    "R": ["(re.* R)", "(re.+ R)", "(re.++ R R)", "(re.union R R)", "(re.++ re.all R)"],
    "I": ["(- (str.len S) 1)", "(+ i 1)"],
    "V": [
        *["(bvxor V V)", "(bvxor V K)", "(bvand V K)", "(bvor V V)", "(bvadd V V)", "(bvnot V)"],
        *["(bvmul V K)", "(bvlshr V K)", "(bvurem V K)", "((_ rotate_left 3) V)", "(ite B V K)"],
    ],
    "B": [
        *3 * ["(= V K)", "(str.in_re S R)"],
        *["(= V V)", "(bvult V K)", "(bvsle V V)", "(<= (bv2nat V) (str.to_code S))", "(= S S)"],
        *["(= S W)", "(str.contains S W)", "(str.prefixof S S)", "(str.suffixof W S)"],
        *["(str.< S S)", "(str.<= S W)", "(or B B)"],
    ],
}


def _term(rng: Random, key: str, depth: int) -> str:
    is_leaf = key not in _RULES or (key != "B" and (depth <= 0 or rng.random() < 0.55))
    words = rng.choice((_LEAVES if is_leaf else _RULES)[key]).replace(")", " )").split()
    return " ".join(_term(rng, w, depth - 1) if w in _LEAVES or w == "B" else w for w in words)


def _script(assertions: list[str]) -> str:
    return _DECLARATIONS + "\n".join(f"(assert {text})" for text in assertions)


def generate(rng: Random) -> str:
    texts = [f"(= {_term(rng, 'V', 2)} {_term(rng, 'V', 0)})"]
    texts += [_term(rng, "B", rng.randint(1, 3)) for _ in range(rng.randint(1, 6))]
    if rng.random() < 0.5:
        return _script(texts)
    model = Model({variable("i", "Int"): rng.randint(-1, 3)})
    for name in "st":
        model.values[variable(name, "String")] = "".join(rng.choices(_LETTERS, k=rng.randint(0, 4)))
    truths = evaluate(parse_assertions(_script(texts)), model, Budget())
    fitted = [text if truth else f"(not {text})" for text, truth in zip(texts, truths)]
    return "; planted\n" + _script(fitted)
