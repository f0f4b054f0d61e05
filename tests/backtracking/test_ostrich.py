"""OSTRICH's regex operators in scripts."""

from random import Random

import pytest

import strsolve

A, B = '(str.to_re "a")', '(str.to_re "b")'
ONE, TWO = "(_ re.reference 1)", "(_ re.reference 2)"


def solve(*formulas):
    assertions = "".join([f"(assert {formula})" for formula in formulas])
    return strsolve.solve("(declare-const x String)(declare-const y String)" + assertions)


@pytest.mark.parametrize(
    ("term", "text", "result"),
    [
        (f'(str.replace_cg x (re.union {A} (str.to_re "ab")) {B})', "abab", "bbab"),
        (f'(str.replace_cg x (re.union (str.to_re "ab") {A}) {B})', "abab", "bab"),
        (f"(str.replace_cg_all x (re.+? {A}) {B})", "aa", "bb"),
        (f"(str.replace_cg_all x (re.* {A}) {B})", "aac", "bbcb"),
        (f"(str.replace_cg_all x (re.++ (re.opt? {A}) {A}) {B})", "aa", "bb"),
        (f"(str.replace_cg x ((_ re.loop? 2 3) {A}) {B})", "aaa", "ba"),
        (f"(str.replace_cg x ((_ re.loop 2 3) {A}) {B})", "aaaa", "ba"),
        (f"(str.replace_cg_all x (re.+ (re.++ re.begin-anchor {A})) {B})", "aaa", "baa"),
        (f"(str.replace_cg_all x (re.++ {A} re.end-anchor) {B})", "aa\\u{a}", "aa\\u{a}"),
        (f"(str.replace_cg_all x (re.diff re.allchar {A}) re.eps)", "bac", "a"),
        (f"(str.replace_cg x (re.from_ecma2020 '(a+)(b+)') (re.++ {TWO} {ONE}))", "aabc", "baac"),
        (f"(str.replace_cg x (re.case_insensitive (re.+ {A})) {B})", "cAa", "cb"),
        (f"((_ str.extract 7) x (re.++ (re.*? {A}) ((_ re.capture 7) re.all)))", "aab", "aab"),
        (f"((_ str.extract 1) x (re.* (re.union ((_ re.capture 1) {A}) {B})))", "ab", ""),
        (f'(str.replace_re_longest_all x (re.+ {A}) "-")', "aabaa", "-b-"),
        (f'(str.replaceallre x (re.+ {A}) "-")', "aab", "--b"),
        ("(str.reverse x)", "ab", "ba"),
    ],
)
def test_functions(term, text, result):
    # Each input is also given behind a transducer, where it is no constant to fold.
    for given in (f'(= x "{text}")', f'(= (str.translate x "") "{text}")'):
        assert solve(given, f'(= {term} "{result}")') == "sat"
        assert solve(given, f'(distinct {term} "{result}")') == "unsat"


@pytest.mark.parametrize(
    ("regex", "inside", "outside"),
    [
        (f"(re.++ (re.opt {B}) re.begin-anchor {A})", "a", "ba"),
        ("(re.++ (re.from_ecma2020 '^a$') (re.from_ecma2020 '^b$'))", "ab", "a"),
        ("(re.++ (re.from_ecma2020 '(?!ab)..') re.all)", "aab", "aba"),
        ("(re.comp (re.from_ecma2020 '(?=.*b)a.*'))", "aa", "aab"),
        (f"(re.++ ((_ re.capture 1) {A}) (re.comp {B}))", "aa", "ab"),
        ("(re.from_ecma2020_flags '.\\p{Lu}' \"su\")", "\\u{a}\\u{c4}", "aa"),
        ('(re.from.str "[a-c]{2}")', "ac", "ad"),
        ("(re.from_ecma2020 '.*(?<=ab*)c')", "abbc", "bbc"),
        (f"(re.++ ((_ re.capture 1) re.all) {ONE})", "abab", "aba"),
    ],
)
def test_languages(regex, inside, outside):
    for text, status in ((inside, "sat"), (outside, "unsat")):
        assert solve(f"(str.in_re x {regex})", f'(= x "{text}")') == status
    assert solve(f"(str.in_re x {regex})", f"(not (str.in_re y {regex}))", '(distinct x "")')


GROUP = f"((_ str.extract 1) x ((_ re.capture 1) (re.+ {A})))"


def kleene(random, depth):
    """A formula, and its values where x is "a", "aa" and "b": 1, 0, or 0.5 for none."""
    if not depth:
        return random.choice(
            [
                (f'(= {GROUP} "a")', [1, 0, 0.5]),
                (f'(= {GROUP} "")', [0, 0, 0.5]),
                (f'(= (ite (= x "b") "aa" {GROUP}) "aa")', [0, 1, 1]),
                ('(= x "b")', [0, 0, 1]),
                ('(= x "a")', [1, 0, 0]),
            ]
        )
    form, meaning = random.choice(
        [
            ("(not {})", lambda a, b: 1 - a),
            ("(and {} {})", min),
            ("(or {} {})", max),
            ("(=> {} {})", lambda a, b: max(1 - a, b)),
            ("(xor {} {})", lambda a, b: max(min(a, 1 - b), min(1 - a, b))),
            ("(forall ((p Bool)) (ite p {} {}))", None),
        ][: 5 + (depth == 3)]
    )
    (left, lefts), (right, rights) = [kleene(random, random.randrange(depth)) for _ in "lr"]
    return form.format(left, right), list(map(meaning or min, lefts, rights))


def test_an_extraction_without_a_match_is_neither_true_nor_false():
    random = Random(1)
    for _ in range(60):
        formula, values = kleene(random, 3)
        for text, value in zip(["a", "aa", "b"], values):
            assert solve(f'(= x "{text}")', formula) == ("sat" if value == 1 else "unsat"), formula


def test_an_extraction_needs_its_match_through_definitions_and_assumptions():
    script = f'(define-fun f ((x String)) String {GROUP})(check-sat-assuming ((= (f "b") "")))'
    script += f'(define-fun-rec g ((x String)) String (ite (= x "") x (g {GROUP})))(check-sat)'
    unsat, error, _ = strsolve.run(script)
    assert unsat == "unsat" and "not supported in a recursive function" in error


def test_automata():
    random = Random(1)
    for _ in range(30):
        edges = [(random.randrange(3), random.choice("ab"), random.randrange(3)) for _ in range(5)]
        lines = "".join([f"s{at} -> s{to} [{ord(on)}, {ord(on)}]; " for at, on, to in edges])
        text = f"automaton a {{ init s0; {lines} accepting s1, s2; }};"
        regex = strsolve.Regex.from_smtlib(f'(re.from_automaton "{text}")')
        for word in ["".join(random.choices("ab", k=size)) for size in range(7)]:
            states = {0}
            for char in word:
                states = {to for at, on, to in edges if at in states and on == char}
            assert (word in regex) == bool(states - {0})


def test_equal_languages():
    assert solve(f"(= (re.from_ecma2020 '^(a|aa)*?$') (re.* {A}))") == "sat"
    assert solve(f"(distinct (re.from_ecma2020 '(?!b)[ab]') {A})") == "unsat"


def test_an_unknown_replacement_of_the_longest_match():
    result = solve(f'(= (str.replace_re_longest_all "aaba" (re.+ {A}) x) "cdbcd")')
    assert result.model["x"] == "cd"


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("(str.in_re x (re.from_ecma2020 '(a'))", r"missing '\)'"),
        ("(str.in_re x (re.from_ecma2020 y))", "must be literals"),
        ("(str.in_re x (re.from_ecma2020_flags 'a' \"q\"))", "'q' is no flag"),
        ("(str.in_re x (re.from_ecma2020_flags '\\p{sc=Greek}' \"u\"))", "Unicode property"),
        (f"(str.in_re x (re.++ re.begin-anchor (re.comp {A})))", "re.comp is not supported"),
        (f"(str.in_re x ((_ re.capture 1) ((_ re.capture 1) {A})))", "inside itself"),
        (f"(= y (str.replace_cg x (str.to_re y) {A}))", "a variable is not supported"),
        (f"(= y (str.replace_cg x {A} (re.* {A})))", "words and references"),
        ('(= y (str.substitute x "a" "perl" 1 ""))', "unknown options"),
        ('(= y (str.substitute x "a" "python" 1 "{"))', "malformed template"),
        ('(= y (str.translate x "ab" "c"))', "a replacement for each"),
    ],
)
def test_refusals(formula, message):
    with pytest.raises(strsolve.ScriptError, match=message):
        solve(formula)


def test_an_anchor_cannot_lose_its_context_in_a_definition():
    script = f"(define-fun f ((r RegLan)) RegLan (re.++ {A} r))"
    script += '(assert (str.in_re "a" (f re.begin-anchor)))'
    with pytest.raises(strsolve.ScriptError, match="cannot be a function's argument"):
        strsolve.solve(script)
