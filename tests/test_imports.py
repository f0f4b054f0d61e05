"""Every import of the source is one that tools can see, and none leads back to its own module."""

import ast
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("intervals", "smtlib_frontend", "strsolve", "strsolve_check")
IMPORTERS = ("__import__", "import_module")


def is_import_call(node):
    function = node.func if isinstance(node, ast.Call) else None
    return getattr(function, "id", getattr(function, "attr", None)) in IMPORTERS


@cache
def modules():
    """The nodes that import in each module, by its name."""
    return {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): [
            node
            for node in ast.walk(ast.parse(path.read_bytes()))
            if isinstance(node, ast.Import | ast.ImportFrom) or is_import_call(node)
        ]
        for package in PACKAGES
        for path in (ROOT / package).rglob("*.py")
    }


def imported_by(nodes):
    """In functions and under `TYPE_CHECKING` too."""
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                yield submodule if submodule in modules() else node.module


def test_no_modules_import_each_other_in_a_circle():
    graph = {name: set(imported_by(nodes)) for name, nodes in modules().items()}
    assert "smtlib_frontend.families" in graph["smtlib_frontend.resolution"]
    TopologicalSorter(graph).prepare()  # Its error lists a circle.


def test_no_import_is_spelled_as_a_string():
    calls = {
        (name, ast.unparse(node.args[0]))
        for name, nodes in modules().items()
        for node in nodes
        if isinstance(node, ast.Call)
    }
    # These two are private to Python, so mypy has no stubs for them.
    reader = "smtlib_frontend.dialects.python"
    assert calls == {(reader, "'re._parser'"), (reader, "'re._compiler'")}
