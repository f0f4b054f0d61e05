import random

import pytest

from smtlib_frontend.operators import BOOL, INT, REGLAN, SIGNATURES, STRING
from smtlib_frontend.parser import parse_term
from smtlib_frontend.printer import print_term
from smtlib_frontend.terms import application, integer, make, string, variable
from smtlib_frontend.walk import postorder, substitute
from strsolve.base.budget import Budget, OutOfSteps, Unsupported
from strsolve.base.model import DIV_BY_ZERO, Model, as_term
from strsolve.verify.evaluator.evaluate import evaluate
from tests.support.terms import TermGenerator


def value(text, **values):
    sorts = {str: STRING, int: INT}
    model = Model({variable(name, sorts[type(v)]): v for name, v in values.items()})
    return evaluate([parse_term(text, list(model.values))], model, Budget(3_000_000))[0]


def cvc5_value(cvc5, solver, text):
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "term")
    return solver.simplify(parser.nextTerm()).toPythonObj()


def has_one_value_in_cvc5(term, model):
    """Division by zero is free, and cvc5 refuses a range whose ends are not characters."""
    for inner in postorder([term]):
        if inner.op in ("div", "mod") and evaluate([inner.args[1]], model, Budget()) == [0]:
            return False
        if inner.op == "re.range" and any(len(end.text) != 1 for end in inner.args):
            return False
    return True


@pytest.mark.parametrize("seed", range(3))
def test_values_agree_with_cvc5(seed):
    cvc5 = pytest.importorskip("cvc5")
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setLogic("ALL")
    rng = random.Random(seed)
    operators = [op for op in SIGNATURES if op != "str.last_indexof"]  # cvc5 lacks it.
    generator = TermGenerator(rng, operators)
    compared = set()
    for _ in range(700):
        term = generator.term(rng.choice([BOOL, INT, STRING]), rng.randint(1, 4))
        model = Model(generator.assignment())
        if has_one_value_in_cvc5(term, model):
            text = print_term(substitute(term, {k: as_term(v) for k, v in model.values.items()}))
            assert evaluate([term], model, Budget()) == [cvc5_value(cvc5, solver, text)], text
            compared.update(inner.op for inner in postorder([term]))
    assert compared >= set(operators)


def test_a_formula_s_value_is_a_bool_and_not_an_int():
    assert value("(> 1 0)") is True
    assert type(value("(- 2 1)")) is int


def test_functions_and_division_by_zero_come_from_the_model():
    model = Model()
    model.functions = {"f": {("a",): 7}, DIV_BY_ZERO: {(5,): 17}}
    terms = [application("f", INT, [string(text)]) for text in "ab"]
    terms += [parse_term("(div 5 0)"), parse_term("(mod 5 0)")]
    assert evaluate(terms, model, Budget()) == [7, 0, 17, 0]


def test_a_language_s_value_has_no_variables():
    x, language = variable("x", STRING), variable("r", REGLAN)
    term = parse_term('(re.++ (ite (= x "a") r re.none) (str.to_re (str.++ x x)))', [x, language])
    model = Model({x: "a", language: make("re.all")})
    assert print_term(evaluate([term], model, Budget())[0]) == '(re.++ re.all (str.to_re "aa"))'


def doubled(operator, formula):
    return f"(let ((t x)) {f'(let ((t ({operator} t t))) ' * 80}{formula}{')' * 81}"


def test_huge_values_are_built_only_if_they_are_needed():
    assert value(doubled("str.++", "(str.len t)"), x="abc") == 3 << 80
    assert value(doubled("str.++", "(str.substr t 3000000000001 4)"), x="abc") == "bcab"
    assert value(doubled("str.++", '(or (= t "") (str.suffixof "cabc" t))'), x="abc") is True
    assert value(doubled("*", "(ite (> x 0) 1 t)"), x=3) == 1
    with pytest.raises(Unsupported):
        value(doubled("str.++", "(str.rev t)"), x="abc")


def test_an_integer_past_the_limit_is_refused():
    huge = integer(1 << 3_000_000)
    with pytest.raises(Unsupported):
        evaluate([make("*", huge, huge)], Model(), Budget())


def test_long_numerals_convert():
    assert value("(str.from_int (+ (str.to_int x) 1))", x="009" + "9" * 5000) == "1" + "0" * 5001


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(>= n 0)", True),
        ("(< (- n) (- 1 n) 0 (div n 9) (abs (- n)))", True),
        ("(= (* 9 (div n 9)) (ite (> n 5) n 0))", True),
        ("(distinct n 7 (+ n 1))", True),
        ("(distinct n 7 (* 1 n))", False),
        ("(mod (- n) 1000)", 1),
        ("(- (+ n 5) n)", 5),
    ],
)
def test_a_numeral_past_the_limit_on_bits_is_still_compared(text, expected):
    assert value(f"(let ((n (str.to_int x))) {text})", x="9" * 2_000_000) == expected


def test_work_is_metered():
    term = parse_term("(+ 1 " * 100 + "0" + ")" * 100)
    with pytest.raises(OutOfSteps):
        evaluate([term], Model(), Budget(50))


def test_a_witness_of_a_difference_is_verified_and_spares_the_search():
    chunk = "((_ re.loop 17 33) re.allchar)"
    marked = f'(re.inter {chunk} (re.++ re.allchar (str.to_re "b") re.all))'
    hard = parse_term(f"(= ((_ re.loop 2 36) {chunk}) ((_ re.loop 2 36) {marked}))")
    same = parse_term('(= (re.* (re.* (str.to_re "a"))) (re.opt (re.+ (str.to_re "a"))))')
    model = Model()
    model.witnesses = ["b", "a" * 34]
    assert evaluate([hard, same], model, Budget(100_000)) == [False, True]
