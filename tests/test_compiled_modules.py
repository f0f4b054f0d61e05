"""Compiled, a class that breaks these rules fails only once it is used."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[1]


def compiled_files():
    statements = ast.parse((ROOT / "setup.py").read_text()).body
    hot = next(s.value for s in statements if ast.unparse(s).startswith("HOT ="))
    by_package = ast.literal_eval(hot).items()
    return {
        ROOT / package / f"{name}.py" for package, names in by_package for name in names.split()
    }


def test_inheritance_crosses_into_compiled_code_only_where_that_allows_it():
    compiled = compiled_files()
    packages = [marker.parent for marker in ROOT.glob("*/py.typed")]
    trees = {path: ast.parse(path.read_bytes()) for p in packages for path in p.rglob("*.py")}
    assert compiled <= set(trees)
    classes = {
        (path, node.name): node
        for path, tree in trees.items()
        for node in tree.body
        if isinstance(node, ast.ClassDef)
    }
    crossings = 0
    for (path, name), node in classes.items():
        imports = [each for each in trees[path].body if isinstance(each, ast.ImportFrom)]
        homes = {
            a.name: ROOT / f"{i.module.replace('.', '/')}.py" for i in imports for a in i.names
        }
        for base in map(ast.unparse, node.bases):
            parent = classes.get((homes.get(base), base))
            if parent is not None and (path in compiled) != (homes[base] in compiled):
                crossings += 1
                is_exception = "Exception" in map(ast.unparse, parent.bases)
                is_open = "allow_interpreted" in "".join(map(ast.unparse, parent.decorator_list))
                assert path not in compiled and (is_open or is_exception), (name, base)
    assert crossings > 5
