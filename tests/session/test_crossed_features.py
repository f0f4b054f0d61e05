"""Scripts in which features meet, shrunk from what `scripts/fuzz_crossed.py` found."""

import pytest

from strsolve import run


@pytest.mark.parametrize(
    "claim, fewest",
    [
        ("(not (forall ((y U)) (= y u)))", 2),
        ("(exists ((x U) (y U)) (distinct x y u))", 3),
        ("(distinct (store ((as const (Array U Int)) 0) u 1) ((as const (Array U Int)) 1))", 2),
    ],
)
@pytest.mark.parametrize("check", ["(assert {})(check-sat)", "(check-sat-assuming ({}))"])
def test_a_model_declares_the_elements_that_no_symbol_names(claim, fewest, check):
    answer, model = run(f"(declare-sort U 0)(declare-const u U){check.format(claim)}(get-model)")
    assert answer == "sat" and model.count("(declare-fun U!val!") >= fewest


MODES = "RNE RNA RTP RTN RTZ"


@pytest.mark.parametrize(
    "sort, holding",
    [("Box", "(box {} 0)"), ("(Array Bool RoundingMode)", "(store some true {})")],
)
def test_a_rounding_mode_has_five_values_within_another_value(sort, holding):
    declarations = f"""(declare-datatype Box ((box (mode RoundingMode) (size Int))))
        (declare-const x {sort})(declare-const some {sort})
        (assert (= {"(size x) 0" if sort == "Box" else "(select x false) (select some false)"}))"""
    *first, last = [f"(assert (distinct x {holding.format(mode)}))" for mode in MODES.split()]
    assert run(f"{declarations}{last}(check-sat)") == ["sat"]
    script = f"{declarations}{''.join(first)}(check-sat)(get-value (x)){last}(check-sat)"
    before, value, after = run(script)
    assert (before, after) == ("sat", "unsat") and "roundTowardZero" in value


def test_a_lambda_that_a_model_uses_twice_is_printed_in_place():
    fold = "(seq.foldl (lambda ((a Int) (e Int)) (+ a e)) {} s)"
    body = f"(+ {fold.format(0)} {fold.format(1)})"
    axiom = f"(declare-fun f ((Seq Int)) Int)(assert (forall ((s (Seq Int))) (= (f s) {body})))"
    _, model = run(f"{axiom}(check-sat)(get-model)")
    assert run(f"{model[1:-1]}(check-sat)(eval (f (seq.unit 3)))") == ["sat", "7"]


def test_arrays_that_z3_cannot_compare_in_its_model_are_no_internal_error():
    def unit(default, *rows):
        array = f"((as const (Array Bool Bool)) {default})"
        for row in rows:
            array = f"(store {array} {row})"
        return f"(seq.unit {array})"

    left = f"""(seq.++ {unit("true", "true false", "true false")} {unit("false", "false false")})
        (seq.++ {unit("true", "false true", "false false")} {unit("false")})"""
    right = [unit("true", "true false"), unit("false"), unit("false", "true true"), unit("false")]
    claim = f"(= (seq.++ {left}) (seq.++ {' '.join(right)}))"
    assert run(f"(assert {claim})(check-sat)") in (["sat"], ["unknown"])


def test_a_wrong_model_of_floats_in_a_datatype_is_no_internal_error():
    script = """(declare-datatype Box ((box (number (_ FloatingPoint 2 3)) (size Int))))
        (declare-const x Box)(declare-const y Box)
        (push)(assert (fp.isNaN (number x)))(assert (= (size x) 0))
        (assert (distinct x (box (_ NaN 2 3) 0)))(check-sat)(pop)
        (assert (distinct x (box (_ NaN 2 3) 0) y (box (_ +zero 2 3) 0)))(check-sat)"""
    assert run(script) in (["unsat", "sat"], ["unsat", "unknown"])


def test_fresh_values_of_a_nested_datatype_that_collide_are_no_internal_error():
    script = """(declare-datatype Chain ((end) (link (first Int) (rest Chain))))
        (declare-datatype Option ((none) (some (content Chain))))
        (declare-const a Option)(declare-const b Option)(declare-const s String)
        (assert (= (str.len s) 1))(assert (distinct (some (link 2 end)) a b))(check-sat)"""
    assert run(script) in (["sat"], ["unknown"])
