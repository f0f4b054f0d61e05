"""Spot's syntax of LTL and PSL, with regex complement, ω-closure and SMT-LIB predicates.

| sort     | operators                                                                     |
| BOOLEAN  | true false atom(value: a term) not and or xor implies iff                     |
| TEMPORAL | the same connectives; U R W M; F G (value: least and most steps ahead);       |
|          | <>-> []-> closure omega(value: its place). `X f` is F, and `WX f` G, at (1, 1) |
| REGEX    | ; : or and & complement first_match; repeat fusion_repeat (value: bounds)      |
"""

from __future__ import annotations

import re
from collections.abc import Callable

from smtlib_frontend.terms import Term
from strsolve.languages.regex.node import UNBOUNDED, exceeds
from strsolve.logics.syntax import (
    BLANK,
    END_OF_INPUT,
    FormulaError,
    Place,
    Scanner,
    Tree,
    deeper,
    token_pattern,
)

BOOLEAN, TEMPORAL, REGEX = "Boolean", "temporal", "regex"
TRUE, FALSE = Tree("true", BOOLEAN), Tree("false", BOOLEAN)

# The term for a name, or for the text between quotes.
AtomReader = Callable[[str, Place], Term]

_SYMBOLS = r"""
    (?P<symbol>
        <>->|<>=>|\[\]->|\[\]=>|\|->|\|=>|<-->|<->|<=>|-->|->|=>|&&|\|\||/\\|\\/|<>|\[\]
        |\[\+\]|\[:\+\]|\[:\*|\[\*|\[=|\[->|\#\#|\.\.|[][(){}!~&|^*+;:,$="]
        |(?i:true|false)(?![\w.])|(?:xor|first_match|[URWMV])(?![\w.])|[FGX](?![0-9])
    )
    |(?P<number>[0-9]+)
    |(?P<name>[A-Za-z_][\w.]*)
"""
_OVERLINE = "\u0305"  # After a proposition, it negates it.

# What Spot writes in UTF-8, and the variants that it reads.
_UNICODE_SPELLINGS = {
    "!": "¬",
    "&": "∧",
    "&&": "∩",
    "|": "∨ ∪",
    "xor": "⊕",
    "->": "→ ⟶ ⇒ ⟹",
    "<->": "↔ ⇔",
    "X": "○ ◯",
    "X[!]": "Ⓧ",
    _OVERLINE: "\u0304 \u0305",
    "F": "◇ ⋄ ♢",
    "G": "□ ⬜ ◻",
    "[]->": "□→ ↦",
    "[]=>": "□⇒ ⤇",
    "<>->": "◇→",
    "<>=>": "◇⇒",
}
_ALIASES = {sign: token for token, signs in _UNICODE_SPELLINGS.items() for sign in signs.split()}
_SYMBOLS += f"|(?P<sign>{'|'.join(sorted(_ALIASES, key=len, reverse=True))})"
_TOKENS = token_pattern(f"(?x:{_SYMBOLS})", BLANK)
_FINITE_TOKENS = token_pattern(f"(?P<weak_next>WX(?![0-9]))|(?x:{_SYMBOLS})", BLANK)

# Token: (precedence, operator). In a formula, all but `and`, `or` and `xor` group to the right.
_CONNECTIVES = {
    **dict.fromkeys(["->", "=>", "-->"], (4, "implies")),
    **dict.fromkeys(["<->", "<=>", "<-->"], (4, "iff")),
    **dict.fromkeys(["|", "||", "\\/", "+"], (5, "or")),
    **dict.fromkeys(["xor", "^"], (6, "xor")),
    **dict.fromkeys(["&", "&&", "/\\"], (7, "and")),
}
_INFIX = {**_CONNECTIVES, "*": (7, "and"), "V": (8, "R"), **{op: (8, op) for op in "URWM"}}
_REGEX_INFIX = {**_CONNECTIVES, ";": (1, ";"), ":": (2, ":"), "##": (3, "##"), "&": (7, "&")}
_PREFIX = 9
_GROUP_LEFT = ("and", "or", "xor", "&", ":", "##")
_ASSOCIATIVE = ("and", "or", ";")

# Token: (operator, whether the formula starts one step after the match).
_SUFFIX_OPERATORS = {
    **dict.fromkeys(["[]->", "|->"], ("[]->", False)),
    **dict.fromkeys(["[]=>", "|=>"], ("[]->", True)),
    "<>->": ("<>->", False),
    "<>=>": ("<>->", True),
}


def parse_temporal(text: str, read_atom: AtomReader, finite: bool = False) -> Tree:
    """With `finite`, the syntax for finite traces: it has `WX`, and no regexes."""
    parser = _TemporalParser(text, read_atom, finite)
    formula = parser.formula()
    if parser.token != END_OF_INPUT:
        raise parser.expected("an operator")
    return formula


def connect(op: str, *args: Tree) -> Tree:
    for arg in args:
        if arg.sort != BOOLEAN:
            return Tree(op, TEMPORAL, args)
    return Tree(op, BOOLEAN, args)


def _regex(op: str, *args: Tree) -> Tree:
    return Tree(op, REGEX, args)


def _repeat(body: Tree, low: int = 0, high: int = UNBOUNDED) -> Tree:
    return Tree("repeat", REGEX, (body,), (low, high))


def _delayed(left: Tree, right: Tree, low: int, high: int) -> Tree:
    """`left ##[low:high] right`, where a delay of 0 is an overlap of one step."""
    if high == 0:
        return _regex(":", left, right)
    gap = _repeat(TRUE, max(0, low - 1), high if high == UNBOUNDED else high - 1)
    apart = _regex(";", left, gap, right)
    return apart if low else _regex("or", _regex(":", left, right), apart)


class _TemporalParser(Scanner):
    def __init__(self, text: str, read_atom: AtomReader, finite: bool) -> None:
        super().__init__(text, _FINITE_TOKENS if finite else _TOKENS, _ALIASES)
        self._read_atom = read_atom
        self._finite = finite
        self._depth = 0

    def formula(self, weakest: int = 0) -> Tree:
        self._depth = deeper(self._depth)
        left = self._unary()
        while self._infix() in _INFIX and _INFIX[self.token][0] >= weakest:
            level, op = _INFIX[self.take()]
            operands = [left, self.formula(level + (op in _GROUP_LEFT))]
            while op in _ASSOCIATIVE and _INFIX.get(self.token) == (level, op):
                self.take()
                operands.append(self.formula(level + 1))
            left = Tree(op, TEMPORAL, tuple(operands)) if op.isupper() else connect(op, *operands)
        self._depth -= 1
        return left

    def _operand(self) -> Tree:
        """What a prefix operator applies to."""
        return self.formula(_PREFIX)

    def _infix(self) -> str:
        """No name can follow an operand, so there `Ub` is `U b`."""
        if self.kind == "name" and self.token[0] in "URWMV":
            self.token, self.kind, self._end = self.token[0], "symbol", self.offset + 1
        return self.token

    def _unary(self) -> Tree:
        if self.kind == "name":
            return self._atom("a formula")
        if self.accept("("):
            return self.closed(self.formula(), ")")
        if self.accept("!", "~"):
            return connect("not", self._operand())
        if self.accept("X[!]"):
            return Tree("F", TEMPORAL, (self._operand(),), (1, 1))
        if self.token in ("X", "WX"):
            op, steps = "F" if self.take() == "X" else "G", 1
            if self.accept("["):
                steps = self.number() if self.token != "!" else 1
                op = "F" if self.accept("!") else op
                self.expect("]")
            return Tree(op, TEMPORAL, (self._operand(),), (steps, steps))
        if self.token in ("F", "<>", "G", "[]"):
            op = "F" if self.take() in ("F", "<>") else "G"
            if not self.accept("["):
                return Tree(op, TEMPORAL, (self._operand(),), (0, UNBOUNDED))
            low, high = self._range(0)
            is_strong = self.accept("!")
            self.expect("]")
            bounded = Tree(op, TEMPORAL, (self._operand(),), (low, high))
            if not (is_strong and op == "G" and self._finite):
                return bounded
            last = low if high == UNBOUNDED else high
            return connect("and", bounded, Tree("F", TEMPORAL, (TRUE,), (last, last)))
        return self._braced() if self.token == "{" else self._atom("a formula")

    def _braced(self) -> Tree:
        place = self.place()
        if self._finite:
            raise self.error("regexes are not part of LTL on finite traces")
        regex = self._primary_regex()
        if self.token in _SUFFIX_OPERATORS:
            op, later = _SUFFIX_OPERATORS[self.take()]
            regex = _regex(";", regex, TRUE) if later else regex
            return Tree(op, TEMPORAL, (regex, self.formula()))
        if self.token == "(":
            return Tree("[]->", TEMPORAL, (regex, self._operand()))
        if self.accept("!"):
            return Tree("<>->", TEMPORAL, (regex, TRUE))
        if self.accept("[*"):
            self.expect("w")
            self.expect("]")
            return Tree("omega", TEMPORAL, (regex,), place)
        return Tree("closure", TEMPORAL, (regex,))

    def _atom(self, wanted: str) -> Tree:
        if self.token.lower() in ("1", "true", "0", "false"):
            return TRUE if self.take().lower() in ("1", "true") else FALSE
        place = self.place()
        if self.token != '"' and self.kind != "name":
            raise self.expected(wanted)
        text = self._quoted() if self.token == '"' else self.take()
        atom = Tree("atom", BOOLEAN, (), self._read_atom(text, place))
        if self.token not in (_OVERLINE, "="):
            return atom
        if self.take() == _OVERLINE:
            return connect("not", atom)
        if self.token not in ("0", "1"):
            raise self.expected("0 or 1")
        return atom if self.take() == "1" else connect("not", atom)

    def _quoted(self) -> str:
        """Quotes inside parentheses delimit SMT-LIB strings, whether they are escaped or not."""
        content: list[str] = []
        depth, in_string = 0, False
        for match in re.compile(r'\\["\\]|.', re.DOTALL).finditer(self.text, self.offset + 1):
            char = match.group()[-1]
            if match.group() == '"' and depth <= 0:
                self.resume(match.end())
                return "".join(content)
            content.append(char)
            in_string ^= char == '"'
            depth += 0 if in_string else (char == "(") - (char == ")")
        raise self.error("this quote, or a parenthesis inside it, is never closed")

    def _bounds(self, default_low: int, default_high: int = UNBOUNDED) -> tuple[int, int]:
        """The rest of `[n]`, `[n..m]`, `[n..]`, `[..m]` or `[]`."""
        return self.closed(self._range(default_low, default_high), "]")

    def _range(self, default_low: int, default_high: int = UNBOUNDED) -> tuple[int, int]:
        place = self.place()
        low, high = default_low, default_high
        if self.kind == "number":
            low = high = self.number()
        if self.accept("..", ":", ",", "to"):
            is_open = self.accept("$", "inf") or self.token in ("]", "!")
            high = UNBOUNDED if is_open else self.number()
        if exceeds(low, high):
            raise FormulaError("the lower bound exceeds the upper bound", place)
        return low, high

    def _delay(self) -> tuple[int, int]:
        if self.accept("[+]"):
            return 1, UNBOUNDED
        if self.accept("[", "[*"):
            return self._bounds(0)
        steps = self.number()
        return steps, steps

    def _regex(self, weakest: int = 0) -> Tree:
        self._depth = deeper(self._depth)
        if self.accept("##"):
            left = _regex(";", _repeat(TRUE, *self._delay()), self._regex(4))
        else:
            left = self._repeated()
        while self.token in _REGEX_INFIX and _REGEX_INFIX[self.token][0] >= weakest:
            place = self.place()
            level, op = _REGEX_INFIX[self.take()]
            if op == "##":
                delay = self._delay()
                left = _delayed(left, self._regex(level + 1), *delay)
                continue
            right = self._regex(level + (op in _GROUP_LEFT))
            if left.sort == right.sort == BOOLEAN and op != ";":
                left = connect("and" if op in ("&", ":") else op, left, right)
            elif op == "implies" and left.sort == BOOLEAN:
                left = _regex("or", connect("not", left), right)
            elif op in ("implies", "iff", "xor"):
                raise FormulaError("in a regex, this operator needs Boolean operands", place)
            else:
                left = _regex(op, left, right)
        self._depth -= 1
        return left

    def _repeated(self) -> Tree:
        body = TRUE if self.token in ("[*", "[+]", "*") else self._primary_regex()
        while self.token in ("*", "[*", "[+]", "[:*", "[:+]", "[=", "[->"):
            if self.token in ("[=", "[->") and body.sort != BOOLEAN:
                raise self.error("this repetition needs a Boolean operand")
            token = self.take()
            if token in ("*", "[+]", "[:+]"):
                bounds = int(token != "*"), UNBOUNDED
            else:
                bounds = self._bounds(1, 1) if token == "[->" else self._bounds(0)
            if token in ("[=", "[->"):
                waiting = _repeat(connect("not", body))
                body = _repeat(_regex(";", waiting, body), *bounds)
                body = _regex(";", body, waiting) if token == "[=" else body
            else:
                body = Tree("fusion_repeat" if ":" in token else "repeat", REGEX, (body,), bounds)
        return body

    def _primary_regex(self) -> Tree:
        if self.accept("!", "~"):
            self._depth = deeper(self._depth)
            inner = self._primary_regex()
            self._depth -= 1
            return connect("not", inner) if inner.sort == BOOLEAN else _regex("complement", inner)
        if self.accept("first_match"):
            if self.token != "(":
                raise self.expected("'('")
            return _regex("first_match", self._primary_regex())
        if self.token not in ("(", "{"):
            return self._atom("a regex")
        closing = ")" if self.take() == "(" else "}"
        return self.closed(self._regex(), closing)
