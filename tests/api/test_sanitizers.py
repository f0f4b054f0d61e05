"""`strsolve.re` and the methods of `str`, as a user meets them."""

import doctest
import html
import re
from pathlib import Path

import pytest

import strsolve.re
from benchmarks.sanitizer_suite import CLAIMS
from strsolve import Int, Solver, String

ROOT = Path(__file__).parents[2]
TEXT, OTHER, INDEX = String("text"), String("other"), Int("index")


def check(*formulas):
    return Solver().check(*formulas)


@pytest.mark.parametrize("page", ["tutorial.md", "sanitizers.md"])
def test_the_pages_run(page):
    failed, tried = doctest.testfile(str(ROOT / "docs" / page), module_relative=False)
    assert tried and not failed


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.name)
def test_the_benchmark_is_decided(claim):
    result = check(claim.is_violated(strsolve.re, TEXT))
    assert bool(result) == claim.is_flawed
    assert not result or claim.is_violated(re, result.model[TEXT])


def test_a_function_without_branches_runs_as_it_is():
    assert check(html.escape(TEXT) == "&lt;&#x27;").model[TEXT] == "<'"


def test_names_spans_and_tuples():
    pattern = strsolve.re.compile(r"(?x) (?P<key>\w+) = (?P<value>\d+)?  # a setting")
    match, pairs = pattern.search(TEXT), pattern.findall(TEXT)
    model = check(match.span("key")[0] == 2, match["key"] == "id", pairs[1][1] == "7").model
    real = re.compile(pattern.pattern)
    found = real.search(model[TEXT])
    assert found.span("key") == (2, 4) == tuple(model[end] for end in match.span("key"))
    assert {name: model[group] for name, group in match.groupdict().items()} == found.groupdict("")
    assert real.findall(model[TEXT])[1][1] == "7"
    replaced, count = pattern.subn(r"\g<value>{}\n", TEXT)
    assert (model[replaced], model[count]) == real.subn(r"\g<value>{}\n", model[TEXT])


@pytest.mark.parametrize("index", [300, -300])
def test_the_last_index_that_is_decided(index):
    assert check(TEXT.split(",")[index].contains(",")).status == "unsat"


def test_a_function_as_the_replacement():
    encoded = strsolve.re.sub("[<%]", lambda match: f"%{ord(match[0]):X}", TEXT)
    assert check(encoded == "a%3C%25").model[TEXT] == "a<%"


@pytest.mark.parametrize(
    ("pattern", "group", "value"),
    [
        (r"(\w+) \1", 1, "hello"),
        (r"""(['"])(.*?)\1""", 2, "it's"),
        (r"(<)?(\w+)(?(1)>)", 1, "<"),
        (r"(?=(a+)).*", 1, "aaa"),
    ],
)
def test_models_are_found_beyond_transducers(pattern, group, value):
    text = check(strsolve.re.fullmatch(pattern, TEXT).group(group) == value).model[TEXT]
    assert re.fullmatch(pattern, text)[group] == value


def test_unknown_indices_and_arguments():
    segment = TEXT.split("/")[INDEX]
    model = check(segment == "..", INDEX > 1).model
    assert model[TEXT].split("/")[model[INDEX]] == ".."
    assert check(segment == "..", ~TEXT.contains("..")) == "unsat"
    model = check(TEXT[INDEX:] == "bc", TEXT[INDEX - 1] == "a", INDEX < 0).model
    assert model[TEXT].endswith("abc")
    model = check(
        TEXT.partition(OTHER)[2] == "v", OTHER.length() == 2, TEXT.rfind(OTHER) == 1
    ).model
    assert model[TEXT].partition(model[OTHER])[2] == "v"
    assert model[TEXT].rfind(model[OTHER]) == 1


def test_lists_join_and_measure():
    parts = TEXT.split(",")
    model = check(
        OTHER.join([parts[-1], parts[0]]) == "b+a", parts[1:].length() == 2, OTHER == "+"
    ).model
    real = model[TEXT].split(",")
    assert ("+".join([real[-1], real[0]]), len(real)) == ("b+a", 3)


@pytest.mark.parametrize(
    ("action", "error", "message"),
    [
        (lambda: strsolve.re.compile("("), re.error, "missing"),
        (lambda: strsolve.re.compile("(?<=a*)"), re.error, "fixed-width"),
        (lambda: strsolve.re.compile(b"a"), TypeError, "not bytes"),
        (lambda: strsolve.re.compile("(a{200}){200}"), ValueError, "counted repetition"),
        (lambda: strsolve.re.compile("(" * 200 + ")" * 200), ValueError, "nests more than"),
        (lambda: strsolve.re.compile("(a(?(1)b))+"), ValueError, "conditional group"),
        (lambda: strsolve.re.sub("a", r"\1", TEXT), re.error, "invalid group reference"),
        (lambda: strsolve.re.sub("a", OTHER, TEXT), TypeError, "constant string"),
        (lambda: strsolve.re.sub("ab", repr, TEXT), ValueError, "a function as the replacement"),
        (lambda: strsolve.re.sub("a", lambda m: str(m.start()), TEXT), ValueError, "alone"),
        (lambda: strsolve.re.match("(a|(b))*+", TEXT)[2], ValueError, "possessive quantifier"),
        (lambda: strsolve.re.search(r"(?a:\W)", TEXT), ValueError, "the whole pattern"),
        (lambda: strsolve.re.match("a", TEXT).group(1), IndexError, "no such group"),
        (lambda: bool(strsolve.re.match("a", TEXT)), TypeError, r"use \.found"),
        (lambda: TEXT.split(""), ValueError, "empty separator"),
        (lambda: TEXT.partition(""), ValueError, "empty separator"),
        (lambda: TEXT.strip(OTHER), TypeError, "constant string"),
        (lambda: TEXT.ljust(3, "ab"), TypeError, "one character"),
        (lambda: TEXT[::2], ValueError, "step"),
        (lambda: "a" in TEXT, TypeError, "use contains"),
        (lambda: list(TEXT.split()), TypeError, "String.literal"),
    ],
)
def test_refusals(action, error, message):
    with pytest.raises(error, match=message):
        action()


@pytest.mark.parametrize(
    ("pattern", "construct"),
    [(r"(a)\1", "backreference"), ("a.{20}b(?>c)", "more than 10000 states")],
)
def test_an_unknown_names_the_construct(pattern, construct, monkeypatch):
    monkeypatch.setenv("STRSOLVE_ONLY", "Propagation")
    result = check(strsolve.re.sub(pattern, "", TEXT) == "a", ~TEXT.contains("a"))
    assert result == "unknown"
    assert construct in result.reason
