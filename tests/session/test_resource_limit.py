from strsolve import run
from tests.support.dialogue import ENDLESS

LIMIT = "(set-option :reproducible-resource-limit {})"


def test_the_limit_ends_a_check_after_the_same_steps_each_time():
    script = f"""{LIMIT.format(50_000)} (declare-const s String) {ENDLESS}
        (assert (= k0 (str.len s))) (check-sat) (get-info :reason-unknown)
        (get-info :all-statistics)"""
    first, second = ([line.partition(":total-time")[0] for line in run(script)] for _ in "12")
    assert first[:2] == ["unknown", '(:reason-unknown "resourceout")']
    assert first == second


def test_the_limit_is_for_each_check_and_zero_lifts_it():
    problem = '(declare-const s String) (assert (= (str.replace_all s "a" "bb") (str.++ s "b")))'
    script = f"{problem} (assert (> (str.len s) 3)) {LIMIT.format(1)} (check-sat)"
    assert run(f"{script} {LIMIT.format(0)} (check-sat)") == ["unknown", "unsat"]
