from smtlib_frontend.operators import INT
from smtlib_frontend.parser import parse_term
from smtlib_frontend.terms import make, variable
from strsolve.base.linear.forms import LinearForm, linear_form

I, J = variable("i", INT), variable("j", INT)  # noqa: E741


def test_collects_through_sums_differences_and_multiples():
    term = parse_term("(- (+ i (* (- j 3) 2) (* i j)) (- j) i 1)", [I, J])
    assert linear_form(term) == LinearForm({J: 3, make("*", I, J): 1}, -7)


def test_a_shared_sum_is_opened_once():
    term = I
    for _ in range(200):
        term = make("+", term, term)
    assert linear_form(term) == LinearForm({I: 2**200}, 0)


def test_a_sum_has_one_spelling():
    assert LinearForm({I: 1, J: -2}, 5).term() is LinearForm({J: -2, I: 1}, 5).term()
    assert linear_form(LinearForm({I: 1, J: -2}, 5).term()) == LinearForm({I: 1, J: -2}, 5)
