"""Python's `re` and `str`, and Node's regexes, as oracles for the terms that mirror them.

A case is a function that exists twice: for real, and as a term. On each of some random texts:

- the checker's evaluator and the rewriter's give the real result;
- forwards: the solver refutes that the text has any other result;
- backwards: asked for that result, the solver finds a text, and the real function agrees.
"""

import json
import re
import subprocess
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import strsolve.re
from smtlib_frontend.families import build
from smtlib_frontend.operators import MAX_CODE_POINT
from smtlib_frontend.parser import parse_term
from smtlib_frontend.printer import print_term
from smtlib_frontend.terms import string
from smtlib_frontend.walk import substitute
from strsolve import Solver, String
from strsolve.api.expressions import Bool, term_of
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.languages.regex.languages import Languages
from strsolve.solver.rewrite.rewriter import Rewriter
from strsolve.verify.evaluator.evaluate import evaluate

TEXT = String("text")
_TIMEOUT = 10

_ATOMS = ["a", "b", "[ab]"] * 5 + ["c", "A", ".", "[^a]", r"\n", " ", "", r"\w", r"\W", r"\s"]
_ANCHORS = ["^", "$", r"\b", r"\B"]
_QUANTIFIERS = ["*", "*", "+", "+", "?", "{2}", "{0,2}", "{1,2}", "{2,}"]
_LOOKS = ["(?=", "(?!", "(?<=", "(?<!"]


@dataclass
class Case:
    description: str
    real: Callable[[str], object]
    symbolic: object
    alphabet: str = "aaabbbcA \n"


class Disagreement(AssertionError):
    pass


def check(case, random, texts, counts: Counter):
    """Raises `Disagreement`. Counts texts, and the solver's answers."""
    term, variable = term_of(case.symbolic), term_of(TEXT)
    solver, rewriter = Solver(), Rewriter(Languages(None, MAX_CODE_POINT))

    def require(holds, what, text):
        if not holds:
            raise Disagreement(f"{what}: {case.description} on {text!r}")

    # Only a class that goes past SMT-LIB's alphabet is printed as another term.
    read = parse_term(repr(case.symbolic), [variable])
    require(read is term or not print_term(term).isascii(), "printing", "")
    for _ in range(texts):
        text = "".join(random.choices(case.alphabet, k=random.randrange(8)))
        expected, model = case.real(text), Model({variable: text})
        require(
            evaluate([term], model, Budget(), MAX_CODE_POINT) == [expected], "the checker", text
        )
        counts["texts"] += 1
        # Behind a transducer that changes nothing, the text is no constant to fold.
        forwards = solver.check(
            TEXT.translate({}) == text, case.symbolic != expected, timeout=_TIMEOUT
        )
        require(forwards != "sat", "forwards", text)
        backwards = solver.check(case.symbolic == expected, timeout=_TIMEOUT)
        require(backwards != "unsat", "backwards", text)
        if backwards == "sat":
            require(case.real(backwards.model[TEXT]) == expected, "witness", backwards.model[TEXT])
        counts[f"forwards {forwards.status}"] += 1
        counts[f"backwards {backwards.status}"] += 1
        if forwards == "unsat":
            folded = rewriter.rewrite(substitute(term, {variable: string(text)}))
            require(folded is term_of(expected), "the rewriter", text)


def random_pattern(random, depth, is_python):
    def inner():
        return random_pattern(random, depth - 1, is_python)

    kind = random.random()
    if depth == 0 or kind < 0.15:
        rare = [*_ANCHORS * 3, r"\1", *([r"\A", r"\Z", "(?(1)a|b)"] if is_python else [])]
        return random.choice(rare if random.random() < 0.15 else _ATOMS)
    if kind < 0.45:
        return inner() + inner()
    opening = random.choice(["(", "(?:"])
    if kind < 0.6:
        return f"{opening}{inner()}|{inner()})"
    if kind < 0.87:
        manner = random.choice(["", "", "", "?", "?", "+" if is_python else ""])
        return f"{opening}{inner()}){random.choice(_QUANTIFIERS)}{manner}"
    return (
        random.choice(["(", *_LOOKS, *(["(?>", "(?>", "(?i:"] if is_python else [])])
        + inner()
        + ")"
    )


def _item(items, index):
    return (items[index] or "") if -len(items) <= index < len(items) else ""


def _list_case(random, name, real, symbolic):
    """One item of a list, its length, or a slice of it joined."""
    index, kind = random.randint(-3, 2), random.randrange(4)
    if kind == 0:
        return Case(f"len({name})", lambda text: len(real(text)), symbolic.length())
    if kind < 3:
        return Case(f"{name}[{index}]", lambda text: _item(real(text), index), symbolic[index])
    part = slice(*[random.choice([None, None, -2, -1, 0, 1, 2]) for _ in range(2)])
    return Case(
        f"'-'.join({name}[{part}])",
        lambda text: "-".join([item or "" for item in real(text)[part]]),
        String.literal("-").join(symbolic[part]),
    )


def python_case(random):
    """A function of `re` with a random pattern."""
    while True:
        flags = sum(flag for flag in (re.I, re.M, re.S) if random.random() < 0.15)
        flags |= re.A if random.random() < 0.95 else 0
        try:
            real = re.compile(random_pattern(random, random.randint(2, 4), True), flags)
            return _python_function(random, real, strsolve.re.compile(real))
        except (re.error, TypeError, ValueError):
            continue


def _python_function(random, real, symbolic):
    kind, count = random.randrange(10), random.choice([0, 0, 0, 1, 2])
    if kind < 4:
        pieces = ["<", ">", "a", *[f"\\g<{group}>" for group in range(real.groups + 1)]]
        template = "".join(random.choices(pieces, k=random.randrange(4)))
        return Case(
            f"{real}.sub({template!r}, count={count})",
            lambda text: real.sub(template, text, count),
            symbolic.sub(template, TEXT, count),
        )
    if kind == 4:
        items = symbolic.split(TEXT, count)
        return _list_case(random, f"{real}.split({count})", lambda t: real.split(t, count), items)
    if kind == 5 and real.groups < 2:
        return _list_case(random, f"{real}.findall()", real.findall, symbolic.findall(TEXT))
    name, group = random.choice(["search", "match", "fullmatch"]), random.randint(0, real.groups)
    find, match = getattr(real, name), getattr(symbolic, name)(TEXT)
    part, absent = random.choice([("found", False), ("start", -1), ("group", ""), ("group", "")])
    if part == "found":
        return Case(f"{real}.{name}()", lambda text: bool(find(text)), match.found)

    def result(text):
        value = find(text) and getattr(find(text), part)(group)
        return absent if value is None else value

    return Case(f"{real}.{name}().{part}({group})", result, getattr(match, part)(group))


_NODE_PROGRAM = """
require("readline").createInterface({input: process.stdin}).on("line", (line) => {
  const [source, flags, method, argument, text] = JSON.parse(line);
  let result = null;
  try {
    const regex = new RegExp(source, flags);
    const whole = new RegExp(`(?<![^])(?:${source})(?![^])`, flags).exec(text);
    if (method == "groups") result = new RegExp(source + "|", flags).exec("").length - 1;
    if (method == "replace") result = text.replace(regex, argument);
    if (method == "test") result = whole != null;
    if (method == "extract") result = whole?.[argument] ?? "";
  } catch (error) {}
  console.log(JSON.stringify(result));
});
"""


class Node:
    """A running `node`. Its answer for a malformed pattern is None."""

    def __enter__(self):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self._process = subprocess.Popen(["node", "-e", _NODE_PROGRAM], encoding="utf-8", **pipes)
        return self

    def __exit__(self, *error):
        self._process.communicate()

    def ask(self, source, flags, method, argument=None, text=""):
        print(
            json.dumps([source, flags, method, argument, text]),
            file=self._process.stdin,
            flush=True,
        )
        return json.loads(self._process.stdout.readline())


def ecmascript_case(random, node):
    """One of OSTRICH's operators with a random pattern."""
    groups = None
    while groups is None:
        source = random_pattern(random, random.randint(2, 4), False)
        flags = "".join([flag for flag in "imsu" if random.random() < 0.15])
        groups = node.ask(source, flags, "groups")
    regex, text = build("re.from_ecma2020_flags", [string(source), string(flags)]), term_of(TEXT)
    kind, group = random.randrange(6), random.randint(0, groups)

    def case(method, argument, symbolic):
        description = f"/{source}/{flags} {method} {argument!r}"
        return Case(description, lambda t: node.ask(source, flags, method, argument, t), symbolic)

    if kind == 0 or ("i" in flags and r"\1" in source):
        return case("test", None, Bool._of(build("str.in_re", [text, regex])))
    if kind < 3:
        return case("extract", group, String._of(build("str.extract", [text, regex], [group])))
    pieces = random.choices(["<", ">", "a", *range(groups + 1)], k=random.randint(1, 3))
    parts = [
        build("re.reference", [], [p]) if isinstance(p, int) else build("str.to_re", [string(p)])
        for p in pieces
    ]
    flags += "g" * (kind > 3)
    name = "str.replace_cg_all" if kind > 3 else "str.replace_cg"
    template = "".join(f"${p or '&'}" if isinstance(p, int) else p for p in pieces)
    return case("replace", template, String._of(build(name, [text, regex, build("re.++", parts)])))


_WORDS = ["a", "b", "ab", "aa", "aba", " ", "#", "#1", "0", "-"]
_CASED = "aAΣσßİǅ'1 _\N{COMBINING GREEK YPOGEGRAMMENI}\U00010400"
_TESTS = [name for name in dir(str) if name.startswith("is")]
METHODS = [
    *[
        "index",
        "slice",
        "find",
        "rfind",
        "count",
        "replace",
        "strip",
        "lstrip",
        "rstrip",
        "removeprefix",
        "removesuffix",
    ],
    *[
        "partition",
        "rpartition",
        "split",
        "rsplit",
        "lower",
        "upper",
        "casefold",
        "translate",
        "zfill",
        "ljust",
        "rjust",
    ],
    *_TESTS,
]


def method_case(random, name):
    """A method of `str`, with random arguments. Some that are constant do not look it."""

    def hidden(value):
        if isinstance(value, str) and random.random() < 0.3:
            return String._of(
                build("ite", [term_of(TEXT.length() >= 0), string(value), term_of(TEXT)])
            )
        return value

    def bounds():
        return [random.choice([None, -9, -2, -1, 0, 1, 2, 9]) for _ in range(2)]

    word, alphabet = random.choice(_WORDS), "aaabb #10-"
    if name in ("index", "slice"):
        key = random.randint(-3, 3) if name == "index" else slice(*bounds())
        subject = random.choice([TEXT, TEXT.translate({})])
        real = (lambda text: _item(text, key)) if name == "index" else (lambda text: text[key])
        return Case(f"{subject}[{key}]", real, subject[key], alphabet)
    if name in ("find", "rfind", "count"):
        args = [random.choice(["", *_WORDS]), *bounds()[: random.randrange(3)]]
    elif name == "replace":
        args = [random.choice(["", *_WORDS]), random.choice(["", *_WORDS]), random.randint(-2, 3)]
    elif name.endswith("strip"):
        args, alphabet = [random.choice([None, "", word, "^]-\\"])], "ab \x1c\n^]-"
    elif name.endswith("split"):
        args, alphabet = (
            [random.choice([None, None, None, *_WORDS[:6]]), random.randint(-1, 2)],
            "aab \n",
        )
    elif name == "translate":
        args = [str.maketrans({char: random.choice([None, 99, *_WORDS]) for char in word})]
    elif name in ("zfill", "ljust", "rjust"):
        args = [random.randint(-1, 6), *["b"] * (name != "zfill")]
    elif name.startswith("remove") or name.endswith("partition"):
        args = [word]
    else:
        args, alphabet = [], random.choice([_CASED, "Aa ", "1²½٣", "Σa'"])
    given = list(args)
    if name in ("find", "rfind", "count") or name.startswith("remove") or "partition" in name:
        given[0] = hidden(args[0])
    elif name == "replace":
        given[:2] = hidden(args[0]) if args[2] < 2 else args[0], hidden(args[1])

    def real(text):
        return getattr(text, name)(*args)

    symbolic, description = getattr(TEXT, name)(*given), f"{name}{tuple(given)}"
    if name.endswith("partition"):
        place = random.randrange(3)
        return Case(f"{description}[{place}]", lambda t: real(t)[place], symbolic[place], alphabet)
    case = _list_case(random, description, real, symbolic) if name.endswith("split") else None
    case = case or Case(description, real, symbolic)
    case.alphabet = alphabet
    return case
