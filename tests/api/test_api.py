import copy
import doctest
import gc
import operator
import pickle
import weakref
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path

import pytest

import strsolve
from smtlib_frontend.terms import variable
from strsolve import Bool, Int, Regex, Solver, String, all_of, any_of, distinct, if_else
from tests.support.dialogue import ENDLESS

x, y, n, m, p = String("x"), String("y"), Int("n"), Int("m"), Bool("p")


def test_the_manual_s_examples():
    manual = Path(__file__).parents[2] / "docs" / "python-api.md"
    failed, tried = doctest.testfile(str(manual), module_relative=False)
    assert tried
    assert not failed


def test_every_public_name_exists():
    assert all(getattr(strsolve, name) for name in strsolve.__all__)
    assert not hasattr(strsolve, "nonsense")


@pytest.mark.parametrize(
    "name", ["add", "sub", "mul", "floordiv", "mod", "lt", "le", "gt", "ge", "eq", "ne"]
)
def test_integer_operators_are_python_s(name):
    function = getattr(operator, name)
    for left, right in [(7, 2), (-7, 2), (7, -2), (-7, -2), (3, 3)]:
        model = Solver().check(n == left, m == right).model
        values = [model[function(a, b)] for a, b in [(n, m), (left, m), (n, right)]]
        assert values == [function(left, right)] * 3


@pytest.mark.parametrize("name", ["add", "lt", "le", "gt", "ge", "eq", "ne"])
def test_string_operators_are_python_s(name):
    function = getattr(operator, name)
    for left, right in [("a", "ab"), ("b", "ab"), ("a", "a")]:
        model = Solver().check(x == left, y == right).model
        assert model[function(x, y)] == model[function(left, y)] == function(left, right)


def test_methods():
    model = Solver().check(x == "aB12a", n == 97, p).model
    expected = {
        x.length(): 5,
        x.at(1): "B",
        x.at(-1): "",
        x.substring(2, 2).to_int(): 12,
        x.contains("B1") & x.startswith("aB") & x.endswith("2a"): True,
        x.index_of("a", 1): 4,
        x.matches(Regex(r"\w+")): True,
        x.replace_first("a", "_") + x.replace_all("a", "_"): "_B12a_B12_",
        x.replace_first(Regex("[0-9]+"), "") + x.replace_all(Regex("[0-9]"), ""): "aB2aaBa",
        x.to_lower() + x.to_upper() + x.reversed(): "ab12aAB12Aa21Ba",
        n.to_string() + n.to_char(): "97a",
        String.literal("a").to_code() + abs(-n): 194,
        (True ^ p) | p.implies(False): False,
        if_else(p != False, "yes", x): "yes",  # noqa: E712
        all_of([distinct([n, 1, 2]), ~any_of([]), distinct([x])]): True,
    }
    assert {term: model[term] for term in expected} == expected


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: x + 1,
        lambda: n == "a",
        lambda: n + True,
        lambda: x.matches("a*"),
        lambda: if_else(p, 1, "a"),
        lambda: distinct([x, n]),
        lambda: bool(x == "a"),
        lambda: 0 < n < 5,
        lambda: Solver().add(x),
        lambda: String(1),
    ],
)
def test_mistakes_of_type(mistake):
    with pytest.raises(TypeError):
        mistake()


def test_misuse():
    solver = Solver()
    with pytest.raises(IndexError):
        solver.pop()
    with pytest.raises(ValueError, match="no core"):
        solver.unsat_core()
    with pytest.raises(ValueError, match="no model"):
        _ = solver.check(False).model
    with pytest.raises(ValueError, match="timeout"):
        solver.check(timeout=-1)


def test_users_text_stays_text():
    name, text = 'a|) (assert false) "', '")|\\u{41}\0\ud800'
    odd, size = String(name), Int(name + "|")
    result = Solver().check(odd.startswith(text), odd.length() == size, 2 * size < 25, size > 10)
    assert result.model[name].startswith(text)
    assert len(result.model[odd]) == result.model[name + "|"]


def test_cores_have_names_and_assumptions():
    solver = Solver()
    solver.add(x.length() > 2, n > 0, name="long")
    solver.add(y == "a", name="other")
    short = x.length() < 2
    assert solver.check(p, short) == "unsat"
    name, assumption = solver.unsat_core()
    assert (name, assumption is short) == ("long", True)


def test_models_are_distinct_and_complete():
    solver = Solver()
    solver.add(x.matches(Regex("[ab]{1,2}")), n >= 0, n < 2)
    assert sorted(model[x] for model in solver.models(x)) == ["a", "aa", "ab", "b", "ba", "bb"]
    assert len({(model["x"], model["n"]) for model in islice(solver.models(), 20)}) == 12
    assert solver.check(x == "a")
    assert len(list(Solver().models())) == 1


def test_an_unbounded_objective_is_not_called_optimal():
    solver = Solver()
    solver.maximize(n)
    result = solver.check(n > 0)
    assert (result.status, result.reason) == ("unknown", "an objective is unbounded")
    assert result.model[n] > 0


def test_a_timeout_is_never_taken_for_an_answer():
    result = strsolve.solve(ENDLESS, timeout=0.05)
    assert (result.status, result.reason) == ("unknown", "timeout")
    with pytest.raises(strsolve.UndecidedError):
        bool(result)
    solver = Solver()
    solver.add(x.length() > 3)
    with pytest.raises(strsolve.UndecidedError):
        next(solver.models(timeout=0))


def test_scripts():
    script = (
        '\ufeff(declare-const s String)(declare-const k Int)(push)(assert (= s "é"))(check-sat)'
    )
    assert strsolve.solve(script + "(pop)(get-model)").model == {"s": "é", "k": 0}
    assert strsolve.solve("(assert false)".encode("utf-16")) == "unsat"
    with pytest.raises(strsolve.ScriptError, match="line 2 column 9"):
        strsolve.solve("\n(assert q)")


def test_solvers_in_threads_do_not_disturb_each_other():
    def lengths(letter):
        solver = Solver()
        solver.add(x.matches(Regex(letter + "*")), y == x + x)
        return [solver.check(y.length() + n == 3 * k, n == k).model[x] for k in range(15)]

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lengths, "abc")) == [[c * k for k in range(15)] for c in "abc"]


def test_a_dropped_solver_frees_its_terms():
    solver = Solver()
    solver.add(String("dropped").length() > Int("too") * 2, String("dropped").contains("a"))
    assert solver.check()
    watcher = weakref.ref(variable("dropped", "String"))
    assert watcher() is not None
    del solver
    gc.collect()
    assert watcher() is None


def test_a_model_lists_both_variables_of_one_name():
    solver = Solver()
    solver.add(String("v") == "a", Int("v") == 3, Int("w") == 4)
    assert dict(solver.check().model) == {"v: String": "a", "v: Int": 3, "w": 4}


def test_copies_keep_their_values_or_are_refused():
    solver = Solver()
    solver.add(String("v") == "a")
    result = solver.check()
    assert copy.deepcopy(result).model[String("v")] == "a"
    for value in (solver, result, String("v")):
        with pytest.raises(TypeError, match="pickled"):
            pickle.dumps(value)


def test_solve_reads_the_queries_that_it_does_not_answer():
    with pytest.raises(strsolve.ScriptError, match="column 12"):
        strsolve.solve("(get-model (assert false))")
    assert strsolve.solve("(get-value ((! false :named f)))(assert f)(get-model)") == "unsat"


def test_a_script_with_an_unbounded_objective_has_no_optimal_model():
    result = strsolve.solve("(declare-const k Int)(maximize k)")
    assert (result.status, result.reason) == ("unknown", "an objective is unbounded")
