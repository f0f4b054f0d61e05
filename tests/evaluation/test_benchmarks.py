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


def test_a_misspelt_expected_answer_is_refused(tmp_path):
    (tmp_path / "index.csv").write_text("file,expected\na.smt2,SAT\n")
    with pytest.raises(BenchError, match="line 2"):
        find([tmp_path])
