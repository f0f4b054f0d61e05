from smtlib_frontend.parser import parse_assertions
from strsolve.rewrite.components import components


def test_variables_connect_and_constants_do_not():
    declarations = "".join(f"(declare-const {name} String)" for name in "wxyz")
    first, apart, second, ground, link = parse_assertions(
        declarations
        + """(assert (= x "a")) (assert (= w "a")) (assert (= y (str.rev z)))
        (assert (= re.all re.none)) (assert (str.< z x))"""
    )
    parts = components([first, apart, second, ground, link])
    assert parts == [[apart], [ground], [first, second, link]]
