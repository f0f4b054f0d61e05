"""The links of a chain: transductions and concatenations."""

from __future__ import annotations

from intervals.charset import CharSet, single
from smtlib_frontend.operators import STRING
from smtlib_frontend.terms import Term
from strsolve.base.budget import COPIES_PER_STEP, Budget, Unsupported
from strsolve.languages.algebra.characters import ALL_CHARS, codes_of
from strsolve.languages.automata.sft import COPY, SFT, Output
from strsolve.languages.automata.transducers import prepending, replacing_word
from strsolve.languages.regex.languages import Languages
from strsolve.solver.operators.table import TRANSDUCTIONS
from strsolve.solver.operators.transductions import transducer_of


def link_inputs(term: Term) -> list[Term]:
    """The terms that a link of a chain reads, or nothing if the term is no such link."""
    if term.op == "str.++" or term.op in TRANSDUCTIONS:
        unknown = [arg for arg in term.args if arg.sort == STRING and arg.op != "string"]
        if term.op == "str.++" or unknown == [term.args[0]]:
            return unknown
    return []


def link_transducer(languages: Languages, link: Term) -> SFT:
    """Precondition: the link is no concatenation."""
    if link.op in ("str.replace", "str.replace_all") and len(link.args[1].text) > 1:
        every = link.op == "str.replace_all"
        return _replacing_early(link.args[1].text, link.args[2].text, every, languages.budget)
    transducer = transducer_of(languages, link)
    if transducer is None:
        raise Unsupported(f"an argument of {link.op} depends on a variable")
    return transducer


def pieces_in_context(concatenation: Term) -> list[tuple[str, Term, str]]:
    """Each piece that is no literal, between the literals that go with it."""
    pieces: list[Term] = []
    gaps = [""]
    for part in concatenation.args:
        if part.op == "string":
            gaps[-1] += part.text
        else:
            pieces.append(part)
            gaps.append("")
    return [("" if i else gaps[0], piece, gaps[i + 1]) for i, piece in enumerate(pieces)]


def surrounding(before: str, after: str) -> SFT:
    """Copies its input between two literals."""
    ending = tuple(codes_of(after))
    if not before:
        return SFT([[(ALL_CHARS, (COPY,), 0)]], [0], {0: [ending]})
    return SFT(prepending(before).edges, [0], {0: [tuple(codes_of(before)) + ending], 1: [ending]})


def _replacing_early(pattern: str, replacement: str, every: bool, budget: Budget) -> SFT:
    """Guesses where a match starts and writes the replacement at once. Each input has one run.

    A chain of transducers that hold text back has the product of their states. These all see the
    same recent text, so their chain has about the sum. Precondition: two or more characters.
    """
    codes, size = codes_of(pattern), len(pattern)
    # State k < size has just copied the first k characters of the pattern, and must not copy all.
    # State size + k has matched k + 1 characters.
    edges: list[list[tuple[CharSet, Output, int]]] = []
    for state, row in enumerate(replacing_word(pattern, "", False, budget).edges[:size]):
        budget.spend(1 + size // COPIES_PER_STEP)
        edges.append([(label, (COPY,), target) for label, _, target in row if target < size])
        if (pattern[:state] + pattern).find(pattern) == state:
            edges[-1].append((single(codes[0]), tuple(codes_of(replacement)), size))
    done = 0 if every else 2 * size - 1
    for matched in range(1, size):
        edges.append([(single(codes[matched]), (), size + matched if matched + 1 < size else done)])
    if not every:
        edges.append([(ALL_CHARS, (COPY,), done)])
    return SFT(edges, [0], {state: [()] for state in [*range(size), done]})
