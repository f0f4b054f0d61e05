"""Compiles the solver's hot modules with mypyc, where a C compiler works.

Set STRSOLVE_PURE=1 to install the same source uncompiled.
"""

import hashlib
import os
import re
import shutil
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

from setuptools import setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

# The modules to compile, by package. Each costs time to install and to load, so it must be on the
# path of every run or high in `benchmarks/module_profile.py`. An uncompiled class can extend a
# compiled one only if that allows it.
HOT = {
    "intervals": "charset minterms",
    "smtlib_frontend": """apply build cursor decimal decoding errors lexer operators parser printer
        resolution sort_parser spelling symbols term_parser terms trail walk""",
    "strsolve/base": """budget fragment log long_arithmetic model portfolio prefixes trace
        union_find""",
    "strsolve/base/linear": "bounds echelon forms",
    "strsolve/bridge": "implicants session solver translation",
    "strsolve/cli": "arguments main output packages process script",
    "strsolve/languages/algebra": "base bdd cached characters predicates propositions",
    "strsolve/languages/automata": """alternating bisimulation char_automata congruence
        cost_automata formulas lengths operations sfa sft simulation transducers""",
    "strsolve/languages/regex": "atoms builder derivatives languages node printing search",
    "strsolve/logics": "sequences short_traces syntax temporal_parser trace_semantics vocabulary",
    "strsolve/session": "objectives options responses session stack",
    "strsolve/solver": """census components context engine extensions interruption pipeline plan
        schedule""",
    "strsolve/solver/core": "abstraction candidate translation values",
    "strsolve/solver/dialogue": "history repair resumption",
    "strsolve/solver/operators": "inverse_values regex_sampler sampler table transductions",
    "strsolve/solver/procedures": "emptiness interface regular skeleton",
    "strsolve/solver/procedures/chains": """cascades dead_factors delays join links multitrack
        product""",
    "strsolve/solver/procedures/equations": "branching counting simplify system words",
    "strsolve/solver/procedures/local_search": "assignment inverse_values procedure",
    "strsolve/solver/procedures/numerals": "bit_parallel digit_search",
    "strsolve/solver/procedures/positions": """character_propagation completion layout
        skeleton_model""",
    "strsolve/solver/procedures/propagation": "backward branches dependencies procedure splitting",
    "strsolve/solver/rewrite": """bounds concatenations concrete conjunction containment definitions
        divisions entailment nests opaque orders powers preprocess ranges rewriter slicing
        survey""",
    "strsolve/solver/rewrite/rules": """arithmetic conversions core equations memberships
        replacements searches substrings table""",
    "strsolve/verify/evaluator": """errors evaluate families incremental matching operations
        patterns ropes""",
}

# Each C file parses megabytes of headers, so files are compiled in a few large batches.
BATCHES = 8


class CleanBuild(build_py):
    """What an earlier build left would be installed too, and an old library hides new source."""

    def run(self):
        shutil.rmtree(self.build_lib, ignore_errors=True)
        super().run()


class BatchBuild(build_ext):
    """Builds mypyc's library and its one-function stub for each module, in few compilations."""

    def build_extensions(self):
        if os.name != "posix" or not self.extensions:
            super().build_extensions()
            return
        os.makedirs(self.build_temp, exist_ok=True)
        self._compile_side_by_side()
        library, *stubs = self.extensions
        generated = [path for path in library.sources if "__native" in path]
        generated.sort(key=os.path.getsize)
        batches = [self._batch(f"batch{i}", generated[i::BATCHES]) for i in range(BATCHES)]
        library.sources = batches + [path for path in library.sources if path not in generated]
        self.build_extension(library)
        packages = defaultdict(list)
        for stub in stubs:
            packages[stub.name.rpartition(".")[0]].append(stub)
        for name, members in packages.items():
            self._build_stubs(name, members)

    def _build_stubs(self, package, stubs):
        """One file holds the entry points of a whole package, and is copied to each name."""
        first, *others = stubs
        first.sources = [self._batch(package, [stub.sources[0] for stub in stubs])]
        self.build_extension(first)
        for stub in others:
            shutil.copy(self.get_ext_fullpath(first.name), self.get_ext_fullpath(stub.name))

    def _batch(self, name, sources):
        path = os.path.join(self.build_temp, f"{name}.c")
        with open(path, "w") as batch:
            for number, source in enumerate(sources):
                batch.write(f"#define PyInit___init__ unused{number}\n")  # Every stub has one.
                batch.write(f'#include "{os.path.abspath(source)}"\n#undef PyInit___init__\n')
        return path

    def _compile_side_by_side(self):
        """Objects are kept for the next build, for as long as all the generated C is the same."""
        self.force = True  # A batch's time stamp says nothing of the files in it.
        compile_in_turn = self.compiler.compile
        kept = os.path.join(self.build_temp, "objects", self._fingerprint())
        if not os.path.isdir(kept):
            shutil.rmtree(os.path.dirname(kept), ignore_errors=True)
            os.makedirs(kept)

        def compile_one(source, options):
            target = os.path.join(kept, source.replace(os.sep, "_") + ".o")
            if not os.path.exists(target):
                os.replace(compile_in_turn([source], **options)[0], target)
            return target

        def compile_at_once(sources, **options):
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                return list(pool.map(lambda source: compile_one(source, options), sources))

        self.compiler.compile = compile_at_once

    def _fingerprint(self):
        library = self.extensions[0]
        settings = sys.version, self.compiler.compiler_so, library.extra_compile_args, BATCHES
        digest = hashlib.sha256(repr(settings).encode())
        for extension in self.extensions:
            for path in sorted(extension.sources + extension.depends):
                with open(path, "rb") as file:
                    digest.update(os.path.basename(path).encode() + file.read())
        return digest.hexdigest()[:16]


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


def plain_operators():
    """Options that make `Op` a plain `str`. The C is the same, and narrowing a union of a hundred
    literals would take mypyc three quarters of its time."""
    source, shadow = "smtlib_frontend/operators.py", os.path.join("build", "operators.py")
    with open(source, encoding="utf-8") as file:
        text = file.read()
    os.makedirs("build", exist_ok=True)
    with open(shadow, "w", encoding="utf-8") as file:
        # Lines keep their numbers, for tracebacks.
        file.write(
            re.sub(r"(?s)Op = Literal\[.*?\]", lambda m: "Op = str" + "\n" * m[0].count("\n"), text)
        )
    return ["--shadow-file", source, shadow]


def extensions():
    wants_metadata = not {"egg_info", "dist_info", "sdist"}.isdisjoint(sys.argv)
    if wants_metadata or os.environ.get("STRSOLVE_PURE") or not can_compile():
        return []
    from mypyc.build import mypycify

    paths = [f"{package}/{name}.py" for package, names in HOT.items() for name in names.split()]
    modules = mypycify(
        ["--config-file=", "--follow-imports=silent", "--ignore-missing-imports"]
        + plain_operators()
        + paths,
        opt_level="1",
        debug_level="0",
        multi_file=True,
        group_name="strsolve",
    )
    if os.name == "posix":
        # A newer compiler's warnings must not stop an install. Hidden symbols load faster.
        # -Og compiles in half the time of -O1, and costs about 1% of speed.
        flags = ["-w", "-fvisibility=hidden", "-Og"]
        for module in modules:
            module.extra_compile_args = module.extra_compile_args + flags
    return modules


def commands():
    """The launchers that pip before 25.2 writes import `re`, a third of a typical run's time.

    So `strsolve` is a plain script wherever a `#!` line can name the interpreter. That is not
    known of a wheel for other machines, which STRSOLVE_PORTABLE=1 asks for.
    """
    launchers = [
        "strsolve-bench = strsolve.evaluation.cli:main",
        "strsolve-check = strsolve_check.cli:main",
        "strsolve-logic = strsolve.cli.logic:main",
        "strsolve-regex = strsolve.cli.regex:main",
    ]
    if os.name == "posix" and " " not in sys.executable and "STRSOLVE_PORTABLE" not in os.environ:
        return {"scripts": ["bin/strsolve"], "entry_points": {"console_scripts": launchers}}
    return {"entry_points": {"console_scripts": [*launchers, "strsolve = strsolve.cli.main:main"]}}


setup(
    ext_modules=extensions(),
    cmdclass={"build_py": CleanBuild, "build_ext": BatchBuild},
    **commands(),
)
