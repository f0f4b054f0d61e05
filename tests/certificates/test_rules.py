"""The checker's rules against the evaluator, with which they share no code."""

import itertools
import os
from random import Random

import pytest

from smtlib_frontend.parser import parse_term
from smtlib_frontend.terms import application, integer, make, string, variable, with_args
from smtlib_frontend.walk import postorder, substitute
from strsolve.base.budget import Budget
from strsolve.base.model import Model, as_term
from strsolve.verify.evaluator.evaluate import evaluate
from strsolve_check import axioms
from strsolve_check.errors import NotProved
from strsolve_check.languages import LanguageTable
from strsolve_check.predicates import PredicateReader
from strsolve_check.regular import RegularRule
from tests.support.terms import TermGenerator

X, Y = variable("x", "String"), variable("y", "String")
LAST = "\U0002ffff"
REGEX_OPERATORS = """re.none re.all re.allchar re.range re.++ re.union re.inter re.diff re.comp
    re.* re.+ re.opt re.loop"""
MEANINGS = {
    axioms.CODE: lambda s, k: ord(s[k]) if 0 <= k < len(s) else -1,
    axioms.COUNT: lambda s, c: sum(ord(char) == c for char in s),
    axioms.COMMON: lambda s, t: len(os.path.commonprefix([s, t])),
    axioms.POW10: lambda n: 10 ** max(n, 0),
}


def words(letters, longest):
    return ["".join(w) for n in range(longest + 1) for w in itertools.product(letters, repeat=n)]


def value(root, values=None):
    """The evaluator's, with the meanings of the checker's own functions."""
    model, known = Model(values or {}), {}
    for term in postorder([root]):
        known[term] = with_args(term, [known[arg] for arg in term.args])
        if term.op == "apply":
            args = evaluate(list(known[term].args), model, Budget())
            known[term] = integer(MEANINGS[term.text](*args))
    return evaluate([known[root]], model, Budget())[0]


def has(table, language, word):
    return table.find_word(table.intersection([language, table.word(word)])) is not None


def new_rule():
    return RegularRule(PredicateReader(LanguageTable()))


def regexes(seed, alphabet="ab"):
    return TermGenerator(Random(seed), REGEX_OPERATORS.split(), alphabet, variables=[])


@pytest.mark.parametrize("name", axioms.AXIOMS)
def test_an_axiom_holds(name):
    rng = Random(name)
    letters = axioms.AXIOMS[name][0].split()
    numbers = [-2, -1, 0, 0, 1, 1, 2, 2, 3, 4]
    for _ in range(250):
        pool = words(rng.choice(["ab", "a", "01", "09", "19", "0/9:", "\0" + LAST]), 3)
        values = {x: rng.choice(pool if x in "stu" else numbers) for x in letters}
        if (
            name in ("from-code", "from-int", "count", "count-concat", "count-prefix", "count-step")
            and rng.random() < 0.8
        ):
            values[letters[-1]] = rng.choice([10, 48, 49, 97, 97, 0x2FFFF, 0x30000])
        if "v" in values:  # Otherwise the premises would seldom hold.
            values["v"] = value(
                make("str.to_int", string(values.get("t" if "d" in values else "s")))
            )
        if "d" in values and "t" in values:
            values["d"] = len(values.get("u", values["t"]))
        if name == "replace-letter-count":
            values["c"] = ord(rng.choice("".join(pool)))
            values["v"] = values["u"].count(chr(values["c"]))
        instance = axioms.instantiate(name, [as_term(values[x]) for x in letters])
        assert value(instance) is True, values


def test_an_axiom_needs_its_name_and_its_sorts():
    for name, args in [("trust", []), ("length", []), ("length", [integer(1)])]:
        with pytest.raises(NotProved):
            axioms.instantiate(name, args)


@pytest.mark.parametrize("alphabet", ["ab", "\0" + LAST])
def test_regexes_have_the_right_words(alphabet):
    generator, rule = regexes(1, alphabet), new_rule()
    for _ in range(120):
        regex = generator.term("RegLan", 3)
        language = rule.reader.regex(regex)
        members = [
            w for w in words(alphabet + "c", 3) if value(make("str.in_re", string(w), regex))
        ]
        assert members == [w for w in words(alphabet + "c", 3) if has(rule.table, language, w)]
        found = rule.table.find_word(language)
        assert not members if found is None else value(make("str.in_re", string(found), regex))


def predicates():
    for op in ["=", "str.<", "str.<=", "str.contains"]:
        yield from [make(op, X, string(text)) for text in ["", "1", "10", "a0"]]
    for op in ["=", "str.<", "str.<=", "str.prefixof", "str.suffixof"]:
        yield from [make(op, string(text), X) for text in ["", "1", "10"]]
    measures = [make(op, X) for op in ["str.len", "str.to_int", "str.to_code"]]
    for name, number in [
        (axioms.CODE, -1),
        (axioms.CODE, 1),
        (axioms.COUNT, 49),
        (axioms.COUNT, -1),
    ]:
        measures.append(application(name, "Int", [X, integer(number)]))
    for measure, bound in itertools.product(measures, [-2, -1, 0, 1, 19, 49]):
        yield make("=", measure, integer(bound))
        yield make(Random(bound).choice(["<", "<=", ">", ">="]), measure, integer(bound))
        yield make(Random(bound + 5).choice(["<", "<=", ">", ">="]), integer(bound), measure)
    for measure, modulus, residue in itertools.product(measures[:2], [1, 3], [-1, 0, 2, 3]):
        yield make("=", make("mod", measure, integer(modulus)), integer(residue))
    yield parse_term('(or (str.is_digit x) (and (not (= x "11")) (> (str.len x) 1)))', [X])


def test_predicates_have_the_right_words():
    rule = new_rule()
    for predicate in predicates():
        subject, language = rule.reader.predicate(predicate)
        assert subject is X
        for word in [*words("019a", 2), "019", "020", "100", "011", "a00"]:
            assert has(rule.table, language, word) == value(predicate, {X: word}), (predicate, word)


@pytest.mark.parametrize(
    "text",
    [
        '(and (= x "a") (= y "b"))',
        "(str.in_re x (str.to_re y))",
        "(str.contains x y)",
        '(str.contains "a" x)',
        '(str.prefixof x "a")',
        "(= (mod (str.len x) 0) 7)",
        "(= (str.len x) (str.len y))",
        '(= (str.indexof x "a" 0) 7)',
        '(str.in_re x (ite (= y "") re.none re.all))',
    ],
)
def test_other_formulas_are_no_predicates(text):
    with pytest.raises(NotProved):
        new_rule().reader.predicate(parse_term(text, [X, Y]))


def test_the_image_of_a_word_is_the_value_of_the_function():
    generator, rule = regexes(2), new_rule()
    functions = [make("str.to_lower", X), make("str.to_upper", X)]
    for pattern, new in itertools.product(["", "a", "aa", "aba"], ["", "ab"]):
        functions += [
            make(op, X, string(pattern), string(new)) for op in ("str.replace", "str.replace_all")
        ]
    for op in ["str.replace_re", "str.replace_re_all"] * 20:
        functions.append(make(op, X, generator.term("RegLan", 3), string("c")))
    table = rule.table
    for function, word in itertools.product(functions, [*words("ab", 3), "ababa", "@AZ[`az{"]):
        image = rule.language(substitute(function, {X: string(word)}), {})
        expected = value(function, {X: word})
        assert has(table, image, expected), (function, word)
        assert table.find_word(table.difference(image, table.word(expected))) is None


def test_hypotheses_that_hold_somewhere_are_never_contradictory():
    operators = "str.++ str.replace str.replace_all str.replace_re str.replace_re_all str.to_upper"
    operators += " str.at str.rev " + REGEX_OPERATORS
    rng = Random(3)
    generator, rule = TermGenerator(rng, operators.split(), "ab", [X, Y]), new_rule()
    for _ in range(400):
        values, hypotheses = generator.assignment(), []
        for _ in range(rng.randint(1, 4)):
            term, other = generator.term("String", 2), generator.term("String", 1)
            if value(term, values) == value(other, values):
                hypotheses.append(make("=", term, other))
            atom = make("str.in_re", term, regexes(rng.random()).term("RegLan", 2))
            hypotheses.append(atom if value(atom, values) else make("not", atom))
        with pytest.raises(NotProved):
            rule.verify(hypotheses)
        rule.verify([*hypotheses, make("not", hypotheses[-1])])


def test_equalities_of_regexes():
    equal = parse_term('(= (re.* (re.opt (str.to_re "a"))) (re.* (str.to_re "a")))')
    different = parse_term('(= (re.+ (str.to_re "a")) (re.* (str.to_re "a")))')
    for false, true in [(make("not", equal), equal), (different, make("not", different))]:
        new_rule().verify([false])
        with pytest.raises(NotProved):
            new_rule().verify([true])
