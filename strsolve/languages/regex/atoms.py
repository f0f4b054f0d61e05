"""Reading a formula about one string term and literals as a regex for that term."""

from __future__ import annotations

from intervals.charset import span
from smtlib_frontend.decimal import to_decimal
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT, STRING, Op
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.base.budget import Unsupported
from strsolve.base.linear.forms import difference
from strsolve.languages.algebra.characters import DIGITS
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import UNBOUNDED, Node

# A length bound costs an automaton that many states, so larger ones are better left to arithmetic.
SMALL_LENGTH: Final = 300

# The factors of a literal are quadratically many.
_MAX_FACTORED_LENGTH: Final = 2000


def connected_formulas(term: Term) -> tuple[Term, ...]:
    """The operands of a Boolean connective; none for an atom."""
    op = term.op
    if op == "not" or op == "and" or op == "or":
        return term.args
    return term.args if (op == "=" or op == "ite") and term.args[-1].sort == BOOL else ()


def membership(
    languages: Languages, formula: Term, max_length: int = SMALL_LENGTH
) -> tuple[Term, Node] | None:
    """(t, r) such that the formula, which is in normal form, says that t is in r."""
    subject: Term | None = None
    nodes: dict[Term, Node] = {}
    for term in postorder([formula], (), connected_formulas):
        operands = connected_formulas(term)
        if operands:
            nodes[term] = _connect(languages, term.op, [nodes[operand] for operand in operands])
            continue
        found = _atom(languages, term, max_length)
        if found is None or (subject is not None and found[0] is not subject):
            return None
        subject, nodes[term] = found
    return None if subject is None else (subject, nodes[formula])


def through_slices(languages: Languages, subject: Term, node: Node) -> tuple[Term, Node]:
    """Restate a membership of `substr(t, i, n)`, for small literal i and n, as one of t."""
    while subject.op == "str.substr":
        whole, start, count = subject.args
        if start.op != "int" or count.op != "int":
            break
        if not (0 <= start.number <= SMALL_LENGTH and 0 < count.number <= SMALL_LENGTH):
            break
        full = languages.intersection([node, _lengths(languages, count.number, count.number)])
        cut_short = languages.intersection([node, _lengths(languages, 0, count.number - 1)])
        rest = languages.union([languages.concat(full, languages.everything), cut_short])
        reached = languages.concat(_lengths(languages, start.number, start.number), rest)
        too_short = _lengths(languages, 0, start.number) if node.nullable else languages.empty
        subject, node = whole, languages.union([reached, too_short])
    return subject, node


def _connect(languages: Languages, op: Op, parts: list[Node]) -> Node:
    if op == "not":
        return languages.complement(parts[0])
    if op == "and":
        return languages.intersection(parts)
    if op == "or":
        return languages.union(parts)
    otherwise = parts[2] if op == "ite" else languages.complement(parts[1])
    holding = languages.intersection(parts[:2])
    return languages.union([holding, languages.difference(otherwise, parts[0])])


def _atom(languages: Languages, atom: Term, max_length: int) -> tuple[Term, Node] | None:
    if len(atom.args) != 2:
        return None
    left, right = atom.args
    if atom.op == "str.in_re":
        try:
            return left, languages.of(right)
        except Unsupported:
            return None
    if left.sort == INT:
        return _comparison(languages, atom, max_length)
    if left.sort != STRING or (left.op != "string" and right.op != "string"):
        return None
    if right.op == "string":
        node = _before_literal(languages, atom.op, right.text)
        return None if node is None else (left, node)
    node = _after_literal(languages, atom.op, left.text)
    return None if node is None else (right, node)


def _before_literal(languages: Languages, op: Op, text: str) -> Node | None:
    """The strings s for which `(op s text)` holds."""
    if op == "=":
        return languages.word(text)
    if op == "str.contains":
        return languages.containing(languages.word(text))
    if len(text) > _MAX_FACTORED_LENGTH:
        return None
    if op == "str.prefixof":
        return _prefixes(languages, text)[0]
    if op == "str.suffixof":
        return languages.union([languages.word(text[i:]) for i in range(len(text) + 1)])
    return _smaller(languages, text) if op == "str.<" else None


def _after_literal(languages: Languages, op: Op, text: str) -> Node | None:
    """The strings s for which `(op text s)` holds."""
    if op == "=":
        return languages.word(text)
    if op == "str.prefixof":
        return languages.concat(languages.word(text), languages.everything)
    if op == "str.suffixof":
        return languages.concat(languages.everything, languages.word(text))
    if len(text) > _MAX_FACTORED_LENGTH:
        return None
    if op == "str.contains":
        return languages.union(_prefixes(languages, text))
    if op == "str.<":
        up_to = languages.union([_smaller(languages, text), languages.word(text)])
        return languages.complement(up_to)
    return None


def _prefixes(languages: Languages, text: str) -> list[Node]:
    """For each suffix of the text, longest first, the regex of its prefixes."""
    found = [languages.epsilon]
    for char in text[::-1]:
        found.append(languages.loop(languages.concat(languages.word(char), found[-1]), 0, 1))
    return found[::-1]


def _smaller(languages: Languages, text: str) -> Node:
    node = languages.empty
    for char in text[::-1]:
        lower = languages.concat(languages.letter(span(0, ord(char) - 1)), languages.everything)
        same = languages.concat(languages.word(char), node)
        node = languages.union([languages.epsilon, lower, same])
    return node


def _comparison(languages: Languages, atom: Term, max_length: int) -> tuple[Term, Node] | None:
    """Reads `measure = k`, `measure <= k` and `measure >= k`, however the sum is arranged."""
    if atom.op != "=" and atom.op != "<=":
        return None
    form = difference(atom.args[0], atom.args[1])
    if len(form.coefficients) != 1 or form.content() != 1:
        return None
    measure: Term = next(iter(form.coefficients))
    factor = form.coefficients[measure]
    bound = -form.constant * factor
    if measure.op == "str.len" and bound > max_length:
        return None
    if atom.op == "=":
        node = _measuring_exactly(languages, measure.op, bound)
    elif factor < 0:
        node = _measuring_at_least(languages, measure.op, bound)
    else:
        above = _measuring_at_least(languages, measure.op, bound + 1)
        node = None if above is None else languages.complement(above)
    return None if node is None else (measure.args[0], node)


def _measuring_exactly(languages: Languages, op: Op, value: int) -> Node | None:
    if op == "str.len" and value >= 0:
        return _lengths(languages, value, value)
    if op == "str.to_int" and value >= 0:
        zeros = languages.star(languages.word("0"))
        return languages.concat(zeros, languages.word(to_decimal(value)))
    if op == "str.to_code" and 0 <= value <= languages.last_character:
        return languages.word(chr(value))
    reached = _measuring_at_least(languages, op, value)
    passed = _measuring_at_least(languages, op, value + 1)
    return None if reached is None or passed is None else languages.difference(reached, passed)


def _measuring_at_least(languages: Languages, op: Op, bound: int) -> Node | None:
    if op != "str.len" and op != "str.to_code" and op != "str.to_int":
        return None
    if bound < 0:
        return languages.everything
    if op == "str.len":
        return _lengths(languages, bound, UNBOUNDED)
    if op == "str.to_code":
        return languages.letter(span(bound, languages.last_character))
    digits, digit = to_decimal(bound), languages.letter(DIGITS)
    if len(digits) > SMALL_LENGTH:
        return None
    if bound == 0:
        return languages.loop(digit, 1, UNBOUNDED)
    as_long = languages.epsilon
    for after, char in enumerate(digits[::-1]):
        greater = languages.letter(span(ord(char) + 1, ord("9")))
        decided = languages.concat(greater, languages.loop(digit, after, after))
        as_long = languages.union([decided, languages.concat(languages.word(char), as_long)])
    leading = languages.letter(span(ord("1"), ord("9")))
    longer = languages.concat(leading, languages.loop(digit, len(digits), UNBOUNDED))
    zeros = languages.star(languages.word("0"))
    return languages.concat(zeros, languages.union([as_long, longer]))


def _lengths(languages: Languages, low: int, high: int) -> Node:
    return languages.loop(languages.any_letter, low, high)
