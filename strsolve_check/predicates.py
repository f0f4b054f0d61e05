"""Constant regexes as languages, and formulas about one string as the set of its values."""

from __future__ import annotations

from smtlib_frontend.decimal import to_decimal
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT, REGLAN, STRING
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve_check.axioms import CODE, COUNT
from strsolve_check.errors import NotProved
from strsolve_check.languages import ANY_LETTER, UNBOUNDED, Language, LanguageTable

_DIGITS: Final = (2 << ord("9")) - (1 << ord("0"))
_CONVERSE: Final = {"=": "=", "<=": ">=", "<": ">", ">=": "<=", ">": "<"}


class NotRegular(NotProved):
    """A term has none of the forms that stand for a language."""

    def __init__(self, term: Term) -> None:
        super().__init__(f"{repr(term)[:200]} is not of a form that the rule `regular` reads")


class PredicateReader:
    def __init__(self, table: LanguageTable) -> None:
        self.table = table
        # The certificate's automata are entered here too.
        self.regexes: dict[Term, Language] = {}
        self._predicates: dict[Term, tuple[Term, Language]] = {}

    def regex(self, root: Term) -> Language:
        known = self.regexes
        for term in postorder([root], known, lambda t: [a for a in t.args if a.sort == REGLAN]):
            known[term] = self._regex(term, [known[a] for a in term.args if a.sort == REGLAN])
        return known[root]

    def _regex(self, term: Term, parts: list[Language]) -> Language:
        table, op, args = self.table, term.op, term.args
        if op == "str.to_re":
            return table.word(self.text(args[0]))
        if op == "re.range":
            low, high = self.text(args[0]), self.text(args[1])
            is_range = len(low) == len(high) == 1
            return table.letter(table.letter_range(ord(low), ord(high)) if is_range else 0)
        if op == "re.++":
            return table.concat(*parts)
        if op == "re.union" or op == "re.none":
            return table.union(parts)
        if op == "re.inter" or op == "re.all":
            return table.intersection(parts)
        if op == "re.allchar":
            return table.any_letter
        if op == "re.diff":
            return table.difference(*parts)
        if op == "re.comp":
            return table.complement(parts[0])
        if op == "re.*" or op == "re.+":
            return table.loop(parts[0], 0 if op == "re.*" else 1)
        if op == "re.opt":
            return table.loop(parts[0], 0, 1)
        if op == "re.loop":
            low_count, high_count = args[1].number, args[2].number
            return table.loop(parts[0], low_count, UNBOUNDED if high_count < 0 else high_count)
        raise NotRegular(term)

    def text(self, root: Term) -> str:
        """The value of a literal, or of a concatenation of literals."""
        pieces, pending = [], [root]
        while pending:
            term = pending.pop()
            if term.op != "string" and term.op != "str.++":
                raise NotRegular(root)
            self.table.spend(1 + len(term.text) // 16)
            pieces.append(term.text)
            pending += reversed(term.args)
        return "".join(pieces)

    def predicate(self, formula: Term) -> tuple[Term, Language]:
        """A string term, and the language that it is in exactly if `formula` holds."""
        if formula not in self._predicates:
            self._predicates[formula] = self._predicate(formula)
        return self._predicates[formula]

    def _predicate(self, formula: Term) -> tuple[Term, Language]:
        table, op, args = self.table, formula.op, formula.args
        if op == "not":
            subject, language = self.predicate(args[0])
            return subject, table.complement(language)
        if op == "and" or op == "or":
            subjects, parts = zip(*[self.predicate(arg) for arg in args])
            if len(set(subjects)) == 1:
                return subjects[0], table.union(parts) if op == "or" else table.intersection(parts)
        elif op == "str.in_re":
            return args[0], self.regex(args[1])
        elif op == "str.is_digit":
            return args[0], table.letter(_DIGITS)
        elif op in _CONVERSE and args[0].sort == INT:
            if args[1].op == "int":
                return self._comparison(op, args[0], args[1].number)
            if args[0].op == "int":
                return self._comparison(_CONVERSE[op], args[1], args[0].number)
        elif len(args) == 2 and args[0].sort == args[1].sort == STRING:
            if args[1].op == "string" and op != "str.prefixof" and op != "str.suffixof":
                return args[0], self._before_literal(formula, args[1].text)
            if args[0].op == "string":
                return args[1], self._after_literal(formula, args[0].text)
        raise NotRegular(formula)

    def _before_literal(self, formula: Term, text: str) -> Language:
        """The strings `s` with `(op s text)`."""
        table, op, word = self.table, formula.op, self.table.word(text)
        if op == "=":
            return word
        if op == "str.contains":
            return table.concat(table.everything, word, table.everything)
        if op == "str.<" or op == "str.<=":
            return table.difference(self._up_to(text), word if op == "str.<" else table.nothing)
        raise NotRegular(formula)

    def _after_literal(self, formula: Term, text: str) -> Language:
        """The strings `s` with `(op text s)`."""
        table, op, word = self.table, formula.op, self.table.word(text)
        if op == "=":
            return word
        if op == "str.prefixof":
            return table.concat(word, table.everything)
        if op == "str.suffixof":
            return table.concat(table.everything, word)
        if op == "str.<" or op == "str.<=":
            greater = table.complement(self._up_to(text))
            return greater if op == "str.<" else table.union([greater, word])
        raise NotRegular(formula)

    def _up_to(self, text: str) -> Language:
        """The strings that are at most `text` in lexicographic order."""
        table = self.table
        language = table.epsilon
        for char in reversed(text):
            less = table.concat(
                table.letter(table.letter_range(0, ord(char) - 1)), table.everything
            )
            language = table.union([table.epsilon, less, table.concat(table.word(char), language)])
        return language

    def _comparison(self, op: str, measure: Term, bound: int) -> tuple[Term, Language]:
        table = self.table
        if op == "=" and measure.op == "mod" and measure.args[1].op == "int":
            return self._residue(measure.args[0], measure.args[1].number, bound)
        above, at_least = self._above(measure, bound), self._above(measure, bound - 1)
        language = {
            ">": above,
            ">=": at_least,
            "<=": table.complement(above),
            "<": table.complement(at_least),
            "=": table.difference(at_least, above),
        }[op]
        return measure.args[0], language

    def _above(self, measure: Term, bound: int) -> Language:
        """The values of the first argument of `measure` that make it greater than `bound`."""
        table, op, everything = self.table, measure.op, self.table.everything
        has_numeral = op == "apply" and len(measure.args) == 2 and measure.args[1].op == "int"
        number = measure.args[1].number if has_numeral else 0
        if op == "str.len":
            return table.loop(table.any_letter, max(bound + 1, 0))
        if has_numeral and measure.text == COUNT:
            letters = table.letter_range(number, number)
            one = table.concat(table.loop(table.letter(~letters), 0), table.letter(letters))
            count = max(bound + 1, 0)
            return table.concat(table.loop(one, count, count), everything)
        greater = table.letter(table.letter_range(bound + 1, table.last_character))
        if op == "str.to_code":
            language = greater
        elif has_numeral and measure.text == CODE:
            before = table.loop(table.any_letter, number, number) if number >= 0 else table.nothing
            language = table.concat(before, greater, everything)
        elif op == "str.to_int":
            language = self._numerals_above(bound)
        else:
            raise NotRegular(measure)
        # These three are -1 where they are undefined.
        return everything if bound < -1 else language

    def _numerals_above(self, bound: int) -> Language:
        table = self.table
        digit = table.letter(_DIGITS)
        if bound < 0:
            return table.loop(digit, 1)
        table.spend(bound.bit_length())
        text = to_decimal(bound)
        longer = table.concat(
            table.letter(_DIGITS & ~(1 << ord("0"))), table.loop(digit, len(text))
        )
        as_long = table.difference(table.loop(digit, len(text), len(text)), self._up_to(text))
        return table.concat(table.loop(table.word("0"), 0), table.union([longer, as_long]))

    def _residue(self, measure: Term, modulus: int, residue: int) -> tuple[Term, Language]:
        table = self.table
        if modulus <= 0 or measure.op not in ("str.len", "str.to_int"):
            raise NotRegular(measure)

        def count(length: int) -> tuple[bool, list[tuple[int, object]]]:
            return length == residue, [(ANY_LETTER, (length + 1) % modulus)]

        def read(value: int) -> tuple[bool, list[tuple[int, object]]]:
            moves = [(1 << (ord("0") + d), (10 * value + d) % modulus) for d in range(10)]
            return value == residue, [*moves]

        if measure.op == "str.len":
            return measure.args[0], table.automaton(0, count)
        numerals = self._numerals_above(-1)
        others = table.complement(numerals) if -1 % modulus == residue else table.nothing
        matching = table.intersection([numerals, table.automaton(0, read)])
        return measure.args[0], table.union([matching, others])
