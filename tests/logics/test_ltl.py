import random
import shutil

import pytest

from smtlib_frontend.terms import variable
from strsolve.languages.automata.buchi import Buchi
from strsolve.languages.automata.buchi_emptiness import Lasso
from strsolve.logics import ltl
from strsolve.logics.hoa import read_hoa, write_hoa
from strsolve.logics.syntax import FormulaError
from strsolve.logics.trace_semantics import holds_on_lasso
from tests.support.buchi import accepts, remembering
from tests.support.logic_formulas import distribution_ltl, random_temporal
from tests.support.logic_oracles import spot_automaton, spot_selects
from tests.support.temporal import Temporal, lassos, letter

pytestmark = pytest.mark.usefixtures("with_and_without_short_words")

LOCK, UNLOCK = '"(= op "LockKey")"', '"(= op "UnlockKey")"'
DELETE = '"(str.prefixof "Delete" op)"'
FAIL = '"(str.in_re status (re.++ (re.range "4" "5") ((_ re.^ 2) (re.range "0" "9"))))"'
LOCKED_KEY = f"{{[*]; {LOCK} & !{FAIL}; (!{UNLOCK} | {FAIL})[*]; {DELETE}}}[]-> {FAIL}"


def witness(text, **sorts):
    logic = Temporal(**sorts)
    return ltl.satisfying_lasso(logic.parse(text), logic.sequences)


def equivalent(left, right, **sorts):
    return witness(f"({left}) xor ({right})", **sorts) is None


def graph(logic, text):
    return ltl.buchi_automaton(logic.parse(text), logic.sequences).explored(logic.budget)


def test_example_of_section_1_2_has_concrete_values():
    text = 'G "(< 0 x)" & !"(= (mod x 3) 0)" & ("(= (mod x 2) 0)" U "(= (mod x 3) 0)")'
    lasso = witness(text, x="Int")
    values = [step.values[variable("x", "Int")] for step in lasso.prefix + lasso.cycle]
    assert min(values) > 0 and values[0] % 6 in (2, 4) and any(x % 3 == 0 for x in values)


def test_example_6_5_is_figure_1():
    logic = Temporal()
    automaton = ltl.alternating_automaton(logic.parse("G(F a & F !a)"), logic.sequences)
    (initial,) = automaton.initial
    term = automaton.transitions(initial.bit_length() - 1)
    assert set(term.values()) == {logic.label("a"), logic.label("!a")}
    assert all(mask & initial and mask.bit_count() == 2 for mask in term)
    assert graph(logic, "G(F a & F !a)").size() == 3


def test_example_6_6_is_cleaned_by_the_theory():
    logic, release = Temporal(x="Int"), '"(< x 1)" R "(< 0 x)"'
    assert [[target for _, target in row] for row in graph(logic, release).edges] == [[0]]
    assert equivalent(release, 'G "(< 0 x)"', x="Int")
    assert not equivalent("a R b", "G b")


def test_locked_key_regex_and_ltl_formula_are_equivalent():
    in_ltl = f"G(({LOCK} & !{FAIL}) -> X(({UNLOCK} & !{FAIL}) R ({DELETE} -> {FAIL})))"
    assert equivalent(LOCKED_KEY, in_ltl, op="String", status="String")
    # Only the theory knows that no request both deletes and unlocks.
    assert witness(f"F({DELETE} & {UNLOCK})", op="String") is None


@pytest.mark.parametrize("guarded", ['"(= op "DeleteKey")"', DELETE])
def test_model_checking_a_service_for_the_locked_key(guarded):
    logic = Temporal(op="String", status="String")
    locks, unlocks = f"({LOCK} & !{FAIL})", f"({UNLOCK} & !{FAIL})"
    edges = {
        "open": [(locks, "locked"), (f"!{locks}", "open")],
        "locked": [(unlocks, "open"), (f"!{unlocks} & ({guarded} -> {FAIL})", "locked")],
    }

    def successors(state):
        return [(logic.label(text), target) for text, target in edges[state]]

    service = Buchi(logic.algebra, ["open"], successors, lambda state: True)
    lasso = ltl.model_check(service, logic.parse(LOCKED_KEY), logic.sequences)
    assert (lasso is None) == (guarded == DELETE)
    if lasso is not None:
        assert accepts(service, lasso)
        requests = [
            step.values.get(variable("op", "String"), "") for step in lasso.prefix + lasso.cycle
        ]
        assert any(op.startswith("Delete") and op != "DeleteKey" for op in requests)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("F a & F b", "{([*];a;[*]) && ([*];b;[*])}<>-> 1"),  # §1.3.2
        ("{~(a[*])}[]-> 0", "G a"),  # Example 7.5
        ("{a}<>-> G(F a & F !a)", "a & G F a & G F !a"),  # Example 7.7
        ("{(a;b)[+]}<>-> G c", "{(a;b)[*];a}<>=> (b & G c)"),  # Example 7.8
        ("G !b & {(a;1)[*];b}", "G !b & {(1;1)[*];1}[]-> a"),  # Example 7.9
        ("{a[*]}", "a"),
        ("{a[*];0}", "0"),
        ("{(a[*];b) && (a[*];!b)}", "0"),
    ],
)
def test_equivalences(left, right):
    assert equivalent(left, right)


def test_example_7_3_a_weak_closure_needs_no_match():
    assert witness("{a[*];b} & G !b") is not None
    assert witness("{a[*];b}! & G !b") is None


def test_examples_7_8_and_7_10_have_the_papers_states():
    assert graph(Temporal(), "{a;b}[*w]").size() == 2
    assert graph(Temporal(), "{(a;b)[+]}<>-> G c").size() == 4


def test_omega_closure_against_example_7_5():
    prefixes_are_fine = "{~((a;b)[*];a[*0..1])}[]-> 0"
    assert witness(f"{{a;b}}[*w] & !({prefixes_are_fine})") is None
    assert witness("{a[*];b}[*w] & F G !b") is None
    assert witness("{a[*0]}[*w]") is None
    logic = Temporal()
    assert holds_on_lasso(
        logic.parse("{a;b}[*w]"), Lasso([], [letter("a"), letter("b")]), logic.sequences
    )
    with pytest.raises(FormulaError, match=r"column 7: .*outside RLTL\+"):
        witness("a & !({a;b}[*w])")


@pytest.mark.parametrize("n", [3, 10, 30])
def test_distribution_of_always_is_valid(n):
    assert witness(f"!({distribution_ltl(n)})") is None


@pytest.mark.parametrize("shape", ["{}", "!({})", "({}) & F {{a[*];b;1[*0..1]}}[*w]"])
def test_automata_against_the_direct_evaluator(shape):
    words, logic = list(lassos(3)), Temporal()
    for seed in range(80):
        rng = random.Random(seed)
        text = shape.format(random_temporal(rng, 2 + seed % 8, regexes=seed % 2, atoms="ab"))
        tree = logic.parse(text)
        automaton = remembering(ltl.buchi_automaton(tree, logic.sequences))
        is_satisfiable = ltl.satisfying_lasso(tree, logic.sequences) is not None
        for lasso in rng.sample(words, 8):
            expected = holds_on_lasso(tree, lasso, logic.sequences)
            assert accepts(automaton, lasso) == expected, text
            assert is_satisfiable or not expected, text


@pytest.mark.skipif(shutil.which("ltl2tgba") is None, reason="Spot is not installed")
def test_answers_witnesses_and_hoa_against_spot(tmp_path):
    negation = tmp_path / "negation.hoa"
    for seed in range(40):
        logic = Temporal()
        text = random_temporal(random.Random(seed), 3 + seed % 6, regexes=seed % 2)
        lasso = ltl.satisfying_lasso(logic.parse(text), logic.sequences)
        theirs = spot_automaton(text)
        claim = f"--accept-word={logic.vocabulary.trace_text(lasso)}" if lasso else "--is-empty"
        assert spot_selects(theirs, claim), text
        negation.write_text(spot_automaton(f"!({text})"))
        ours = write_hoa(graph(logic, text), logic.algebra)
        assert not spot_selects(ours, f"--intersect={negation}"), text
        system = read_hoa(theirs, logic.algebra, logic.vocabulary.read_atom)
        assert ltl.model_check(system, logic.parse(text), logic.sequences) is None, text


@pytest.mark.parametrize("pattern", ["G F p{0}", "F p{0}", "G(r{0} -> F g{0}) & r{0}"])
def test_independent_obligations_are_not_multiplied_out(pattern):
    logic = Temporal()
    logic.budget.limit = 1_000_000
    tree = logic.parse(" & ".join(pattern.format(i) for i in range(30)))
    assert ltl.satisfying_lasso(tree, logic.sequences) is not None
