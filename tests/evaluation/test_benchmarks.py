import pytest

from strsolve.evaluation.benchmarks import find, sample, select
from strsolve.evaluation.records import BenchError


def touch(root, *names):
    for name in names:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).touch()


def test_an_index_labels_files_however_they_are_reached(tmp_path):
    touch(tmp_path, "files/f/a.smt2", "files/g/b.smt2")
    (tmp_path / "index.csv").write_text(
        "file,family,tier,expected\nf/a.smt2,eff,core,sat\ng/b.smt2,gee,wide,unknown\n"
    )
    a, b = find([tmp_path, tmp_path / "files/f"])
    assert (a.name, a.family, a.tier, a.expected) == ("f/a.smt2", "eff", "core", "sat")
    assert b.expected is None
    assert find([tmp_path / "files/f/a.smt2"]) == [a]
    assert select([a, b], [], ["wide"]) == [b]
    assert select([a, b], ["eff"], ["core", "wide"]) == [a]


def test_without_an_index_the_top_folder_is_the_family(tmp_path):
    touch(tmp_path, "QF_S/fam/deep/a.smt2", "QF_S/b.smt2", "QF_S/notes.txt")
    assert [(b.name, b.family) for b in find([tmp_path / "QF_S"])] == [
        ("QF_S/b.smt2", "QF_S"),
        ("QF_S/fam/deep/a.smt2", "fam"),
    ]


def test_different_files_never_share_a_name(tmp_path):
    touch(tmp_path, "one/x/a.smt2", "two/x/a.smt2")
    assert len({b.name for b in find([tmp_path / "one/x", tmp_path / "two/x"])}) == 2


def test_samples_repeat_nest_and_depend_on_the_seed(tmp_path):
    touch(tmp_path, *(f"s/{number}.smt2" for number in range(40)))
    files = find([tmp_path / "s"])
    assert sample(files, 5, 1) == sample(files[::-1], 5, 1) != sample(files, 5, 2)
    assert set(sample(files, 5, 1)) < set(sample(files, 10, 1))


INDEX = "file,tier,expected\nf/a.smt2,core,sat\nf/é.smt2,core,unsat\n"
SAVED = {
    "semicolons": "sep=;\n" + INDEX.replace(",", ";"),
    "tabs": INDEX.replace(",", "\t"),
    "capitals": INDEX.replace("file", "File").replace("expected", "EXPECTED").replace("sat", "SAT"),
    "blanks": INDEX.replace(",", " , ").replace("\n", "\xa0\n"),
    "title": 'My "files", by tier\nfile\n,,\n' + INDEX + ",,\n" + INDEX,
    "backslashes": INDEX.replace("f/", ".\\f\\"),
    "detour": INDEX.replace("f/", "f/../f/"),
    "decomposed": INDEX.replace("é", "e\u0301"),
    "returns": INDEX.replace("\n", "\r"),
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_an_index_is_read_as_it_was_saved(tmp_path, encoding, capsys):
    touch(tmp_path, "f/a.smt2", "f/é.smt2")
    for name, text in SAVED.items():
        if (name, encoding) != ("decomposed", "cp1252"):
            (tmp_path / "index.csv").write_bytes(text.encode(encoding))
            labels = [(b.tier, b.expected) for b in find([tmp_path])]
            assert labels == [("core", "sat"), ("core", "unsat")], name
    assert not capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("file,expected\na.smt2,satt\n", "line 2: 'satt' is not sat"),
        ("file,expected\nelsewhere/a.smt2,sat\n", "no row .* no file 'elsewhere/a.smt2'"),
        ("file,expected\n", "no row"),
        ("", "no column named 'file'"),
        ("path,expected\na.smt2,sat\n", "no column named 'file'"),
        ("file,expected,Expected\na.smt2,sat,\n", "two columns"),
        ("file,expected\na.smt2,sat\n./a.smt2,unsat\n", "line 3: an earlier line expects sat"),
        ('file,expected,note\na.smt2,sat,"odd\nb.smt2,sat,\n', "unclosed quote"),
    ],
)
def test_an_index_that_cannot_be_read_is_refused(tmp_path, text, message):
    touch(tmp_path, "a.smt2")
    (tmp_path / "index.csv").write_text(text)
    with pytest.raises(BenchError, match=message):
        find([tmp_path])


def test_answers_that_go_unused_are_reported(tmp_path, capsys):
    touch(tmp_path, "a.smt2")
    (tmp_path / "index.csv").write_text("file,result\na.smt2,sat\nb.smt2,\n")
    assert find([tmp_path])[0].expected is None
    absent, unread = capsys.readouterr().err.splitlines()
    assert "line 3: there is no file 'b.smt2'" in absent and "line 2: an answer outside" in unread


def test_an_index_of_other_things_is_passed_over(tmp_path):
    touch(tmp_path, "suite/a.smt2")
    (tmp_path / "index.csv").write_text("date,price\n")
    assert len(find([tmp_path / "suite"])) == 1
