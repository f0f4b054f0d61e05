"""Which terms are the output of a transducer, and the transducer of each.

A transduction is a term that applies a total, functional transducer to its first argument. Every
procedure learns of it here. Transducers are imported on first use, so the schedule may import this.
"""

from __future__ import annotations

from smtlib_frontend.hints import TYPE_CHECKING, Any, Final, mypyc_attr
from smtlib_frontend.operators import Op
from smtlib_frontend.terms import Term
from strsolve.base.budget import Unsupported
from strsolve.languages.regex.languages import Languages

if TYPE_CHECKING:
    from strsolve.languages.automata.sfa import SFA
    from strsolve.languages.automata.sft import SFT

# For each operator, the module and name of a function of `(Languages, Term)` that gives an `SFT`,
# or else `RegularPreimages` or None.
BUILDERS: Final[dict[Op, tuple[str, str]]] = {
    "str.replace": ("strsolve.languages.automata.transducers", "of_replacement"),
    "str.replace_all": ("strsolve.languages.automata.transducers", "of_replacement"),
    "str.replace_re": ("strsolve.languages.automata.transducers", "of_replacement"),
    "str.replace_re_all": ("strsolve.languages.automata.transducers", "of_replacement"),
    "str.to_lower": ("strsolve.languages.automata.transducers", "of_case_map"),
    "str.to_upper": ("strsolve.languages.automata.transducers", "of_case_map"),
    "str.transduce": ("strsolve.languages.automata.table_terms", "of_table"),
    "str.substitute": ("strsolve.languages.backtracking.terms", "of_pattern_function"),
    "str.join_matches": ("strsolve.languages.backtracking.terms", "of_pattern_function"),
    "str.join_split": ("strsolve.languages.backtracking.terms", "of_pattern_function"),
    "str.up_to_group": ("strsolve.languages.backtracking.terms", "of_pattern_function"),
    "str.translate": ("strsolve.languages.backtracking.character_maps", "of_character_map"),
    "str.unicode_lower": ("strsolve.languages.backtracking.character_maps", "of_character_map"),
    "str.unicode_upper": ("strsolve.languages.backtracking.character_maps", "of_character_map"),
    "str.casefold": ("strsolve.languages.backtracking.character_maps", "of_character_map"),
    "str.replace_re_longest": ("strsolve.languages.backtracking.longest", "of_longest_replacement"),
    "str.replace_re_longest_all": (
        "strsolve.languages.backtracking.longest",
        "of_longest_replacement",
    ),
}


@mypyc_attr(allow_interpreted_subclasses=True)
class RegularPreimages:
    """A total string function that no transducer computes, but that keeps pre-images regular."""

    def preimage(self, outputs: SFA) -> SFA:
        """The inputs whose output is in `outputs`. A superset is sound, but finds fewer models."""
        raise NotImplementedError

    def image(self, inputs: SFA) -> SFA:
        """A superset of the outputs for `inputs`."""
        raise NotImplementedError


def transducer_of(languages: Languages, term: Term) -> SFT | None:
    """The function that `term` applies to its first argument, if the others are constant."""
    function = _function_of(languages, term)
    transducer: SFT | None = None if isinstance(function, RegularPreimages) else function
    return transducer


def preimages_of(languages: Languages, term: Term) -> RegularPreimages | None:
    """The same, for a function that is beyond transducers."""
    function = _function_of(languages, term)
    return function if isinstance(function, RegularPreimages) else None


def refusal_among(languages: Languages, terms: list[Term]) -> str:
    """Why the transducer of one of the terms could not be built, if that has been tried."""
    for term in terms:
        if term.op in BUILDERS and isinstance(languages.automata.get(_key(term)), str):
            return str(languages.automata[_key(term)])
    return ""


def _key(term: Term) -> object:
    return ("transducer", term.op, term.text, term.number, term.args[1:])


def _within_alphabet(function: Any, languages: Languages) -> Any:
    from strsolve.languages.automata.sft import restricted

    if function is None or isinstance(function, RegularPreimages):
        return function
    return restricted(function, languages.alphabet)


def _function_of(languages: Languages, term: Term) -> Any:
    if term.op not in BUILDERS:
        return None
    key = _key(term)
    if key not in languages.automata:
        module, name = BUILDERS[term.op]
        build = getattr(__import__(module, fromlist=[name]), name)
        try:
            languages.automata[key] = _within_alphabet(build(languages, term), languages)
        except Unsupported as refusal:
            languages.automata[key] = str(refusal)
    return None if isinstance(languages.automata[key], str) else languages.automata[key]
