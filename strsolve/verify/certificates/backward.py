"""Lemmas that pass languages from results back to arguments, and splits where that is not enough.

The checker only passes languages forward. So "the argument is in P" is proved by showing that an
argument outside P leaves the result no value.
"""

from __future__ import annotations

from smtlib_frontend.hints import Iterator
from smtlib_frontend.terms import Term, make, string
from strsolve.languages.automata.char_automata import states_after
from strsolve.languages.automata.minimal import minimal_dfa
from strsolve.languages.automata.operations import reverse, trim
from strsolve.languages.automata.sfa import SFA, crawl
from strsolve.verify.certificates.abstraction import QuerySolver
from strsolve.verify.certificates.automata import charset_of, membership, sfa_of
from strsolve.verify.certificates.case import StringCase, StringClass
from strsolve.verify.certificates.lemmas import LemmaStore
from strsolve_check.languages import Language
from strsolve_check.transducers import LetterTransducer


def name_constants(case: StringCase, model: QuerySolver) -> None:
    """A string whose language has one word equals that word, which congruence can use."""
    table = case.lemmas.table
    for term, own in case.classes.items():
        if term.op != "string" and (own.predicates or own.definitions):
            language = case.language(term)
            word = table.find_word(language) or ""
            if case.lemmas.is_empty(table.difference(language, table.word(word))):
                atom = make("=", term, string(word))
                case.refute(term, make("not", atom))
                case.lemmas.attach(own.member, atom)


def narrow_arguments(case: StringCase, model: QuerySolver) -> None:
    lemmas = case.lemmas
    for own, definition, wanted in _demands(case):
        for argument, allowed in _allowed_arguments(case, definition, wanted):
            atom = membership(argument, allowed, lemmas)
            language = lemmas.reader.predicate(atom)[1]
            if lemmas.is_empty(lemmas.table.difference(case.language(argument), language)):
                continue
            term = own.representative
            hypotheses = [make("not", atom), *case.hypotheses(term)]
            if term is not definition:
                hypotheses.append(make("=", term, definition))
            if lemmas.regular(hypotheses):
                lemmas.attach(case.classes[argument].member, atom)


def split_argument(case: StringCase, model: QuerySolver) -> None:
    """Has the solver choose whether the left part of a concatenation leads to a certain state."""
    lemmas = case.lemmas
    for _, definition, wanted in _demands(case):
        if definition.op == "str.++":
            left = definition.args[0]
            dfa = minimal_dfa(sfa_of(wanted, lemmas), lemmas.budget)
            states = sorted(states_after(dfa, sfa_of(case.language(left), lemmas), lemmas.budget))
            if len(states) > 1:
                atom = membership(left, dfa.between(dfa.initial, {states[0]}), lemmas)
                lemmas.attach(case.classes[left].member, atom)
                return


def _demands(case: StringCase) -> Iterator[tuple[StringClass, Term, Language]]:
    """Each definition, with what the rest of its class asks of its value."""
    lemmas = case.lemmas
    for term, own in case.classes.items():
        for definition in own.definitions:
            if term.op == "string":
                parts = [lemmas.table.word(term.text)]
            else:
                parts = [lemmas.reader.predicate(one)[1] for one in own.predicates]
                parts += [case.values(one) for one in own.definitions if one is not definition]
            wanted = lemmas.table.intersection(parts)
            if wanted is not lemmas.table.everything:
                yield own, definition, wanted


def _allowed_arguments(case: StringCase, term: Term, wanted: Language) -> list[tuple[Term, SFA]]:
    lemmas, allowed = case.lemmas, []
    result = sfa_of(wanted, lemmas)
    if term.op == "str.++":
        left, right = [sfa_of(case.language(arg), lemmas) for arg in term.args]
        ends = states_after(reverse(result), reverse(right), lemmas.budget)
        starts = sorted(states_after(result, left, lemmas.budget))
        allowed.append((term.args[0], result.between(result.initial, set(ends))))
        allowed.append((term.args[1], result.between(starts, result.final)))
    else:
        written = case.language(term.args[-1])
        transducer = lemmas.rule.transducer(term, written)
        if transducer is not None:
            allowed.append((term.args[0], _preimage(transducer, result, lemmas)))
    return [(argument, sfa) for argument, sfa in allowed if argument.op != "string"]


def _preimage(transducer: LetterTransducer, result: SFA, lemmas: LemmaStore) -> SFA:
    def successors(pair: tuple[object, int]) -> list[tuple[object, object]]:
        found: list[tuple[object, object]] = []
        for letters, output, after in transducer.expand(pair[0])[1]:
            read = charset_of(letters, lemmas)
            if output is None:
                edges = result.edges[pair[1]]
                found += [(read & label, (after, to)) for label, to in edges if read & label]
            else:
                rest = result.between([pair[1]], result.final)
                ends = sorted(states_after(rest, sfa_of(output, lemmas), lemmas.budget))
                found += [(read, (after, to)) for to in ends]
        return found

    def is_final(pair: tuple[object, int]) -> bool:
        return pair[1] in result.final and transducer.expand(pair[0])[0]

    starts = [(transducer.start, state) for state in result.initial]
    return trim(crawl(lemmas.algebra, starts, successors, is_final, lemmas.budget), lemmas.budget)
