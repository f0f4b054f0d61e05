"""The answers of Equations."""

import re
from collections import Counter
from random import Random

import pytest

from scripts.fuzzing.brute_force import small_model
from scripts.fuzzing.kinds.word_equations import generate
from smtlib_frontend.parser import parse_assertions
from strsolve.solver.procedures.equations.procedure import Equations
from tests.support.alone import answer_alone


def script(*assertions):
    """`[XabY]` is a concatenation with capitals for variables, and `|X|` is a length."""

    def concatenation(match):
        parts = [c if c.isupper() else f'"{c}"' for c in match[1]]
        return f'(str.++ {" ".join(parts)} "")'

    text = "".join(f"(assert {assertion})" for assertion in assertions)
    text = re.sub(r"\|(\w)\|", r"(str.len \1)", re.sub(r"\[(\w+)\]", concatenation, text))
    names = sorted(set(re.findall(r"\b[A-Z]\b", text)))
    return "".join(f"(declare-const {n} String)" for n in names) + "(declare-const n Int)" + text


COMMUTE = "(= [XY] [YX])"
CASES = {
    "letter counts": ("unsat", "(= [XaX] [YbY])"),
    "a graph with no solved system": ("unsat", "(= [Xaabb] [ababX])"),
    "two long variables": ("sat", "(= [XabY] [YbaX])", "(> |X| 32000)", "(> |Y| 32000)"),
    "long variables in two parts": (
        "sat",
        "(= [abZXabdcY] [ZbaYdcbaX])",
        "(> |X| 32000)",
        "(> |Z| 16000)",
    ),
    "an exact long length": ("sat", "(= [Xabc] [bcaX])", "(= |X| 100001)"),
    "a length off the period": ("unsat", "(= [Xabc] [bcaX])", "(= |X| 100002)"),
    "parity through a loop": ("unsat", "(= [Xab] [abX])", "(= |X| (+ 1 (* 2 n)))"),
    "two remainders": ("sat", "(= [Xabc] [bcaX])", "(= (mod |X| 7) 3)", "(> |X| 100000)"),
    "exponential powers": ("sat", "(= [AaAbBbCbDbEbFbGbH] [aABBbCCbDDbEEbFFbGGbHHbaa])"),
    "powers, then parity": ("unsat", "(= [FFFFaFFFFbGFbG] [aaaaFFaFabHHbaa])"),
    "powers of commuting words": ("unsat", COMMUTE, "(not (= [XXY] [YXX]))"),
    "commuting words of one length": ("unsat", COMMUTE, "(not (= X Y))", "(= |X| |Y|)"),
    "a product of squares": ("unsat", "(= [XXYY] [ZZ])", f"(not {COMMUTE})"),
    "coprime periods": ("unsat", COMMUTE, "(= |X| 30)", "(= |Y| 71)", '(str.contains X "ab")'),
    "a common period": ("sat", COMMUTE, "(= |X| 30)", "(= |Y| 72)", '(str.contains X "ab")'),
    "regexes of other periods": (
        "unsat",
        COMMUTE,
        '(str.in_re X (re.+ (str.to_re "ab")))',
        '(str.contains Y "aa")',
    ),
    "different words in a small language": (
        "sat",
        "(= |X| |Y|)",
        "(not (= X Y))",
        '(str.in_re [XY] (re.* (re.range "a" "b")))',
    ),
    "prefixes of powers": ("unsat", "(str.prefixof X [YX])", "(not (str.prefixof X [YYX]))"),
    "removing a word that commutes": ("unsat", COMMUTE, '(not (= X (str.replace [XY] Y "")))'),
    "removing from the middle": ("sat", '(= Y (str.replace X Y ""))', "(not (= X [YY]))"),
    "a replacement that changes nothing": (
        "unsat",
        COMMUTE,
        "(= [YX] (str.replace [XY] Y Z))",
        "(not (= Y Z))",
    ),
    "an unknown term": (
        "unsat",
        "(= (str.++ (str.substr X 1 n) [aabb]) (str.++ [abab] (str.substr X 1 n)))",
    ),
    "a model past the limit": ("unknown", "(= [Xab] [abX])", "(> |X| 1000000000000)"),
}


@pytest.mark.parametrize("name", CASES)
def test_answer(name):
    expected, *assertions = CASES[name]
    assert answer_alone(Equations, script(*assertions), 100_000) == expected


@pytest.mark.parametrize("first_round", [None, 20])
def test_generated_formulas(first_round):
    answers = Counter()
    for seed in range(200):
        text = generate(Random(f"{first_round} {seed}"))
        answer = answer_alone(Equations, text, 40_000, first_round)
        answers[answer] += 1
        if answer == "unsat":
            assert not text.startswith("; planted"), text
            assert small_model(parse_assertions(text)) is None, text
    assert answers["sat"] >= 80
    assert answers["unsat"] >= 15
