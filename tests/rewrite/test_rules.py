"""Every firing of every rule is checked against the independent evaluator."""

# ruff: noqa: E501

import random
import re

import pytest

from smtlib_frontend.operators import BOOL, INT, REGLAN, STRING
from smtlib_frontend.parser import parse_term
from smtlib_frontend.terms import make, variable
from smtlib_frontend.walk import postorder, substitute
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.languages.regex.languages import Languages
from strsolve.solver.rewrite.rewriter import Rewriter
from strsolve.solver.rewrite.rules.table import RULES
from strsolve.verify.evaluator.evaluate import evaluate
from tests.support.terms import TermGenerator

SORTS = {**dict.fromkeys("xyz", STRING), **dict.fromkeys("ijk", INT), **dict.fromkeys("pq", BOOL)}
VARIABLES = [variable(name, sort) for name, sort in SORTS.items()]
ALL_RULES = {rule.__name__: rule for rules in RULES.values() for rule in rules}

# Terms on which each rule fires. `str.` is left out, and ++ is str.++.
EXAMPLES = """
double_negation: (not (not p))
complementary_operands: (and p q (not p)); (or p (not p))
expand_xor: (xor p q)
expand_distinct: (distinct x y z)
orient_equality: (= "a" x); (= x x)
equivalence_with_constant: (= p true); (= false p)
equivalence_with_negation: (= (not p) q); (= p (not q))
decided_ite: (ite true x y); (ite p i i)
negated_condition: (ite (not p) x y)
repeated_condition: (ite p (ite p x y) z); (ite p x (ite p y z))
ite_as_connective: (ite p true q); (ite p q false); (ite p false q); (ite p q true); (ite p p q)
ite_of_equals: (ite (= x y) x y); (ite (= x y) y x)
needless_empty_case: (ite (= x "") "" (replace_all (substr x i j) y z))
lift_ite: (= (ite p 1 0) 0); (len (ite p x "a")); (prefixof "a" (ite p "b" x))
expand_comparison: (< i j); (> i j); (>= i j)
expand_abs: (abs i)
collect_factors: (* j 2 i 3); (* (+ i 1) 2); (* j i)
negative_divisor: (div i (- 2)); (mod i (- 3))
divide_multiples: (div (+ (* 4 i) j 5) 2); (mod (+ (* 3 i) j (- 1)) 3)
small_dividend: (div (len (at x i)) 2); (mod (len x) (+ 1 (len x)))
normalise_comparison: (<= (* 2 i) (+ 3 (* 4 j))); (= (* 2 i) 3); (<= 3 (* 2 i)); (= (- i) j)
entailed_comparison: (<= (indexof x y i) (len x)); (= (len x) (- 1)); (<= (len (replace x y z)) (len (++ x z)))
entailed_comparison: (<= (len (from_int (len x))) (+ 1 (len x))); (<= (len x) (len (replace_all x y (++ y z))))
entailed_comparison: (<= (len x) (len (++ y (replace x y z)))); (<= (len (substr x i (len y))) (len y))
equality_at_bound: (<= (len x) 0); (<= (mod i 3) 1)
length_by_law: (len (++ x "a" y))
length_by_law: (len (rev x)); (len (to_upper x))
length_by_law: (len (from_code (mod i 100))); (len (at (++ x "a") 0))
zero_length: (= (+ (len x) (* 2 (len y))) 0)
code_of_character: (to_code (from_code i))
code_of_non_character: (to_code (++ x "ab"))
character_of_code: (from_code (to_code x))
known_code: (= (to_code x) 97); (= (to_code x) (- 1))
known_character: (= (from_code i) "a"); (= (from_code i) "")
value_of_numeral: (to_int (from_int i))
not_a_numeral: (to_int (++ x "a"))
known_numeral: (= (from_int i) "10"); (= (from_int i) "01"); (= (from_int i) ""); (= (from_int i) "0")
equal_numerals: (= (from_int i) (from_int j))
expand_is_digit: (is_digit x)
expand_order: (str.<= x y)
order_after_prefix: (str.< (++ x y) (++ x z)); (str.< (++ "ab" x) (++ "aa" y)); (str.< x ""); (str.< "" x)
map_each_piece: (rev (++ x "ab" y)); (to_upper (++ x "a"))
idle_reversal: (rev (rev x)); (rev (at x i))
reversed_sides: (= (rev x) "ab"); (= (rev x) (rev y))
idle_case_map: (to_lower (to_upper x)); (to_upper (from_int i))
cancel_ends: (= (++ x y "ab") (++ x z "b")); (= (++ "a" x) (++ "b" y)); (= (++ x "a") (++ y "b"))
incompatible_sides: (= (++ x "a" y) (++ y "b" x)); (= (++ x "b" y "a" z) "aab"); (= (from_int i) (++ x "a"))
empty_concatenation: (= (++ x y) "")
piece_fills_side: (= (++ y x z) x); (= (++ y x) (substr x i j))
empty_substring: (= (substr x i j) "")
whole_substring: (= (substr x i j) x)
empty_replacement: (= (replace x y z) "")
idle_replacement: (= (replace x y z) x); (= x (replace_all x y z))
same_replacement: (= (replace x y z) (replace x y "a"))
expand_at: (at x i)
out_of_range: (substr x (len x) i); (substr x i (- (len y))); (substr x (- 1) i); (substr "" i j)
whole_string: (substr x 0 (+ (len x) (len y)))
skip_front: (substr (++ x y) (+ 1 (len x)) i); (substr (++ "ab" x) 1 i)
skip_back: (substr (++ x y) i (- (len x) i))
take_front: (substr (++ x y) 0 (+ 1 (len x)))
nested_substrings: (substr (substr x 1 3) 1 1); (substr (substr x i j) 0 (+ j 1)); (substr (substr x 1 (len x)) (len y) i)
nested_substrings: (substr (substr x (len y) i) 1 (len x))
clamp_count: (substr "ab" i (+ 3 (len x)))
length_by_law: (len (substr (++ x "ab") 1 (len x))); (len (substr (++ x "a") 1 (+ 2 (len x))))
decided_contains: (contains (++ x "ab" y "ba") (++ "b" y "b")); (contains x (substr x i j)); (contains x (++ x "a"))
decided_contains: (contains (replace "ab" x "a") "0"); (contains (substr "ab" i j) "ba")
no_room_to_spare: (contains x (++ x y)); (prefixof (++ y x) x); (suffixof "a" (at x i))
trim_haystack: (contains (++ "ab" x "ba") "bb"); (contains (++ "aab" x) (++ "ab" y))
letter_through_replacement: (contains (replace x "a" "0") "b"); (contains (replace_all x "a" "") "b")
contains_replacement: (contains (replace x y z) z)
cancel_affix: (prefixof (++ x y) (++ x z)); (suffixof (++ x "a") (++ y "b")); (suffixof (++ x "a") (++ y "ba"))
decided_affix: (prefixof (substr x 0 i) x); (suffixof (substr x i (len x)) x); (prefixof "" x); (suffixof "a" (from_int i))
affix_of_letter: (prefixof x "a"); (suffixof x (at y i))
affix_within_piece: (prefixof (substr x i j) (++ x y)); (suffixof (at x i) (++ y "ab"))
index_not_found: (indexof x y (- 1)); (indexof x "a" (len x)); (indexof "ab" (++ x "0") i)
index_of_empty: (indexof x "" i)
index_without_room: (indexof x (++ x y) i); (indexof "" x i)
index_of_prefix: (indexof (++ x y) x 0)
index_in_front: (indexof (++ "abab" x) "a" 1); (indexof (++ x y z) y 0)
index_past_front: (indexof (++ x y z) z (len x))
index_as_contains: (= (indexof x y 0) (- 1)); (= (indexof x y 0) 0); (< (indexof x y 0) 0)
nothing_to_replace: (replace x y y); (replace_all x (++ x "a") y)
replace_prefix: (replace (++ x y) x z); (replace x "" y); (replace (++ "ab" x) "a" y)
replace_whole: (replace "" x y); (replace (at x i) "a" y)
replace_in_front: (replace (++ x y z) y "a")
keep_literal_front: (replace (++ "ab" x) (++ "b" y) z); (replace_all (++ "aba" x) "aa" z)
replace_all_empty: (replace_all x "" y); (replace_all "" x y)
replace_all_whole: (replace_all "a" x y); (replace_all x (++ x y) z)
length_by_law: (len (replace x "a" "b")); (len (replace_all x "ab" "ba"))
replace_word: (replace_re x (to_re y) z); (replace_re_all x (to_re y) z)
replace_word: (str.replace_re_longest x (to_re y) z); (str.replace_re_longest_all x (to_re y) z)
search_by_transducer: (in_re x (re.pattern "(?>a*)b" "python")); (in_re x (re.pattern "(.)\\1" "python start"))
trivial_regex: (replace_re x re.all y); (replace_re_all x re.none y); (replace_re_all "" re.all y)
join_words: (re.++ (to_re x) (to_re "a"))
member_of_word: (in_re x (to_re y))
decided_membership: (in_re x re.all); (in_re (++ x "ab") re.allchar); (in_re (at x i) ((_ re.^ 2) re.allchar))
chosen_regex: (in_re x (ite p re.allchar (to_re y))); (replace_re_all x (ite p re.allchar (to_re "a")) y)
open_boolean: (in_re x (re.union (to_re y) re.allchar)); (in_re x (re.inter (to_re y) re.allchar))
open_boolean: (in_re x (re.diff re.allchar (to_re y))); (in_re x (re.comp (to_re y))); (in_re x (re.opt (to_re y)))
open_range: (in_re x (re.range y z))
open_repetition: (in_re x (re.* (to_re y))); (in_re x (re.+ (to_re y)))
open_loop: ((_ re.loop 1 2) (to_re x)); ((_ re.loop 2 1) (to_re x)); ((_ re.loop 2) (to_re x))
open_power: (in_re (++ x x x x x x x x x) ((_ re.loop 9 10) (to_re y))); (in_re (++ x x x x x x x x x) ((_ re.loop 0 9) (to_re y)))
open_power: (in_re x ((_ re.loop 9) (to_re y))); (in_re x ((_ re.loop 10 9) (to_re y)))
open_factor: (in_re x (re.++ re.all (to_re y) re.all))
open_end: (in_re x (re.++ (to_re y) re.all)); (in_re x (re.++ re.all (to_re y) re.allchar))
open_choice: (in_re x (re.++ re.all (re.opt (to_re y)) (re.+ (to_re "a"))))
open_choice: (in_re x (re.++ re.all (ite p (to_re y) re.allchar) re.all))
"""


def parse(text):
    names = (
        "len|at|substr|contains|prefixof|suffixof|indexof|replace|rev|to_|from_|is_|in_re|\\+\\+"
    )
    return parse_term(re.sub(rf"\((?={names})", "(str.", text), VARIABLES)


def examples_of(name):
    lines = [line.split(": ") for line in EXAMPLES.strip().splitlines()]
    return [parse(text) for rule, texts in lines if rule == name for text in texts.split("; ")]


class CheckedRules:
    """A rewriter whose rules note that they fired, and what they claimed."""

    def __init__(self, seed):
        self.generator = TermGenerator(random.Random(seed), variables=VARIABLES)
        self.fired = set()
        self._claims = {}
        table = {op: [self._recording(rule) for rule in rules] for op, rules in RULES.items()}
        self.rewriter = Rewriter(Languages(), table)

    def _recording(self, rule):
        def recorded(term, known):
            result = rule(term, known)
            if result is not None and result is not term:
                self.fired.add(rule.__name__)
                self._claims[term, result] = rule.__name__
            return result

        return recorded

    def rewrite(self, term):
        result = self.rewriter.rewrite(term)
        self._claims[term, result] = "the rewriter"
        return result

    def check(self, models):
        probe = VARIABLES[2]
        terms = [
            make("str.in_re", probe, side) if side.sort == REGLAN else side
            for claim in self._claims
            for side in claim
        ]
        for _ in range(models):
            model = Model(self.generator.assignment())
            values = evaluate(terms, model, Budget())
            for (claim, name), left, right in zip(self._claims.items(), values[::2], values[1::2]):
                assert left == right, (name, claim, model.values)


@pytest.mark.parametrize("name", ALL_RULES)
def test_rule_fires_and_is_an_equivalence(name):
    examples = examples_of(name)
    assert examples
    checked = CheckedRules(name)
    for example in examples:
        checked.rewrite(example)
        alone = CheckedRules(name)
        alone.rewrite(example)
        assert name in alone.fired, example
        for _ in range(3):
            instance = {v: checked.generator.term(v.sort, 1) for v in VARIABLES}
            checked.rewrite(substitute(example, instance))
    checked.check(models=25)


def test_random_terms_keep_their_values_and_reach_the_normal_form():
    banned = {"xor", "=>", "distinct", "abs", "-", "<", ">", ">="}
    banned |= {"str.at", "str.<=", "str.is_digit"}
    checked = CheckedRules(1)
    for index in range(500):
        result = checked.rewrite(checked.generator.term([BOOL, BOOL, INT, STRING][index % 4], 3))
        assert Rewriter(Languages()).rewrite(result) is result
        for term in postorder([result]):
            assert term.op not in banned
            if term.op in ("and", "or", "+", "str.++"):
                assert all(arg.op != term.op for arg in term.args)
            assert term.op != "str.len" or term.args[0].op != "str.++"
    checked.check(models=8)
