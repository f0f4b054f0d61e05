import importlib.util

import pytest

PEERS = [
    pytest.param(
        name,
        marks=pytest.mark.skipif(not importlib.util.find_spec(name), reason=f"needs {name}"),
    )
    for name in ("z3", "cvc5")
]
HEAD = "(set-logic QF_SLIA)(declare-const word String)(declare-const n Int)\n"
SAT = HEAD + '(assert (= (str.++ word "b") "a\\u{e9}""b"))(assert (< n (- 2)))(check-sat)'
UNSAT = HEAD + (
    '(assert (= word "a"))(assert (> n 0))(assert (! (= word "b") :named mine))(check-sat)'
)
INCREMENTAL = HEAD + (
    "(set-info :status sat)(check-sat)(get-model)(push 1)(assert (< (str.len word) 0))"
    "(set-info :status unsat)(check-sat)(pop 1)(assert (= n 1))(set-info :status sat)(check-sat)"
)


def test_a_solver_sees_neither_status_nor_file_name(bench):
    bench.file("secret.smt2", SAT, "sat")
    assert bench.run(bench.mock("spy", '(echo "$1"; cat "$1") > seen; echo sat')) == 0
    seen = (bench.root / "seen").read_text()
    assert SAT in seen
    assert "status" not in seen and "secret" not in seen


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_status_counts_however_the_file_was_saved(bench, encoding):
    text = "; A comment.\r(set-info :status UNSAT)\r(check-sat)\r"
    bench.file("a.smt2").write_bytes(text.encode(encoding))
    assert bench.run(bench.mock("m", "echo sat")) == 1


def test_a_status_that_is_no_answer_is_refused(bench, capsys):
    bench.file("a.smt2", status="un-sat")
    assert bench.run(bench.mock("m", "echo sat")) == 2
    assert "'un-sat' is not sat" in capsys.readouterr().err


def test_the_index_answers_for_the_first_query_of_a_dialogue(bench):
    bench.file("a.smt2", "(check-sat)(check-sat)")
    (bench.files / "index.csv").write_text("file,expected\na.smt2,unsat\n")
    assert bench.run(bench.mock("m", "echo sat; echo sat; cat"), "--track=incremental") == 1


def test_a_result_that_lost_only_its_newline_counts(bench):
    bench.file("a.smt2", status="unsat")
    solver, results = bench.mock("m", "echo sat"), bench.out / "results.jsonl"
    assert bench.run(solver) == 1
    written = results.read_bytes()
    results.write_bytes(written.rstrip())
    assert bench.run(solver) == 1 and results.read_bytes() == written


@pytest.mark.parametrize("edit", [('"wrong"', '"Wrong"'), ('"wall": ', '"wall": NaN, "was": ')])
def test_a_result_with_an_unreadable_value_is_refused(bench, edit):
    bench.file("a.smt2", status="unsat")
    solver, results = bench.mock("m", "echo sat"), bench.out / "results.jsonl"
    assert bench.run(solver) == 1
    results.write_text(results.read_text().replace(*edit))
    assert bench.run(solver) == 2


def test_the_index_outranks_the_status(bench):
    bench.file("a.smt2", status="sat")
    (bench.files / "index.csv").write_text("file,expected\na.smt2,unsat\n")
    assert bench.run(bench.mock("m", "echo sat")) == 1
    assert bench.records()[0]["detail"] == "answered sat, expected unsat"


@pytest.mark.parametrize("peer", PEERS)
@pytest.mark.parametrize(
    ("track", "text", "score"),
    [("single", SAT, 1), ("incremental", INCREMENTAL, 3), ("model", SAT, 1), ("core", UNSAT, 1)],
    ids=["single", "incremental", "model", "core"],
)
def test_peers_are_found_by_name_on_every_track(bench, peer, track, text, score):
    bench.file("a.smt2", text)
    assert bench.run("--solver", peer, "--track", track, "--scramble") == 0
    [record] = bench.records()
    assert (record["verdict"], record["score"]) == ("solved", score)
    assert peer in bench.records("solver")[0]["version"].lower()


def test_incremental_scores_count_answers_until_something_goes_wrong(bench):
    bench.file("a.smt2", INCREMENTAL)
    ask = "ask() { while read -r line && [ \"$line\" != '(check-sat)' ]; do :; done; }\n"
    mocks = {
        "wrong": "ask; echo sat; ask; echo sat; ask; echo sat",
        "unknown": "ask; echo sat; ask; echo unknown; ask; echo sat",
        "crash": "ask; echo sat; exit 3",
        "error": "ask; echo sat; ask; echo '(error \"no\")'; cat > /dev/null",
    }
    solvers = (bench.mock(name, ask + body) for name, body in mocks.items())
    assert bench.run(*solvers, "--track", "incremental") == 1
    assert bench.verdicts() == {name: name for name in mocks}
    assert [record["score"] for record in bench.records()] == [0, 2, 1, 1]


def test_a_solver_that_reads_nothing_cannot_block_the_harness(bench):
    bench.file("a.smt2", "(assert true)" * 10_000 + "(check-sat)")
    bench.run(bench.mock("deaf", "sleep 600"), "--track", "incremental", "--timeout", "0.2")
    assert bench.verdicts() == {"deaf": "timeout"}


def test_cores_are_checked_and_scored_by_reduction(bench):
    bench.file("a.smt2", UNSAT, "unsat")
    bench.file("left-out.smt2", SAT, "sat")
    cores = {"small": "(a!3 |mine|)", "all": "(a!3 a!4 mine)", "sat": "(a!4 mine)", "odd": "(b)"}
    solvers = (bench.mock(name, f"echo unsat; echo '{core}'") for name, core in cores.items())
    assert bench.run(*solvers, "--track", "core", "--checker", "z3") == 1
    assert [(r["verdict"], r["score"]) for r in bench.records()] == [
        ("solved", 1),
        ("solved", 0),
        ("wrong", 0),
        ("error", 0),
    ]


def test_a_bad_model_is_a_wrong_answer(bench):
    bench.file("a.smt2", HEAD + "(assert (= (str.len word) n))(check-sat)", "sat")
    bench.file("left-out.smt2", UNSAT, "unsat")
    model = "echo sat; echo '((define-fun word () String \"ab\") (define-fun n () Int {}))'"
    good, bad = bench.mock("good", model.format(2)), bench.mock("bad", model.format(3))
    assert bench.run(good, bad, "--track", "model") == 1
    assert [record["verdict"] for record in bench.records()] == ["solved", "wrong"]
