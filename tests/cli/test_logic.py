import io
import subprocess
import sys

import pytest

from strsolve.cli.logic import main

TOGGLE = """HOA: v1 name: "toggle" States: 2 Start: 0 AP: 1 "(< x 0)" Alias: @negative 0
Acceptance: 0 t --BODY-- State: 0 "minus" [@negative] 1 State: [!(0 | f)] 1 0 --END--"""


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    limit = sys.getrecursionlimit()

    def run(*arguments, **files):
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        status = main(list(arguments))
        output = capsys.readouterr()
        return status, output.out.splitlines(), output.err

    yield run
    sys.setrecursionlimit(limit)


def test_mso_prints_the_verdict_and_then_shortest_examples(run):
    status, lines, _ = run("mso", "f", f="m2l-str; var0 b; var1 x; var2 A; b & x + 1 in A;")
    assert status == 0
    assert lines[:5] == ["sat", "example of length 2", "  b = true", "  x = 0", "  A = {1}"]
    assert lines[5] == "counterexample of length 1"
    assert run("mso", "f", f="m2l-str; var2 A; A sub $;")[1][0] == "valid"
    assert run("mso", "f", f="m2l-str; ex1 x: x < x;")[1] == ["unsat"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_program_is_read_however_it_was_saved(run, tmp_path, encoding):
    (tmp_path / "f").write_bytes("m2l-str;\rvar1 x;\rx = 0; # é\rx = 1;\r".encode(encoding))
    assert run("mso", "f")[1] == ["unsat"]


def test_mso_equivalence(run):
    files = {"f": "var1 x, y; x < y;", "g": "var1 y, x; x + 1 <= y;", "h": "var1 x, y; x <= y;"}
    assert run("mso", "f", "--equivalent", "g", **files)[1] == ["equivalent"]
    assert run("mso", "f", "--equivalent", "h")[1][:2] == [
        "different",
        "counterexample of length 1",
    ]


@pytest.mark.parametrize(
    ("arguments", "lines"),
    [
        (["ltl", "G a & F !a"], ["unsat"]),
        (["ltl", "a & X G !a"], ["sat", "a; cycle{!a}"]),
        (["ltl", "1"], ["sat", "cycle{1}"]),
        (["ltl", 'G "Foo"'], ["sat", 'cycle{"Foo"}']),
        (["ltl", "--valid", "G a -> F a"], ["valid"]),
        (["ltl", "--valid", "F a"], ["invalid", "cycle{!a}"]),
        (["ltl", "a W b", "--equivalent", "G a | a U b"], ["equivalent"]),
        (["ltl", "a W b", "--equivalent", "a U b"], ["different", "cycle{a & !b}"]),
        (["ltl", "-d", "x:Int", 'G "(= (+ x 3) 0)"'], ["sat", "cycle{x = (- 3)}"]),
        (["ltlf", "-d", "s:String", '"(= s "a b")" & p'], ["sat", 'p & s = "a b"']),
        (["ltlf", "G X 1"], ["unsat"]),
        (["ltlf", "a & X !a"], ["sat", "a; !a"]),
        (["ltlf", "--valid", "F WX 0"], ["valid"]),
        (["ltlf", "G F a", "--equivalent", "F G a"], ["equivalent"]),
    ],
)
def test_temporal_answers(run, arguments, lines):
    assert run(*arguments) == (0, lines, "")


def test_standard_input(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"G a\n& F !a\n")))
    assert run("ltl", "-")[1] == ["unsat"]


def test_model_checking(run):
    check = ["ltl", "-d", "x:Int", "--system", "toggle"]
    assert run(*check, 'G F "(< x 5)"', toggle=TOGGLE)[1] == ["holds"]
    assert run(*check, 'G F "(< 0 x)"')[1][0] == "violated"


def test_written_automata(run):
    formula = ["ltl", "-d", "s:String", 'G F "(= s "a")" & {p[+]:q[+]}!']
    hoa = "\n".join(run(*formula, "--hoa")[1])
    assert 'AP: 3 "(= s \\"a\\")" "p" "q"' in hoa
    assert run(*formula, "--system", "own", own=hoa)[1] == ["holds"]
    assert run("ltl", "-d", "s:String", "G p", "--system", "own")[1][0] == "violated"
    dot = run(*formula, "--dot")[1]
    assert dot[0].startswith("digraph") and any("doublecircle" in line for line in dot)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["ltl", "a U & b"], "line 1, column 5: expected a formula, found '&'\na U & b\n    ^\n"),
        (["ltl", "--valid", "{a}[*w]"], "column 1: this question needs the negation"),
        (["ltl", "a", "--equivalent", "("], "--equivalent: line 1, column 2"),
        (["ltl", "-d", "x:Real", "a"], "'x:Real' is not"),
        (["ltl", "-d", "x:Int,x:Bool", "a"], "two sorts"),
        (["ltl", "a", "--system", "rabin"], "rabin: line 1, column 9: only the acceptance"),
        (["mso", "rabin"], "rabin: line 1, column 1"),
        (["mso", "absent"], "absent"),
    ],
)
def test_bad_input(run, arguments, message):
    status, lines, error = run(*arguments, rabin="HOA: v1 Acceptance: 2 Fin(0) & Inf(1) --BODY--")
    assert (status, lines) == (2, []) and message in error


def test_limits_give_unknown(run):
    assert run("ltl", "--timeout", "0.01", "X[999999999] a")[:2] == (
        1,
        ["unknown", "reason: timeout"],
    )
    assert run("ltl", "(" * 20000 + "a" + ")" * 20000)[1][0] == "unknown"


@pytest.mark.parametrize(
    "shape",
    [
        ("(", "a", ")"),
        ("X ", "a", ""),
        ("a U ", "a", ""),
        ("", "a", " xor X b"),
        ("{a}[]-> ", "a", ""),
        ("{", "a", "}"),
    ],
)
def test_deep_nesting_is_unknown_and_no_crash(shape):
    before, middle, after = shape
    for depth in (5900, 300_000):
        command = [sys.executable, "-m", "strsolve.cli.logic", "ltl", "--timeout", "5", "-"]
        text = before * depth + middle + after * depth
        done = subprocess.run(command, input=text, capture_output=True, text=True)
        assert (done.returncode, done.stdout.split()[0]) in [(0, "sat"), (1, "unknown")]


def test_propositional_questions_load_no_solver():
    script = (
        "import sys; from strsolve.cli.logic import main; main(['ltl', 'G F a']);"
        "print('strsolve.solver.engine' in sys.modules)"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout.split() == ["sat", "cycle{a}", "False"]


def test_a_program_without_a_header_is_m2l_unless_a_flag_says_otherwise(run):
    text = "all1 x: ex1 y: y > x;"
    status, lines, errors = run("mso", "f", f=text)
    assert (status, lines[0]) == (0, "unsat")
    assert "no header" in errors and "--ws1s" in errors
    assert run("mso", "--m2l-str", "f") == (0, ["unsat"], "")
    assert run("mso", "--ws1s", "f") == (0, ["valid", "example of length 0"], "")
    assert run("mso", "g", g="ws1s;" + text) == (0, ["valid", "example of length 0"], "")
    assert run("mso", "--ws1s", "h", h="m2l-str;" + text) == (0, ["unsat"], "")
    assert run("mso", "g", "--equivalent", "h")[0] == 2
