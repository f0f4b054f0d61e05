from tests.support.dialogue import run_command

SCRIPT = b"""(declare-const x String) (declare-const i Int) (declare-const j Int)
(assert (= (str.substr x i 2) "ab")) (assert (= (str.substr x j 2) "ba"))
(assert (<= (str.len x) 2)) (check-sat)"""


def test_it_shows_what_the_rewriter_left_each_turn_and_each_lemma():
    status, output, errors = run_command("--trace", stdin=SCRIPT)
    lines = errors.splitlines()
    assert (status, output) == (0, "unsat\n")
    assert all(line.startswith("; ") for line in lines)
    assert lines[0] == "; after rewriting:"
    assert "str.substr" in lines[1]
    assert any(line.startswith("; Positions takes its turn") for line in lines)
    assert any(line.startswith(";   lemma ") for line in lines)
    assert lines[-1].startswith("; Positions answers unsat")
    assert run_command(stdin=SCRIPT) == (0, "unsat\n", "")
