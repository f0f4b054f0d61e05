"""Formulas with the meaning of strings forgotten, as SMT-LIB for another solver.

Equality, Booleans, numbers, bit-vectors and arrays keep their meaning. Every other sort becomes an
uninterpreted sort, and every other operator an uninterpreted function. So each model of the
formulas gives a model of the query, and if the query has none, neither have they. Of strings, the
query says only that literals differ and how long each is. No name from the input reaches it.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final, Sequence
from smtlib_frontend.operators import BOOL, INT, STRING
from smtlib_frontend.printer import print_integer
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve_check.axioms import POW10

_CONNECTIVES: Final = frozenset(["true", "false", "not", "and", "or", "xor", "=>"])
_POLYMORPHIC: Final = frozenset(["=", "distinct", "ite"])
_ARITHMETIC: Final = frozenset(["+", "-", "*", "div", "mod", "abs", "<=", "<", ">=", ">"])
_KEPT: Final = _CONNECTIVES | _POLYMORPHIC | _ARITHMETIC
_FUNCTIONS: Final = frozenset(
    """apply foreign constructor selector tester
    str.++ str.len str.< str.<= str.at str.substr str.prefixof str.suffixof str.contains str.indexof
    str.replace str.replace_all str.replace_re str.replace_re_all str.is_digit str.to_code
    str.from_code str.to_int str.from_int str.to_lower str.to_upper str.rev str.in_re str.to_re
    re.range re.++ re.union re.inter re.diff re.comp re.* re.+ re.opt re.loop""".split()  # noqa: SIM905
)
LARGEST_EXPONENT: Final = 20_000


def visible_args(term: Term) -> Sequence[Term]:
    """The arguments of what is known to be a function of them.

    Any other term, such as a quantified formula, becomes a constant of its own. It is closed,
    since nothing that binds a variable is ever entered.
    """
    return term.args if term.op in _KEPT or term.op in _FUNCTIONS else ()


def _is_numeric(sort: str) -> bool:
    return sort in (BOOL, INT, "Real", "RoundingMode") or sort.startswith(
        ("(_ BitVec ", "(_ FloatingPoint ")
    )


class StringFreeQuery:
    """Collects commands. `names` has the symbol that stands for each term."""

    def __init__(self) -> None:
        self.names: dict[Term, str] = {}
        self._commands = ["(set-logic ALL)"]
        self._sorts: dict[str, str] = {}
        self._functions: dict[object, str] = {}

    def add(self, formula: Term) -> None:
        self._commands.append(f"(assert {self.name(formula)})")

    def take_commands(self) -> str:
        """Those that have been collected since the last call."""
        commands, self._commands = self._commands, []
        return "".join([command + "\n" for command in commands])

    def name(self, root: Term) -> str:
        for term in postorder([root], self.names, visible_args):
            name, sort = f"t{len(self.names)}", self._sort(term.sort)
            meaning = self._meaning(term, [self.names[arg] for arg in visible_args(term)])
            self.names[term] = name
            # z3 would multiply out a product of defined products, and heed no limit meanwhile.
            if meaning and term.op != "*" and term.text not in ("*", "bvmul"):
                self._commands.append(f"(define-fun {name} () {sort} {meaning})")
            else:
                self._commands.append(f"(declare-fun {name} () {sort})")
                self._commands += [f"(assert (= {name} {meaning}))"] if meaning else []
            if term.op == "string":
                length = self._function("str.len", "", 0, (STRING,), INT)
                serial = self._function("serial", "", 0, (STRING,), INT)
                self._commands.append(f"(assert (= ({length} {name}) {len(term.text)}))")
                self._commands.append(f"(assert (= ({serial} {name}) {len(self.names)}))")
        return self.names[root]

    def _meaning(self, term: Term, args: list[str]) -> str:
        """Empty for an unknown constant."""
        op, sorts = term.op, tuple([arg.sort for arg in visible_args(term)])
        if op == "int":
            return print_integer(term.number)
        if op == "apply" and term.text == POW10 and term.args[0].op == "int":
            exponent = max(term.args[0].number, 0)
            if exponent <= LARGEST_EXPONENT:
                return "1" + "0" * exponent
        if op in ("and", "or", "+", "*") and len(args) == 1:
            return args[0]
        if op in _KEPT and (op not in _ARITHMETIC or set(sorts) == {INT}):
            return f"({op} {' '.join(args)})" if args else op
        if op == "foreign" and (
            term.text in ("select", "store") or all(map(_is_numeric, (*sorts, term.sort)))
        ):
            return f"({term.text} {' '.join(args)})" if args else term.text
        if op == "str.++":
            concat = self._function(op, "", 0, (STRING, STRING), STRING)
            return "".join([f"({concat} {a} " for a in args[:-1]]) + args[-1] + ")" * len(args[1:])
        if not args:
            return ""
        return f"({self._function(op, term.text, term.number, sorts, term.sort)} {' '.join(args)})"

    def _sort(self, sort: str) -> str:
        if _is_numeric(sort):
            return sort
        if sort.startswith("(Array "):
            from smtlib_frontend.sorts import arguments

            return f"(Array {' '.join(map(self._sort, arguments(sort)))})"
        if sort not in self._sorts:
            self._sorts[sort] = f"S{len(self._sorts)}"
            self._commands.append(f"(declare-sort {self._sorts[sort]} 0)")
        return self._sorts[sort]

    def _function(self, op: str, text: str, index: int, domain: tuple[str, ...], sort: str) -> str:
        key = (op, text, index, domain, sort)
        if key not in self._functions:
            name = self._functions[key] = f"f{len(self._functions)}"
            sorts = " ".join([self._sort(one) for one in domain])
            self._commands.append(f"(declare-fun {name} ({sorts}) {self._sort(sort)})")
        return self._functions[key]
