import runpy
from fnmatch import fnmatchcase
from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "examples"


def run(name):
    return runpy.run_path(str(EXAMPLES / name), run_name="__main__")


def test_sanitizer(capsys):
    example = run("sanitizer.py")
    assert "escape_markup: safe" in capsys.readouterr().out
    attack = example["breaking_input"](example["strip_script_tags"])
    assert "<script>" in attack.replace("<script>", "")


def test_access_policies(capsys):
    example = run("access_policies.py")
    assert "newly denied: None" in capsys.readouterr().out
    action, resource = example["only_allowed_by"](example["NEW"], example["OLD"])
    assert fnmatchcase(action, "storage:Get*")
    assert resource.startswith("reports/payroll/")
    assert not resource.endswith(".csv")


def test_parser_paths(capsys):
    run("parser_paths.py")
    lengths = {}
    for line in capsys.readouterr().out.splitlines():
        path, _, rest = line.partition(": ")
        text, _, taken = rest.partition(" gives ")
        assert taken == repr(path)
        lengths[path] = len(text) - 2
    assert list(lengths.values()) == [0, 1, 2, 7, 11, 3]
