"""Steps to the text of a certificate."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import MAX_CHAR, SIGNATURES
from smtlib_frontend.printer import print_term
from smtlib_frontend.spelling import spell_symbol
from smtlib_frontend.terms import Term, variable, with_args
from smtlib_frontend.walk import postorder
from strsolve.base.budget import Unsupported
from strsolve.verify.certificates.lemmas import AutomatonText, CertificateStep
from strsolve_check.axioms import AUXILIARY
from strsolve_check.certificate import FORMAT, MAX_CHARACTERS, MAX_DIGITS, MAX_TOKENS
from strsolve_check.query import visible_args

# A term gets a name if its text is longer than this, and it is used twice.
_LONGEST_REPEATED: Final = 60
_LONGEST_UNNAMED: Final = 2_000


def certificate_text(
    check: int,
    steps: list[CertificateStep],
    automata: dict[Term, AutomatonText],
    last_character: int,
) -> str:
    """Names are numbered in the order of the text, so the same steps give the same text."""
    roots = [arg for step in steps for arg in step.args]
    terms = postorder(roots, (), visible_args)
    uses = dict.fromkeys(terms, 0)
    for term in roots + [arg for parent in terms for arg in visible_args(parent)]:
        uses[term] += 1
    prefix = "@"
    taken = [term.text for term in postorder(roots) if term.op in ("var", "apply")]
    while any(name.startswith(prefix) for name in taken):
        prefix += "@"
    alphabet = "" if last_character == MAX_CHAR else f" :last-character {last_character}"
    lines = [f"(strsolve-certificate {FORMAT} :check {check}{alphabet}"]
    texts: dict[Term, str] = {}
    named = 0
    for step in steps:
        for term in postorder(step.args, texts, visible_args):
            text = _automaton(automata[term]) if term in automata else _text(term, texts)
            longest = _LONGEST_REPEATED if uses[term] > 1 else _LONGEST_UNNAMED
            if term in automata or len(text) > longest:
                named += 1
                lines.append(
                    f"({'automaton' if term in automata else 'define'} {prefix}{named} {text})"
                )
                text = f"{prefix}{named}"
            texts[term] = text
        separator = "\n  " if step.rule == "regular" and len(step.args) > 1 else " "
        lines.append("(" + separator.join([step.rule, *[texts[arg] for arg in step.args]]) + ")")
    text = "\n".join([*lines, ")"])
    most_tokens = 1 + sum([text.count(char) for char in "() \n"]) + text.count("(")
    if len(text.encode(errors="surrogatepass")) >= MAX_CHARACTERS or most_tokens > MAX_TOKENS:
        raise Unsupported("it would be larger than the checker's limit")
    return text


def _automaton(automaton: AutomatonText) -> str:
    groups = [automaton.accepting, *automaton.moves]
    return " ".join(["(" + " ".join(map(str, group)) + ")" for group in groups])


def _text(term: Term, texts: dict[Term, str]) -> str:
    """Text that the front end reads back as the very same term."""
    args = [texts[arg] for arg in visible_args(term)]
    if term.op == "int" and term.number.bit_length() > 3 * MAX_DIGITS:
        raise Unsupported("it would have a numeral longer than the checker's limit")
    if not args:
        if any(inner.op in ("var", "bound") and inner.number for inner in postorder([term])):
            raise Unsupported("a lemma would have to name a quantified formula")
        return print_term(term)
    head: str = term.op
    if term.op == "re.loop":
        bounds = args[1:2] if term.args[2].number < 0 else args[1:]
        head, args = f"(_ re.loop {' '.join(bounds)})", args[:1]
    elif term.op == "apply":
        head = "@" + term.text[1:] if term.text in AUXILIARY else spell_symbol(term.text)
    elif term.op not in SIGNATURES:
        holes = [variable("?", arg.sort) for arg in term.args]
        head = print_term(with_args(term, holes))[1:].removesuffix(" ?" * len(holes) + ")")
    return f"({head} {' '.join(args)})"
