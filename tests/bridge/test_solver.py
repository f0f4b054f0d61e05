import gc
import itertools

import pytest

from smtlib_frontend.build import ZERO, at_most, equal, length, less, negate
from smtlib_frontend.terms import integer, make, variable
from strsolve.base.budget import Budget, OutOfSteps, OutOfTime, Unsupported
from strsolve.bridge.session import Z3Session
from strsolve.bridge.solver import ArithSolver

N = variable("n", "Int")


def test_models_cores_and_scopes():
    solver = ArithSolver(Z3Session(), Budget())
    size, huge = length(variable("x", "String")), integer(10**5000)
    solver.add(equal(size, N))
    solver.push()
    solver.add(equal(N, huge))
    assert solver.check() and solver.int_value(size) == 10**5000
    assert not solver.check([less(ZERO, N), less(N, ZERO)])
    assert less(N, ZERO) in solver.core()
    solver.pop()
    assert solver.check([less(N, ZERO)]) and solver.bool_value(less(size, ZERO))


def test_repeated_squaring_is_kept_from_z3():
    power = N
    for _ in range(12):
        power = make("*", power, make("-", power))
    with pytest.raises(Unsupported, match="unknown factors"):
        ArithSolver(Z3Session(), Budget()).add(less(power, N))


@pytest.mark.parametrize("limit, error", [("steps", OutOfSteps), ("seconds", OutOfTime)])
def test_limits_hold_inside_z3(limit, error):
    budget = Budget()
    solver = ArithSolver(Z3Session(), budget)
    pigeons = [variable(f"p{i}", "Int") for i in range(16)]
    for pigeon in pigeons:
        solver.add(at_most(ZERO, pigeon))
        solver.add(less(pigeon, integer(15)))
    for a, b in itertools.combinations(pigeons, 2):
        solver.add(negate(equal(a, b)))
    if limit == "steps":
        budget.limit = budget.spent + 20_000
    else:
        budget.set_timeout(0.05)
    with pytest.raises(error):
        solver.check()


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_an_interrupted_constructor_leaves_nothing_to_finalise():
    def interrupt(context):
        raise KeyboardInterrupt

    session = Z3Session()
    session.z3.mk_simple_solver = interrupt
    with pytest.raises(KeyboardInterrupt):
        ArithSolver(session, Budget())
    gc.collect()
    assert session.abandoned == []


def test_work_is_still_counted_past_32_bits():
    """z3 then reports its count as a double. Getting there takes minutes, so we add an offset."""
    session, budget = Z3Session(), Budget()
    z3, read = session.z3, session.z3.stats_get_uint_value
    z3.stats_is_uint = lambda *arguments: False
    z3.stats_get_double_value = lambda *arguments: float(read(*arguments) + (1 << 32))
    session.resources_used = 1 << 32
    solver = ArithSolver(session, budget)
    solver.add(less(ZERO, N))
    assert solver.check()
    assert 0 < session.resources_used - (1 << 32) < 10_000 and budget.spent < 10_000
