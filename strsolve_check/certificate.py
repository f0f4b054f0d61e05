"""The text of a certificate, step by step, to the lemmas that it proves."""

from __future__ import annotations

from smtlib_frontend.cursor import Cursor
from smtlib_frontend.errors import ParseError
from smtlib_frontend.hints import Final
from smtlib_frontend.lexer import read_expressions
from smtlib_frontend.operators import BOOL, MAX_CHAR, MAX_CODE_POINT, REGLAN
from smtlib_frontend.symbols import Symbols
from smtlib_frontend.term_parser import TermParser
from smtlib_frontend.terms import Term, fresh, make, make_from
from strsolve_check.axioms import define_auxiliary_functions, instantiate
from strsolve_check.errors import NotProved, UnusableInput
from strsolve_check.languages import Language, LanguageTable
from strsolve_check.predicates import PredicateReader
from strsolve_check.regular import RegularRule

FORMAT: Final = 1
MAX_CHARACTERS: Final = 8 << 20
MAX_TOKENS: Final = 500_000
MAX_DIGITS: Final = 50_000


def contradiction(hypotheses: list[Term]) -> Term:
    """The lemma of a `regular` step."""
    return make("not", make_from("and", hypotheses))


class CertificateReader:
    """`check` is the number of the script's check that the certificate is for."""

    def __init__(self, text: str) -> None:
        if len(text) > MAX_CHARACTERS:
            raise UnusableInput(f"the certificate has more than {MAX_CHARACTERS} characters")
        expressions = read_expressions(text)
        if not expressions:
            raise UnusableInput("the certificate is empty")
        if expressions[0].unclosed:
            raise UnusableInput("the certificate is truncated: its parentheses are never closed")
        tokens = expressions[0].tokens
        if len(tokens) > MAX_TOKENS:
            raise UnusableInput(f"the certificate has more than {MAX_TOKENS} tokens")
        if any(len(token) > MAX_DIGITS and token[0] != '"' for token in tokens):
            raise UnusableInput(f"the certificate has a word of over {MAX_DIGITS} characters")
        cursor = self._cursor = Cursor(expressions[0])
        cursor.expect("(")
        cursor.expect("strsolve-certificate")
        if not cursor.accept(str(FORMAT)):
            raise cursor.expected(f"the format {FORMAT}, the only one that this checker reads")
        cursor.expect(":check")
        self.check = cursor.numeral()
        self.last_character = cursor.numeral() if cursor.accept(":last-character") else MAX_CHAR
        if not MAX_CHAR <= self.last_character <= MAX_CODE_POINT:
            raise UnusableInput(f"the last character must be from {MAX_CHAR} to {MAX_CODE_POINT}")
        if len(expressions) > 1:
            raise Cursor(expressions[1]).error("there is text after its end", 0)

    def lemmas(self, symbols: Symbols, steps: int) -> list[Term]:
        """Verifies every step. Its terms are over the script's `symbols`, to which it adds."""
        define_auxiliary_functions(symbols)
        rule = RegularRule(PredicateReader(LanguageTable(steps, self.last_character)))
        cursor, lemmas, number = self._cursor, [], 0
        while not cursor.accept(")"):
            start, number = cursor.at, number + 1
            try:
                lemmas += _step(TermParser(cursor, symbols), rule)
            except ParseError as error:
                raise NotProved(f"step {number}: {error}") from None
            except (NotProved, RecursionError, OverflowError) as error:
                line = cursor.expression.position(start)[0]
                raise NotProved(f"step {number}: line {line}: {error}") from None
        return lemmas


def _step(parser: TermParser, rule: RegularRule) -> list[Term]:
    cursor = parser.cursor
    cursor.expect("(")
    if cursor.accept("regular"):
        hypotheses = [parser.term_of_sort(BOOL)]
        while not cursor.accept(")"):
            hypotheses.append(parser.term_of_sort(BOOL))
        rule.verify(hypotheses)
        return [contradiction(hypotheses)]
    if cursor.accept("axiom"):
        name, args = cursor.symbol(), []
        while not cursor.accept(")"):
            args.append(parser.term())
        return [instantiate(name, args, rule.table.last_character)]
    if cursor.accept("define"):
        name, term = cursor.symbol(), parser.term()
    elif cursor.accept("automaton"):
        name, term = cursor.symbol(), fresh("automaton", REGLAN)
        rule.reader.regexes[term] = _automaton(cursor, rule.table)
    else:
        raise cursor.expected("define, automaton, axiom or regular")
    cursor.expect(")")
    # A lemma is true whatever its terms are, so a name may hide one of the script's.
    parser.symbols.constants[name] = term
    return []


def _automaton(cursor: Cursor, table: LanguageTable) -> Language:
    """Reads `(accepting states) (source lowest highest target) ...`. The first state is 0."""
    accepting = set()
    cursor.expect("(")
    while not cursor.accept(")"):
        accepting.add(cursor.numeral())
    moves: dict[int, list[tuple[int, object]]] = {}
    while cursor.accept("("):
        source, low, high, target = [cursor.numeral() for _ in range(4)]
        cursor.expect(")")
        letters = table.letter_range(low, high)
        table.spend(letters.bit_length() >> 7)
        moves.setdefault(source, []).append((letters, target))
    return table.automaton(0, lambda state: (state in accepting, moves.get(state, [])))
