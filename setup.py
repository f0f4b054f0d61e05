"""Compiles the solver's hot modules with mypyc, where a C compiler works.

Set STRSOLVE_PURE=1 to install the same source uncompiled.
"""

import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from fnmatch import fnmatch
from glob import glob

from setuptools import setup
from setuptools.command.build_ext import build_ext

HOT = [
    "intervals/*.py",
    "smtlib_frontend/*.py",
    "strsolve/budget.py",
    "strsolve/engine.py",
    "strsolve/model.py",
    "strsolve/schedule.py",
    "strsolve/algebra/base.py",
    "strsolve/algebra/cached.py",
    "strsolve/algebra/characters.py",
    "strsolve/arith/solver.py",
    "strsolve/automata/*.py",
    "strsolve/checker/*.py",
    "strsolve/cli/*.py",
    "strsolve/interpreter/*.py",
    "strsolve/procedures/**/*.py",
    "strsolve/regex/*.py",
    "strsolve/rewrite/**/*.py",
]
# Among those, the modules that the solver never imports or that must stay interpreted.
COLD = [
    "*/__init__.py",
    "smtlib_frontend/diagnosis.py",
    "smtlib_frontend/native.py",
    "strsolve/automata/buchi*.py",
    "strsolve/automata/dot.py",
    "strsolve/cli/logic*.py",
    "strsolve/cli/regex*.py",
    "strsolve/regex/counting.py",
    "strsolve/regex/elimination.py",
    "strsolve/regex/python_syntax*.py",
]


class ParallelBuild(build_ext):
    """Compiles the C files of one extension side by side, which setuptools does not."""

    def build_extensions(self):
        compile_in_turn = self.compiler.compile

        def compile_at_once(sources, **options):
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                objects = pool.map(lambda source: compile_in_turn([source], **options), sources)
                return [path for paths in objects for path in paths]

        if os.name == "posix":
            self.compiler.compile = compile_at_once
        super().build_extensions()


def can_compile():
    from distutils import ccompiler, sysconfig

    compiler = ccompiler.new_compiler()
    sysconfig.customize_compiler(compiler)
    with tempfile.TemporaryDirectory() as folder:
        probe = os.path.join(folder, "probe.c")
        with open(probe, "w") as file:
            file.write("#include <Python.h>\n")
        try:
            compiler.compile([probe], folder, include_dirs=[sysconfig.get_python_inc()])
        except Exception as error:
            print(f"strsolve will run uncompiled: {error}", file=sys.stderr)
            return False
    return True


def extensions():
    if os.environ.get("STRSOLVE_PURE") or not can_compile():
        return []
    from mypyc.build import mypycify

    paths = sorted({path for pattern in HOT for path in glob(pattern, recursive=True)})
    modules = mypycify(
        ["--config-file=", "--follow-imports=silent", "--ignore-missing-imports"]
        + [path for path in paths if not any(fnmatch(path, cold) for cold in COLD)],
        opt_level="1",
        debug_level="0",
        multi_file=True,
        group_name="strsolve",
    )
    for module in modules:  # A newer compiler's warnings must not stop an install.
        module.extra_compile_args = [arg for arg in module.extra_compile_args if arg != "-Werror"]
    return modules


def commands():
    """The launchers that pip before 25.2 writes import `re`, a third of a typical run's time.

    So `strsolve` is a plain script wherever a `#!` line can name the interpreter.
    """
    launchers = [
        "strsolve-bench = strsolve.evaluation.cli:main",
        "strsolve-logic = strsolve.cli.logic:main",
        "strsolve-regex = strsolve.cli.regex:main",
    ]
    if os.name == "posix" and " " not in sys.executable:
        return {"scripts": ["bin/strsolve"], "entry_points": {"console_scripts": launchers}}
    return {"entry_points": {"console_scripts": [*launchers, "strsolve = strsolve.cli.main:main"]}}


setup(ext_modules=extensions(), cmdclass={"build_ext": ParallelBuild}, **commands())
