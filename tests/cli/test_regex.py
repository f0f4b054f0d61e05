import re
import shutil
import subprocess
from itertools import product
from random import Random
from xml.etree import ElementTree

import pytest

from strsolve.cli.regex import main
from strsolve.cli.regex_drawing import AUTOMATA, _combined_nfas
from strsolve.languages.regex.languages import Languages
from tests.support.alternating import accepts_by_steps
from tests.support.regexes import WORDS, random_regex


@pytest.mark.parametrize(
    ("arguments", "status", "output"),
    [
        (["equiv", "(a|b)*", "(a*b*)*"], 0, "yes: they match the same strings"),
        (["equiv", "a+", "a*"], 1, "no: only the second matches ''"),
        (["equiv", "a$\n?", "a"], 1, r"no: only the first matches 'a\n'"),
        (["equiv", "--flags", "ia", "k", "[kK]"], 0, "yes: they match the same strings"),
        (
            ["equiv", "--smtlib", "re.all", "(re.* re.allchar)"],
            0,
            "yes: they match the same strings",
        ),
        (["subset", "[0-9]", r"\d"], 0, "yes: the second matches every string that the first does"),
        (["subset", r"\d", "[0-9]"], 1, "no: only the first matches '٠'"),
        (["subset", "--", "-?a", "a"], 1, "no: only the first matches '-a'"),
        (["intersect", "a.*", ".*z", ".m."], 0, "yes: they all match 'amz'"),
        (["intersect", "a+", "b+"], 1, "no: no string matches them all"),
        (["sample", "ab+", "--count", "2"], 0, "'ab'\n'ab'"),
        (["sample", r"\ud800"], 0, r"'\ud800'"),
        (["sample", "ab+", "--length", "1"], 1, "no: no string of length 1 matches"),
        (["sample", "(?!)"], 1, "no: no string matches"),
        (["count", "[0-9]*", "--length", "5000"], 0, "1" + "0" * 5000),
        (["sample", r"\w{2}", "--alphabet", "[x-]"], 0, "'xx'"),
        (["count", r"\d+", "--length", "2", "--alphabet", "[ -~]"], 0, "100"),
        (["simplify", "(a*b*)*c|c"], 0, "[ab]*c"),
        (["simplify", "a.*", ".*b"], 0, "a.*b"),
        (["image", "<[^>]*>", ""], 0, "[^<]*(<[^>]*)?"),
        (["image", "&", "&amp;"], 0, "([^&]|&amp;)*"),
        (["image", "--flags", "a", r"\d", "#"], 0, "[^0-9]*"),
        (["image", r"\W", ""], 0, r"\w*"),
        (["smtlib", "ab[x-z]?"], 0, '(re.++ (str.to_re "ab") (re.opt (re.range "x" "z")))'),
    ],
    ids=lambda value: str(value)[:30],
)
def test_answers(arguments, status, output, capsys):
    assert main(arguments) == status
    assert capsys.readouterr().out == output + "\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["equiv", "a", "("], "(: malformed pattern"),
        (["sample", "a", "--alphabet", "abc"], "--alphabet takes a class"),
        (["image", "a", r"\3"], "invalid group reference 3"),
        (["image", r"(a)\1", ""], "backreference"),
        (["smtlib", r"(a)\1"], "backreference"),
        (["smtlib", "--smtlib", "(re.*"], "malformed term"),
        (["count", "a*b*", "--length", "1000000000", "--timeout", "0.01"], "time limit"),
        (["draw", "[ab]*a[ab]{40}", "--steps", "1000"], "too large to build in 1000 steps"),
        (["draw", "[ab]*a[ab]{40}", "--steps", "1000", "--automaton", "min-nfa"], "at most 42"),
    ],
)
def test_errors(arguments, message, capsys):
    assert main(arguments) == 2
    captured = capsys.readouterr()
    assert message in captured.err
    assert captured.out == ""


@pytest.mark.parametrize("arguments", [[], ["equiv", "a"], ["smtlib", "a", "--flags", "q"]])
def test_misuse(arguments):
    with pytest.raises(SystemExit) as stop:
        main(arguments)
    assert stop.value.code == 2


def test_a_seed_repeats_the_samples(capsys):
    for _ in range(2):
        main(["sample", r"\w+", "--length", "9", "--seed", "3"])
    first, second = capsys.readouterr().out.splitlines()
    assert first == second


@pytest.mark.parametrize(
    ("kind", "states"), list(zip(AUTOMATA, [4, 8, 8, 8, 8, 4, 4, 4, 4, 4], strict=True))
)
def test_each_automaton_has_its_number_of_states(kind, states, capsys):
    pattern = "[ab]{2}a[ab]*" if kind == "atomaton" else "[ab]*a[ab]{2}"
    assert main(["draw", pattern, "--automaton", kind]) == 0
    assert len(re.findall("circle", capsys.readouterr().out)) == states


def test_a_normal_afa_has_the_states_of_its_operands(capsys):
    both = '(re.inter (re.+ (re.range "a" "c")) (re.comp (str.to_re "ab")))'
    either = f'(re.union {both} (re.+ (str.to_re "x")))'
    assert main(["draw", "--smtlib", either, "--automaton", "normal-afa"]) == 0
    dot = capsys.readouterr().out
    assert len(re.findall("circle", dot)) == 2 + 3 + 2
    assert 'label="and"' in dot


def test_combined_nfas_have_the_words_of_the_regex():
    rng, languages = Random(1), Languages()
    for _ in range(60):
        node, words = random_regex(rng, languages)
        automaton = _combined_nfas(languages, node)
        assert {word for word in WORDS if accepts_by_steps(automaton, map(ord, word))} == words


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
@pytest.mark.parametrize("kind", ["min-dfa", "afa"])
def test_graphviz_shows_labels_as_written(kind, capsys):
    main(["draw", r'(?=.)"\\\n[&#;]\w[^a-c](?s:.)\ud800|(?=a.*)(?=.*b)...', "--automaton", kind])
    dot = capsys.readouterr().out.encode()
    picture = subprocess.run(["dot", "-Tsvg"], input=dot, capture_output=True).stdout
    shown = {node.text for node in ElementTree.fromstring(picture).iterfind(".//{*}text")}
    assert shown >= {'"', "\\\\", r"\n", "[#&;]", r"\w", "[^a-c]", "any", r"\ud800"}


def test_a_likely_mistake_is_one_line_of_warning(capsys):
    assert main(["equiv", "[[:alpha:]]", "[a-zA-Z]"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("strsolve-regex: [[:alpha:]]: warning: Possible nested set")


@pytest.mark.parametrize(
    ("pattern", "replacement", "is_exact"),
    [
        ("a+", "a", True),
        ("ab?", "c", True),
        ("(a)b|c$", r"\1c", True),
        ("(?<=a)b*?", "c", True),
        ("(a)(b+)", r"\2\1", False),
    ],
)
def test_an_image_has_what_re_sub_returns(pattern, replacement, is_exact, capsys):
    assert main(["image", pattern, replacement]) == 0
    captured = capsys.readouterr()
    assert ("over-approximation" in captured.err) != is_exact
    image = re.compile(captured.out.removesuffix("\n"))
    words = ["".join(word) for size in range(7) for word in product("abc", repeat=size)]
    outputs = {re.sub(pattern, replacement, word) for word in words}
    assert all(map(image.fullmatch, outputs))
    if is_exact:
        assert {word for word in words if len(word) < 4 and image.fullmatch(word)} <= outputs
