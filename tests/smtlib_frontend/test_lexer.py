import random

import pytest

from smtlib_frontend.lexer import Lexer, read_expressions

SCRIPT = '(a "x""(;|" ; not "this |\n |b c;"| |plain|)\n\t(d(e)"")f ;end'


def summary(expressions):
    return [
        (e.tokens, e.unclosed, [e.position(i) for i in range(len(e.tokens))]) for e in expressions
    ]


def test_tokens_and_positions():
    first, second, third = summary(read_expressions(SCRIPT))
    assert first[0] == ["(", "a", '"x""(;|"', '|b c;"|', "plain", ")"]
    assert first[2] == [(1, 1), (1, 2), (1, 4), (2, 2), (2, 10), (2, 17)]
    assert second[0] == ["(", "d", "(", "e", ")", '""', ")"]
    assert third == (["f"], "", [(3, 10)])


def test_pieces_of_any_size_give_the_same_expressions():
    rng = random.Random(1)
    for _ in range(1500):
        text = "".join(rng.choices("(()) ''\"\"|;\n\rab\u00a0", k=rng.randint(0, 25)))
        lexer, expressions, at = Lexer(), [], 0
        while at < len(text):
            size = rng.randint(0, 4)
            expressions += lexer.feed(text[at : at + size])
            at += size
        assert summary(expressions + lexer.finish()) == summary(read_expressions(text)), text


def test_a_command_is_complete_at_its_parenthesis():
    lexer = Lexer()
    assert lexer.feed('(echo "a"') == []
    assert [e.tokens for e in lexer.feed(")")] == [["(", "echo", '"a"', ")"]]


@pytest.mark.parametrize(
    ("text", "unclosed"),
    [("(a (b)", "parenthesis"), ('(a "b)', "string literal"), ("|a", "quoted symbol")],
)
def test_what_is_left_open_is_named(text, unclosed):
    assert [e.unclosed for e in read_expressions(text)] == [unclosed]


def test_a_carriage_return_ends_a_comment():
    assert [e.tokens for e in read_expressions("; c\r(a)\r")] == [["(", "a", ")"]]


def test_apostrophes_enclose_a_raw_literal_only_at_the_start_of_a_token():
    tokens = read_expressions("(f x' '(a|\"; b)\\d' y' 'z\nw')")[0].tokens
    assert tokens == ["(", "f", "x'", "'(a|\"; b)\\d'", "y'", "'z", "w'", ")"]
