"""Terms to SMT-LIB text."""

from __future__ import annotations

from smtlib_frontend.build import is_quantifier
from smtlib_frontend.decimal import to_decimal
from smtlib_frontend.hints import Final
from smtlib_frontend.spelling import print_sort, spell_string, spell_symbol
from smtlib_frontend.terms import Term, bound_by, bound_variable, with_args
from smtlib_frontend.walk import mentions, postorder, substitute

# A shared subterm gets a name if it would be written with more operators than this. A lambda
# gets none: it is read only in place.
_LARGEST_REPEATED: Final = 100


def print_term(term: Term) -> str:
    """The term on one line. Large shared subterms are bound by `let`, so that it stays small."""
    if not term.args:
        return _head(term)
    subterms = postorder([term])
    taken = {_name(inner) for inner in subterms if inner.op == "var" or inner.op == "apply"}
    return _Writer(taken).text(term)


def print_integer(value: int) -> str:
    return to_decimal(value) if value >= 0 else f"(- {to_decimal(-value)})"


def _worth_naming(subterms: list[Term]) -> list[Term]:
    uses: dict[Term, int] = {}
    for term in subterms:
        for arg in term.args:
            uses[arg] = uses.get(arg, 0) + 1
    sizes: dict[Term, int] = {}
    named = []
    for term in subterms:
        # An argument that is not listed has a name, or is a quantifier's and may be of any size.
        unlisted = _LARGEST_REPEATED if _binds(term) else 1
        size = 1 + sum([sizes.get(arg, unlisted) for arg in term.args])
        if size > _LARGEST_REPEATED and uses.get(term, 0) > 1 and term.op != "lambda":
            named.append(term)
            size = 1
        sizes[term] = size
    return named


class _Writer:
    def __init__(self, taken: set[str]) -> None:
        self._taken = taken
        self._names: dict[Term, str] = {}
        # A pair gives a term its name from there on; an empty name ends that.
        self._pending: list[Term | str | tuple[Term, str]] = []

    def text(self, root: Term) -> str:
        names, pending = self._names, self._pending
        parts: list[str] = []
        self._add_scope(root)
        while pending:
            item = pending.pop()
            if isinstance(item, str):
                parts.append(item)
            elif isinstance(item, Term):
                parts.append(names[item] if item in names else self._open(item))
            elif item[1]:
                names[item[0]] = item[1]
            else:
                del names[item[0]]
        return "".join(parts)

    def _open(self, term: Term) -> str:
        """The start of a term's text. The rest becomes pending."""
        if not term.args:
            return _head(term)
        while _binds(term) and self._would_capture(bound_by(term)):
            names = {v: bound_variable(v.text, v.sort) for v in bound_by(term)}
            term = with_args(term, [substitute(arg, names) for arg in term.args])
        opening, args, closing = _layout(term)
        self._pending.append(closing)
        if _binds(term):
            self._add_scope(args[0])
            return opening + " "
        for arg in reversed(args):
            self._pending.append(arg)
            self._pending.append(" ")
        return opening

    def _would_capture(self, variables: tuple[Term, ...]) -> bool:
        """Whether one is spelled as a symbol is, or has another meaning in a `let` further out."""
        is_taken = not self._taken.isdisjoint(map(_name, variables))
        return is_taken or any(mentions(named, variables) for named in self._names)

    def _add_scope(self, body: Term) -> None:
        """Each quantifier's body has `let`s of its own, since they may use its variables."""
        shared = _worth_naming(postorder([body], self._names, _unquantified_args))
        pending = self._pending
        for term in shared:
            pending.append((term, ""))
        pending.append(")" * len(shared))
        pending.append(body)
        for index in range(len(shared) - 1, -1, -1):
            name = f"t!{len(self._names) + index}"
            while name in self._taken:
                name += "!"
            pending.append((shared[index], name))
            pending.append(")) ")
            pending.append(shared[index])
            pending.append(f"(let (({name} ")


def _binds(term: Term) -> bool:
    return is_quantifier(term) or term.op == "lambda"


def _unquantified_args(term: Term) -> tuple[Term, ...]:
    return () if _binds(term) else term.args


def _layout(term: Term) -> tuple[str, tuple[Term, ...], str]:
    """The text before the arguments that are written as terms, those, and the text after."""
    if term.op == "re.loop":
        low, high = to_decimal(term.args[1].number), term.args[2].number
        if high >= 0:
            return f"((_ re.loop {low} {to_decimal(high)})", term.args[:1], ")"
        if low == "0":
            return "(re.*", term.args[:1], ")"
        return f"((_ re.^ {low}) (re.+", term.args[:1], "))"
    if term.op == "pattern":
        return "(!", term.args[:1], f" :pattern ({' '.join(map(print_term, term.args[1:]))}))"
    if _binds(term):
        bindings = " ".join(
            [f"({_head(bound)} {print_sort(bound.sort)})" for bound in term.args[:-1]]
        )
        return f"({term.op} ({bindings})", term.args[-1:], ")"
    if term.op == "char.from_int" and term.args[0].op == "int":
        return f"(_ Char {term.args[0].number}", (), ")"
    if term.op == "char.from_int":
        return "(seq.nth (str.from_code", term.args, ") 0)"
    return "(" + _head(term), term.args, ")"


def _name(symbol: Term) -> str:
    return f"{symbol.text}!{symbol.number}" if symbol.number else symbol.text


def _head(term: Term) -> str:
    if term.op == "string":
        return spell_string(term.text)
    if term.op == "int":
        return print_integer(term.number)
    if term.op == "var" or term.op == "bound" or term.op == "apply":
        return spell_symbol(_name(term))
    if term.op == "constructor":
        from smtlib_frontend.datatypes import needs_its_sort

        name = spell_symbol(term.text)
        return f"(as {name} {print_sort(term.sort)})" if needs_its_sort(term) else name
    if term.op == "selector":
        return spell_symbol(term.text)
    if term.op == "tester":
        return f"(_ is {spell_symbol(term.text)})"
    if term.op == "seq.empty" or (term.op == "foreign" and term.text == "const"):
        return f"(as {term.text or term.op} {print_sort(term.sort)})"
    return "seq.last_indexof" if term.op == "str.last_indexof" else term.text or term.op
