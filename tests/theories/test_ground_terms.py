"""The checker's meaning of each operator, and its translation, against z3's reading of the text."""

import itertools
import random

import pytest
import z3

from smtlib_frontend.families import build
from smtlib_frontend.parser import parse_term
from smtlib_frontend.printer import print_term
from smtlib_frontend.sorts import array_sort, cardinality, declare_sort, float_sort
from smtlib_frontend.terms import FALSE, TRUE, integer
from smtlib_frontend.theories import bit_vectors
from smtlib_frontend.values import all_values, array, element, floating_point
from strsolve.base.budget import Budget, Unsupported
from strsolve.base.model import Model, as_term, unspecified
from strsolve.bridge.ground import ground_value
from strsolve.verify.evaluator.evaluate import evaluate

CONTEXT = z3.Context()
VECTORS = [f"#b{number:03b}" for number in range(8)]
REALS = ["0.0", "1.0", "(- 1.0)", "2.5", "(- 2.5)", "(/ 1 3)", "4"]
INTEGERS = ["0", "1", "(- 1)", "2", "(- 2)", "7", "(- 7)"]
FLOATS = [print_term(value) for value in all_values(float_sort(3, 4))]
MODES = ["RNE", "RNA", "RTP", "RTN", "RTZ"]
INDEXED = ["extract", "bit2bool", "zero_extend", "sign_extend", "repeat", "rotate_left"]
UNARY = ["bvnot", "bvneg", "bvredor", "bvredand", "bvnego", "bv2nat", "ubv_to_int", "sbv_to_int"]
NOT_BINARY = {*INDEXED, *UNARY, "rotate_right", "bv0", "bv2int", "int2bv", "nat2bv", "int_to_bv"}


def value(text, model=None):
    return as_term(evaluate([parse_term(text)], model or Model(), Budget())[0])


def assert_as_in_z3(operator, *domains, most=64):
    rows = list(itertools.product(*domains))
    for row in random.Random(operator).sample(rows, min(most, len(rows))):
        text = f"({operator} {' '.join(row)})"
        theirs = z3.Z3_eval_smtlib2_string(CONTEXT.ref(), f"(simplify {text})")
        # z3 leaves alone what is unspecified.
        if operator.strip("(_ )").split()[0] + " " not in theirs or theirs.startswith("(/ "):
            assert value(text) is value(theirs), text
        term = parse_term(text)
        is_on_literals = term.args and all(a.op == "foreign" and not a.args for a in term.args)
        if term.op == "foreign" and is_on_literals and not theirs.startswith(f"({operator}"):
            assert as_term(ground_value(term, Budget())) is value(text), text


@pytest.mark.parametrize(
    "operator", [op for op in bit_vectors.OPERATORS if op not in NOT_BINARY and op[-2:] != "_i"]
)
def test_binary_operators_on_bit_vectors(operator):
    assert_as_in_z3(operator, VECTORS, VECTORS)


def test_unary_operators_on_bit_vectors():
    indexed = [f"(_ {name} {amount})" for name in INDEXED[2:] for amount in (1, 2, 4)]
    for operator in [*UNARY, *indexed, "(_ extract 2 1)", "(_ extract 0 0)", "(_ rotate_right 1)"]:
        assert_as_in_z3(operator, VECTORS)
    assert_as_in_z3("(_ int2bv 2)", INTEGERS)


def test_arithmetic():
    for operator in ["+", "-", "*", "<", "<=", ">", ">=", "="]:
        assert_as_in_z3(operator, REALS, REALS)
    for operator in ["-", "abs", "to_int", "is_int"]:
        assert_as_in_z3(operator, REALS)
    assert_as_in_z3("/", REALS, REALS[1:], REALS[1:])
    assert_as_in_z3("rem", INTEGERS, INTEGERS[1:])
    assert_as_in_z3("^", REALS[1:], INTEGERS)
    assert_as_in_z3("**", INTEGERS[1:], [*INTEGERS, "70"])


def test_pseudo_booleans():
    for name in ["pbeq 3 1 2 3", "pble 2 1 2 3", "pbge 4 1 2 3", "at-most 1", "at-least 2"]:
        assert_as_in_z3(f"(_ {name})", *[["true", "false"]] * 3)
    assert value(f"((_ pbeq {2**40} {2**40} 1) true false)") is TRUE


def test_floating_point():
    for operator in ["fp.add", "fp.sub", "fp.mul", "fp.div"]:
        assert_as_in_z3(operator, MODES, FLOATS, FLOATS, most=15)
    for operator in ["fp.min", "fp.max", "fp.rem", "fp.leq", "fp.lt", "fp.geq", "fp.gt", "fp.eq"]:
        assert_as_in_z3(operator, FLOATS, FLOATS, most=15)
    for name in ["Normal", "Subnormal", "Zero", "Infinite", "NaN", "Negative", "Positive"]:
        assert_as_in_z3("fp.is" + name, FLOATS, most=30)
    for operator in ["fp.abs", "fp.neg", "fp.to_real", "fp.to_ieee_bv"]:
        assert_as_in_z3(operator, FLOATS, most=15)
    for operator in ["fp.sqrt", "fp.roundToIntegral", "(_ to_fp 2 3)"]:
        assert_as_in_z3(operator, MODES, FLOATS, most=15)
    for operator in ["(_ fp.to_ubv 3)", "(_ fp.to_sbv 3)"]:
        assert_as_in_z3(operator, MODES, FLOATS, most=200)
    assert_as_in_z3("(_ to_fp 3 3)", MODES, [*REALS, *VECTORS], most=30)
    assert_as_in_z3("(_ to_fp_unsigned 3 3)", MODES, VECTORS, most=10)


@pytest.mark.parametrize(
    ("text", "chosen", "taken"),
    [
        ("(/ 3.0 0.0)", "7.0", "7.0"),
        ("(/ 3.0 2.0)", "7.0", "1.5"),
        ("(fp.min (_ +zero 3 3) (_ -zero 3 3))", "(_ -zero 3 3)", "(_ -zero 3 3)"),
        ("(fp.max (_ +zero 3 3) (_ -zero 3 3))", "(_ +oo 3 3)", "(_ +zero 3 3)"),
        ("(fp.min (_ -zero 3 3) (_ -zero 3 3))", "(_ +zero 3 3)", "(_ -zero 3 3)"),
        ("((_ fp.to_ubv 2) RTZ (fp #b0 #b101 #b00))", "#b01", "#b01"),
        ("((_ fp.to_ubv 2) RTZ (fp #b0 #b100 #b00))", "#b01", "#b10"),
        ("(fp.to_real (_ NaN 3 3))", "7.0", "7.0"),
        ("(fp.to_ieee_bv (_ NaN 3 3))", "#b111111", "#b111111"),
        ("(fp.to_ieee_bv (_ NaN 3 3))", "#b000001", "#b011110"),
        ("(head (as nil (List Real)))", "7.0", "7.0"),
        ("(head (insert 1.0 (as nil (List Real))))", "7.0", "1.0"),
    ],
)
def test_a_model_chooses_only_what_the_standard_leaves_open(text, chosen, taken):
    term, model = parse_term(text), Model()
    model.functions[unspecified(term)] = {term.args: parse_term(chosen)}
    assert value(text, model) is parse_term(taken)


def test_irrational_numbers():
    root = "(^ 2.0 0.5)"
    assert value(root).text == "(root-obj (+ (^ x 2) (- 2)) 2)"
    assert value(f"(and (= (* {root} {root}) 2) (< 1.41 {root} 1.42) (distinct {root} 1))") is TRUE
    assert value(f"(to_int (* (- 100) {root}))") is integer(-142)
    assert value(f"(is_int {root})") is FALSE


def test_a_huge_power_is_refused():
    with pytest.raises(Unsupported, match="bits"):
        value("(^ 3 99999999999)")


@pytest.mark.parametrize("index", ["Bool", "(_ BitVec 2)", "RoundingMode", "(Array Bool Bool)"])
def test_arrays_are_the_same_value_when_they_are_the_same_function(index):
    rng, places, seen = random.Random(1), all_values(index), {}
    assert len(set(places)) == cardinality(index)
    for _ in range(300):
        otherwise = integer(rng.randrange(3))
        entries = {rng.choice(places): integer(rng.randrange(3)) for _ in range(rng.randrange(7))}
        result = array(array_sort(index, "Int"), otherwise, entries)
        function = tuple(entries.get(place, otherwise) for place in places)
        assert seen.setdefault(function, result) is result
    assert len(set(seen.values())) == len(seen) < 300


def test_equality_of_arrays_depends_on_the_size_of_a_declared_sort():
    index = declare_sort("Only")
    zeros, ones = [build("const", [integer(n)], sort=array_sort(index, "Int")) for n in (0, 1)]
    equation = build("=", [zeros, build("store", [ones, element(index, 0), integer(0)])])
    for size, expected in [(1, TRUE), (2, FALSE), (None, FALSE)]:
        model = Model()
        model.sizes = {index: size} if size else {}
        assert as_term(evaluate([equation], model, Budget())[0]) is expected


def test_there_is_one_nan():
    sort = float_sort(3, 4)
    assert floating_point(0b1111001, sort) is floating_point(0b0111110, sort)
    assert len(FLOATS) == cardinality(sort)
