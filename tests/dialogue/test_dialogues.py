"""Many checks of one stack: their answers, what they cost, and how they end."""

import gc
import itertools
import threading
from collections import Counter
from pathlib import Path

import pytest

import strsolve
from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.terms import Term
from strsolve.base.model import Sat, Unsat
from strsolve.session.stack import AssertionStack

ROOT = Path(__file__).parents[2]
DECLARATIONS = (
    "(declare-const x String)(declare-const y String)(declare-fun f (String) String)"
    + "".join(f"(declare-const n{k} Int)" for k in range(16))
)
PIGEONS = "(and {} {})".format(
    " ".join(f"(<= 1 n{k} 15)" for k in range(16)),
    " ".join(f"(distinct n{a} n{b})" for a, b in itertools.combinations(range(16), 2)),
)


def formula(text, declarations=DECLARATIONS):
    return parse_assertions(f"{declarations}(assert {text})")[0]


def stack_of(formulas):
    stack = AssertionStack()
    for each in formulas:
        stack.add(each)
    return stack


def check_with(stack, extra):
    stack.push(1)
    stack.add(extra)
    answer = stack.check([], None)
    stack.pop(1)
    return answer


@pytest.fixture
def dialogues(monkeypatch):
    monkeypatch.syspath_prepend(str(ROOT / "scripts"))
    from fuzzing import dialogues

    return dialogues


@pytest.fixture
def forms(monkeypatch):
    monkeypatch.syspath_prepend(str(ROOT / "benchmarks"))
    import long_dialogues

    return long_dialogues


def test_random_dialogues(dialogues):
    counts = Counter()
    for seed in range(8, 14):
        dialogues.RandomDialogue(seed, counts).run()
    for event in ["sat", "unsat", "cores", "answered-by-repair", "core-conflicts"]:
        assert counts[event], event


def test_the_fuzzer_notices_a_pop_that_is_ignored(dialogues, monkeypatch):
    class Forgetful:
        """Its checks still see what was popped."""

        def __init__(self):
            vars(self).update(stack=AssertionStack(), popped=[])

        def __getattr__(self, name):
            return getattr(self.stack, name)

        def __setattr__(self, name, value):
            setattr(self.stack, name, value)

        def pop(self, levels):
            formulas = self.stack.formulas()
            self.stack.pop(levels)
            self.popped.extend(formulas[len(self.stack.assertions) :])

        def check(self, assumptions, timeout):
            return self.stack.check(assumptions + self.popped, timeout)

    monkeypatch.setattr(dialogues, "AssertionStack", Forgetful)
    with pytest.raises(dialogues.Defect, match="unsat, but"):
        for seed in range(8):
            dialogues.RandomDialogue(seed, Counter()).run()


def test_the_steps_of_a_check_do_not_grow_with_the_stack(forms):
    steps = []
    for fields in (150, 600):
        demands = [f"(assert {forms.demand(number, fields)})" for number in range(48)]
        formulas = parse_assertions(forms.form(fields) + "".join(demands))
        stack, spent = stack_of(formulas[:-48]), []
        for number, demand in enumerate(formulas[-48:]):
            assert isinstance(check_with(stack, demand), Unsat if number % 4 == 2 else Sat)
            spent.append(stack.engine.context.budget.spent)
        steps.append(spent[-1] - spent[7])
    assert steps[1] < 1.5 * steps[0]


def test_popped_terms_are_let_go():
    stack = stack_of([formula('(= (f x) "a")')])
    for number in range(12):
        sums = " ".join(f"(< n0 {number * 2000 + k})" for k in range(2000))
        assert isinstance(check_with(stack, formula(f'(and (= (f x) "b") (or {sums}))')), Unsat)
    gc.collect()
    numbers = {t.number for t in gc.get_objects() if isinstance(t, Term) and t.op == "int"}
    assert len(numbers.intersection(range(2000, 4000))) < 1000


def test_a_conflict_outlives_pop():
    stack = stack_of([formula('(str.prefixof "a" (f x))')])
    assert isinstance(stack.check([], None), Sat)
    for _ in range(3):
        assert isinstance(check_with(stack, formula('(str.prefixof "b" (f x))')), Unsat)
        assert isinstance(check_with(stack, formula('(str.suffixof "b" (f x))')), Sat)
    assert stack.engine.context.statistics["core-conflicts"] == 1


def test_a_neighbourhood_finds_what_a_repair_cannot(forms):
    """Two equations in two unknowns, beside enough of a form to make a search of it all dear."""
    fields = forms.form(200)
    fields += "".join(f"(assert (< (- tax{k} tax{k + 1}) 1000))" for k in range(199))
    equations = "(= (+ (* 3 amount1) (* 5 amount2)) 1234) (= (- amount1 amount2) 142)"
    formulas = parse_assertions(f"{fields}(assert (and {equations}))(assert (< amount1 200))")
    stack = stack_of(formulas[:-2])
    stack.push(1)
    stack.add(formulas[-2])
    assert isinstance(stack.check([], None), Sat)
    assert stack.engine.context.statistics["answered-by-neighbourhood"] == 1
    assert isinstance(check_with(stack, formulas[-1]), Unsat)


def test_a_model_that_is_held_does_not_change():
    stack = stack_of([formula("(> n0 0)")])
    answers = [check_with(stack, formula(f"(= n0 {k})")) for k in range(1, 5)]
    n0 = formula("(> n0 0)").args[0]
    assert [answer.model.values[n0] for answer in answers] == [1, 2, 3, 4]


def test_a_variable_that_a_procedure_omits_returns_to_its_default():
    stack = stack_of([formula("(> n0 0)")])
    for text in ['(= x "1 ")', '(= x "2 ")', "(= (str.rev x) (str.at y (- 1)))"]:
        assert isinstance(check_with(stack, formula(text)), Sat)


def test_a_name_may_come_back_with_other_sorts():
    rounds = [("Int", "(= (f 1) 5)"), ("Int", "(= (f 1) 6)"), ("String", '(= x (f 1) "")')]
    script = "(declare-const x String)" + "".join(
        f"(push)(declare-fun f (Int) {sort})(assert {text})(check-sat)(eval (f 1))(pop)"
        for sort, text in [*rounds, ("Int", "(= (f 1) 7)"), ("Bool", "true")]
    )
    assert strsolve.run(script)[1::2] == ["5", "6", '""', "7", "false"]


def test_a_core_among_many_assumptions_takes_few_checks():
    stack = stack_of([formula('(= (f x) "a")')])
    harmless = [formula(f"(< n0 {k})") for k in range(300)]
    assumptions = [*harmless[:100], formula("(= x y)"), *harmless[100:], formula('(= (f y) "b")')]
    assert isinstance(stack.check(assumptions, None), Unsat)
    assert stack.core(True, None) == ([], [100, 301])
    assert stack.engine.context.statistics.get("core-candidates", 0) < 4


@pytest.mark.parametrize("way", ["timeout", "resourceout", "interrupted"])
def test_the_check_after_one_that_was_ended_inside_z3_is_right(way):
    stack = stack_of([formula('(= (f x) "a")')])
    assert isinstance(stack.check([], None), Sat)
    stack.push(1)
    stack.add(formula(PIGEONS))
    stack.engine.step_limit = 50_000 if way == "resourceout" else None
    is_over = threading.Event()

    def interrupt():
        while way == "interrupted" and not is_over.wait(0.1):
            stack.interrupt()

    thread = threading.Thread(target=interrupt)
    thread.start()
    reason = stack.check([], 0.1 if way == "timeout" else None).reason
    is_over.set()
    thread.join()
    assert reason == way
    stack.engine.step_limit = None
    stack.pop(1)
    stack.interrupt()  # Between checks it does nothing.
    assert isinstance(check_with(stack, formula('(and (= x y) (= (f y) "b"))')), Unsat)
    assert isinstance(check_with(stack, formula('(= (f y) "b")')), Sat)


def test_a_quantifier_that_comes_back_is_evaluated_anew():
    bounded = formula("(forall ((i Int)) (=> (<= 0 i 3) (>= i n0)))")
    stack = stack_of([])
    assert isinstance(stack.check([], None), Sat)
    assert isinstance(check_with(stack, bounded), Sat)
    stack.add(formula("(= n0 5)"))
    assert isinstance(stack.check([], None), Sat)
    assert isinstance(check_with(stack, bounded), Unsat)


@pytest.mark.parametrize("body", ["(+ (g p) 1)", "(+ (div (ite p 1 2) 0) 1)", "(ite p k 1)"])
def test_a_definition_does_not_outlive_what_it_reads(body):
    script = f"""(declare-fun f (Bool) Int)(declare-const s (Seq Int))
        (assert (= (seq.len s) 0))(assert (= (f true) 5))(check-sat)
        (push)(declare-fun g (Bool) Int)(declare-const k Int)
        (assert (forall ((p Bool)) (= (f p) {body})))(check-sat)(check-sat)(pop)
        (check-sat)(get-value ((f true)))(get-model)(assert (= (f (not false)) 1))(check-sat)"""
    *answers, value, model, last = strsolve.run(script)
    assert (answers, value, last) == (["sat"] * 4, "(((f true) 5))", "unsat")
    assert strsolve.run(model[1:-1] + "(assert (= (f true) 5))(check-sat)") == ["sat"]


def test_an_axiom_is_confirmed_anew_once_its_definition_is_dropped():
    """The definition came with an assumption, and the axiom's truth was in no table of values."""
    script = """(declare-const n Int)(declare-fun f (Int String) String)
        (assert (forall ((k Int) (w String)) (= (f k w) w)))
        (check-sat-assuming ((= (f n "") "")))(check-sat)(get-value ((f 1 "a")))"""
    assert strsolve.run(script) == ["sat", "sat", '(((f 1 "a") "a"))']
