import doctest
import io
from pathlib import Path

import pytest

pytest.importorskip("pysmt")

from pysmt import rewritings
from pysmt import shortcuts as smt
from pysmt.exceptions import (
    PysmtTypeError,
    SolverReturnedUnknownResultError,
)
from pysmt.smtlib.parser import SmtLibParser
from pysmt.test.examples import get_example_formulae
from pysmt.typing import INT, STRING

from strsolve import Regex, run
from strsolve.pysmt import LOGIC, StrInRegex, StrReplaceAll, register


@pytest.fixture(autouse=True)
def environment():
    environment = smt.reset_env()
    environment.enable_infix_notation = True
    register()
    return environment


@pytest.fixture
def x(environment):
    return smt.Symbol("x", STRING)


def test_the_manual_s_examples():
    manual = Path(__file__).parents[2] / "docs" / "pysmt.md"
    failed, tried = doctest.testfile(str(manual), module_relative=False)
    assert tried
    assert not failed


def test_pysmt_s_own_examples(environment):
    examples = [e for e in get_example_formulae(environment) if e.logic <= LOGIC]
    # Quantifiers over arithmetic are supported only as far as they speak of positions.
    examples = [
        e for e in examples if e.logic.quantifier_free or not e.logic.theory.integer_arithmetic
    ]
    assert sum(example.logic.theory.strings for example in examples) > 5
    for example in examples:
        options = {"solver_name": "strsolve", "logic": example.logic}
        assert smt.is_sat(example.expr, **options) == example.is_sat, example.expr
        assert smt.is_valid(example.expr, **options) == example.is_valid, example.expr
        if example.is_sat and example.logic.quantifier_free:
            assert smt.get_model(example.expr, **options).satisfies(example.expr)


def test_every_string_operator_has_smt_lib_s_meaning(x):
    text, number = smt.String, smt.Int
    model = smt.get_model(x.Equals(text("-5ab")), solver_name="strsolve")
    expected = {
        smt.StrLength(x): 4,
        smt.StrConcat(x, text("c"), x): "-5abc-5ab",
        smt.StrContains(x, text("5a")): True,
        smt.StrIndexOf(x, text("b"), number(-1)): -1,
        smt.StrReplace(x, text("a"), text("")): "-5b",
        smt.StrSubstr(x, number(1), number(2)): "5a",
        smt.StrPrefixOf(text("-"), x): True,
        smt.StrSuffixOf(x, text("b")): False,
        smt.StrToInt(smt.StrSubstr(x, number(0), number(2))): -1,
        smt.IntToStr(number(-5)): "",
        smt.StrCharAt(x, number(-2)): "",
        StrReplaceAll(text("aXa"), text("a"), x): "-5abX-5ab",
    }
    assert model.get_py_values(expected) == expected


def test_text_is_passed_as_values():
    symbol, text = smt.Symbol('a|b "', STRING), '\\u{41}"é\n😀'
    model = smt.get_model(symbol.Equals(smt.String(text)), solver_name="strsolve")
    assert [(key, value.constant_value()) for key, value in model] == [(symbol, text)]


def test_levels_and_assumptions(x):
    with smt.Solver(name="strsolve") as solver:
        solver.add_assertion(StrInRegex(x, Regex("(ab)+")))
        solver.push()
        solver.add_assertion(smt.StrLength(x).Equals(3))
        assert not solver.solve()
        solver.pop()
        assert solver.solve([smt.StrLength(x).Equals(4)])
        assert solver.get_py_value(x) == "abab"
        assert solver.is_sat(smt.StrLength(x).Equals(2))
        assert solver.get_model()[x] == smt.String("ab")
        assert solver.is_valid(smt.StrPrefixOf(smt.String("a"), x))
        assert len(solver.assertions) == 1
        solver.reset_assertions()
        assert solver.is_sat(x.Equals(smt.String("c")))


def test_cores(x):
    long, other, short = smt.StrLength(x) > 3, smt.Symbol("p"), smt.StrLength(x) < 2
    assert smt.get_unsat_core([long, other, short], solver_name="strsolve") == {long, short}
    with smt.UnsatCoreSolver(name="strsolve", unsat_cores_mode="named") as solver:
        solver.add_assertion(long)
        solver.add_assertion(other, named="other")
        solver.add_assertion(short, named="short")
        assert not solver.solve()
        assert solver.get_named_unsat_core() == {"short": short}


def test_the_solver_is_usable_after_a_timeout():
    pigeons = [smt.Symbol(f"k{i}", INT) for i in range(21)]
    endless = smt.And(smt.AllDifferent(pigeons), *[(k > 0) & (k <= 20) for k in pigeons])
    with smt.Solver(name="strsolve", solver_options={"timeout": 50}) as solver:
        with pytest.raises(SolverReturnedUnknownResultError, match="timeout"):
            solver.is_sat(endless)
        assert solver.assertions == []


def test_the_new_operators_work_with_pysmt_s_own_tools(x):
    y = smt.Symbol("y", STRING)
    formula = StrInRegex(StrReplaceAll(x, smt.String("a"), smt.String("b")), Regex("bb"))
    assert formula.get_free_variables() == {x}
    assert formula.get_atoms() == {formula}
    assert formula.size() == 5
    assert formula.simplify() is formula
    assert formula.substitute({x: y}).get_free_variables() == {y}
    assert "str.replace_all" in formula.serialize()
    for daggify in (False, True):
        script = f"(declare-const x String)(assert {formula.to_smtlib(daggify)})"
        assert run(script + '(check-sat-assuming ((= x "ab")))(check-sat (= x "a"))') == [
            "sat",
            "unsat",
        ]
    with pytest.raises(PysmtTypeError):
        StrInRegex(smt.Int(1), Regex("a"))


def test_formulas_that_share_a_name_stay_in_the_core():
    p = smt.Symbol("p")
    with smt.UnsatCoreSolver(name="strsolve", unsat_cores_mode="named") as solver:
        solver.add_assertion(p, named="both")
        solver.add_assertion(~p, named="both")
        assert not solver.solve()
        assert solver.get_named_unsat_core() == {"both": smt.And(p, ~p)}


@pytest.mark.parametrize("form", ["nnf", "cnf", "aig", "prenex_normal_form"])
def test_normal_forms_keep_the_new_operators(x, form):
    cleaned = StrReplaceAll(x, smt.String("a"), smt.String(""))
    formula = ~(StrInRegex(cleaned, Regex("b+")) & smt.StrContains(cleaned, smt.String("bb")))
    normal = getattr(rewritings, form)(formula)
    for text, holds in [("bab", False), ("ab", True)]:
        assert smt.is_sat(normal & x.Equals(smt.String(text)), "strsolve") == holds


def test_a_parsed_script_runs():
    text = """(set-logic QF_SLIA)(declare-fun z () String)(assert (= z "a"))(check-sat)
        (push 1)(assert (= (str.len z) 2))(check-sat)(pop 1)(exit)"""
    log = SmtLibParser().get_script(io.StringIO(text)).evaluate(smt.Solver(name="strsolve"))
    assert [answer for command, answer in log if command == "check-sat"] == [True, False]


def test_other_theories_mix_with_strings():
    from fractions import Fraction

    from pysmt import typing

    text, ratio = smt.Symbol("text", typing.STRING), smt.Symbol("ratio", typing.REAL)
    byte = smt.Symbol("byte", typing.BV8)
    table = smt.Symbol("table", typing.ArrayType(typing.STRING, typing.INT))
    one, other = [smt.Symbol(name, typing.Type("Thing")) for name in ("one", "other")]
    formula = smt.And(
        smt.Equals(smt.StrConcat(text, text), smt.String("abab")),
        smt.Equals(ratio * 4, smt.ToReal(smt.StrLength(text))),
        smt.Equals(smt.BVToNatural(smt.BVRol(byte, 1)), smt.StrLength(text) + 1),
        smt.Equals(smt.BVZExt(smt.BVExtract(byte, 6, 7), 1), smt.BV(2, 3)),
        smt.Equals(table, smt.Store(smt.Array(typing.STRING, smt.Int(0)), text, smt.Int(7))),
        smt.NotEquals(one, other),
    )
    with smt.Solver(name="strsolve") as solver:
        assert solver.is_sat(formula)
        assert [solver.get_py_value(term) for term in (ratio, byte)] == [Fraction(1, 2), 129]
        assert solver.get_value(table).array_value_get(smt.String("ab")) == smt.Int(7)
        assert solver.get_value(one) != solver.get_value(other)
        assert not solver.is_sat(formula & smt.BVULT(byte, smt.BV(129, 8)))


def test_a_model_knows_the_elements_that_it_gave(environment):
    sort = environment.type_manager.Type("Thing")
    name = smt.Symbol("name", smt.FunctionType(STRING, [sort]))
    things = {text: smt.Symbol(f"thing {text}", sort) for text in "abc"}
    with smt.Solver(name="strsolve", logic=LOGIC) as solver:
        for text, thing in things.items():
            solver.add_assertion(smt.Equals(name(thing), smt.String(text)))
        assert solver.solve()
        for source in (solver, solver.get_model()):
            elements = [source.get_value(thing) for thing in things.values()]
            assert [source.get_py_value(name(each)) for each in elements] == list(things)
