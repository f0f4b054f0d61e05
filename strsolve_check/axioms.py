"""The rule `axiom`: formulas that hold for all values of their parameters.

Four functions that SMT-LIB lacks keep them short:

| (@code s k)     | the code of the character of `s` at `k`, or -1 if there is none |
| (@count s c)    | how many characters of `s` have the code `c`                    |
| (@common s t)   | the length of the longest common prefix of `s` and `t`          |
| (@pow10 n)      | 10 to the power of `n`, or 1 if `n` is negative                 |

Stored certificates rely on this table: an entry may be added, but never changed or removed.
"""

from __future__ import annotations

from smtlib_frontend.apply import check_sorts
from smtlib_frontend.cursor import Cursor
from smtlib_frontend.errors import SortError
from smtlib_frontend.hints import Final
from smtlib_frontend.lexer import read_expressions
from smtlib_frontend.operators import BOOL, INT, MAX_CHAR, STRING
from smtlib_frontend.symbols import Function, Symbols
from smtlib_frontend.term_parser import TermParser
from smtlib_frontend.terms import Term, application, bound_variable
from strsolve_check.errors import NotProved

# No symbol of a script has a bar in its name, so no function of a script is one of these.
CODE: Final = "|code"
COUNT: Final = "|count"
COMMON: Final = "|common"
POW10: Final = "|pow10"
AUXILIARY: Final = {
    CODE: (STRING, INT),
    COUNT: (STRING, INT),
    COMMON: (STRING, STRING),
    POW10: (INT,),
}

# Name: the parameters and the formula. s, t and u are strings, and the other letters integers.
AXIOMS: Final = {
    # Lengths and concatenation.
    "length": ("s", '(and (>= (str.len s) 0) (= (= (str.len s) 0) (= s "")))'),
    "concat": (
        "s t",
        """(and (= (str.len (str.++ s t)) (+ (str.len s) (str.len t)))
                (=> (= s "") (= (str.++ s t) t))
                (=> (= t "") (= (str.++ s t) s)))""",
    ),
    "count": ("s c", "(<= 0 (@count s c) (str.len s))"),
    "count-concat": ("s t c", "(= (@count (str.++ s t) c) (+ (@count s c) (@count t c)))"),
    "count-prefix": (
        "s t k c",
        """(= (@count (str.substr (str.++ s t) 0 k) c)
              (+ (@count (str.substr s 0 k) c) (@count (str.substr t 0 (- k (str.len s))) c)))""",
    ),
    "count-step": (
        "s k c",
        """(= (@count (str.substr s 0 (+ k 1)) c)
              (+ (@count (str.substr s 0 k) c) (ite (and (>= c 0) (= (@code s k) c)) 1 0)))""",
    ),
    # Characters.
    "code": (
        "s k",
        "(ite (and (<= 0 k) (< k (str.len s))) (<= 0 (@code s k) 196607) (= (@code s k) (- 1)))",
    ),
    "code-concat": (
        "s t k",
        """(= (@code (str.++ s t) k)
              (ite (< k (str.len s)) (@code s k) (@code t (- k (str.len s)))))""",
    ),
    "code-substr": (
        "s i n k",
        """(=> (and (<= 0 k) (< k (str.len (str.substr s i n))))
               (= (@code (str.substr s i n) k) (@code s (+ i k))))""",
    ),
    "code-range": (
        "s k t u",
        """(=> (and (<= 0 (str.to_code t) (@code s k) (str.to_code u)))
               (str.in_re s (re.++ re.all (re.range t u) re.all)))""",
    ),
    "common": (
        "s t",
        """(let ((m (@common s t)))
             (and (<= 0 m (str.len s)) (<= m (str.len t))
                  (= (= s t) (= (@code s m) (@code t m)))
                  (= (str.< s t) (< (@code s m) (@code t m)))))""",
    ),
    "code-common": ("s t k", "(=> (< k (@common s t)) (= (@code s k) (@code t k)))"),
    "less-equal": ("s t", "(= (str.<= s t) (or (= s t) (str.< s t)))"),
    "to-code": ("s", "(= (str.to_code s) (ite (= (str.len s) 1) (@code s 0) (- 1)))"),
    "from-code": (
        "n",
        '(ite (<= 0 n 196607) (= (str.to_code (str.from_code n)) n) (= (str.from_code n) ""))',
    ),
    "is-digit": ("s", "(= (str.is_digit s) (<= 48 (str.to_code s) 57))"),
    # Substrings and searches.
    "substr": (
        "s i n",
        """(let ((rest (- (str.len s) i)))
             (and (= (str.len (str.substr s i n))
                     (ite (and (<= 0 i) (< 0 rest) (< 0 n)) (ite (< n rest) n rest) 0))
                  (=> (and (= i 0) (>= n rest)) (= (str.substr s i n) s))))""",
    ),
    "at": ("s i", "(= (str.at s i) (str.substr s i 1))"),
    "prefixof": ("t s", "(= (str.prefixof t s) (= t (str.substr s 0 (str.len t))))"),
    "suffixof": (
        "t s",
        "(= (str.suffixof t s) (= t (str.substr s (- (str.len s) (str.len t)) (str.len t))))",
    ),
    "contains": ("s t", "(= (str.contains s t) (>= (str.indexof s t 0) 0))"),
    "indexof": (
        "s t i",
        """(let ((m (str.indexof s t i)))
             (or (= m (- 1))
                 (and (<= 0 i m (- (str.len s) (str.len t)))
                      (= (str.substr s m (str.len t)) t))))""",
    ),
    "indexof-first": (
        "s t i k",
        """(=> (and (<= 0 i k (str.len s)) (= (str.substr s k (str.len t)) t))
               (<= i (str.indexof s t i) k))""",
    ),
    "replace": (
        "s t u",
        """(let ((m (str.indexof s t 0)))
             (= (str.replace s t u)
                (ite (< m 0) s
                     (str.++ (str.substr s 0 m)
                             (str.++ u (str.substr s (+ m (str.len t)) (str.len s)))))))""",
    ),
    "replace-all-absent": (
        "s t u",
        '(=> (or (= t "") (= t u) (not (str.contains s t))) (= (str.replace_all s t u) s))',
    ),
    "replace-all-length": (
        "s t u",
        """(let ((n (str.len (str.replace_all s t u))))
             (and (=> (<= (str.len t) (str.len u)) (<= (str.len s) n))
                  (=> (>= (str.len t) (str.len u)) (>= (str.len s) n))))""",
    ),
    # From here on, numerals for d and v keep the products linear.
    "replace-letter-length": (
        "s t u d",
        """(=> (and (= (str.len t) 1) (= (str.len u) d))
               (= (str.len (str.replace_all s t u))
                  (+ (str.len s) (* (- d 1) (@count s (str.to_code t))))))""",
    ),
    "replace-letter-count": (
        "s t u c v",
        """(=> (and (= (str.len t) 1) (= (@count u c) v))
               (= (@count (str.replace_all s t u) c)
                  (+ (ite (= c (str.to_code t)) 0 (@count s c))
                     (* v (@count s (str.to_code t))))))""",
    ),
    # Numerals.
    "to-int": ("s", "(and (<= (- 1) (str.to_int s)) (< (str.to_int s) (@pow10 (str.len s))))"),
    "to-int-order": (
        "s t d v",
        """(let ((left (* (@pow10 d) (str.to_int s))) (right (* v (@pow10 (str.len s)))))
             (=> (and (= (str.len t) d) (= (str.to_int t) v) (>= v 0) (>= (str.to_int s) 0))
                 (and (=> (str.<= s t) (<= left right)) (=> (str.<= t s) (>= left right)))))""",
    ),
    "to-int-left": (
        "s t v",
        """(=> (and (= (str.to_int s) v) (>= v 0) (>= (str.to_int t) 0))
               (= (str.to_int (str.++ s t)) (+ (* v (@pow10 (str.len t))) (str.to_int t))))""",
    ),
    "to-int-right": (
        "s t d",
        """(=> (and (= (str.len t) d) (>= (str.to_int s) 0) (>= (str.to_int t) 0))
               (= (str.to_int (str.++ s t)) (+ (* (@pow10 d) (str.to_int s)) (str.to_int t))))""",
    ),
    "from-int": (
        "n",
        """(ite (< n 0) (= (str.from_int n) "")
                (and (= (str.to_int (str.from_int n)) n)
                     (or (= (str.from_int n) "0") (not (str.prefixof "0" (str.from_int n))))))""",
    ),
    "power-growth": (
        "n d",
        """(=> (<= 0 d)
               (ite (<= n d) (<= 1 (@pow10 n) (@pow10 d))
                    (>= (@pow10 n) (* (@pow10 d) (+ 1 (* 9 (- n d)))))))""",
    ),
    "power-shift": (
        "n m d",
        """(=> (and (<= 0 m) (<= 0 d))
               (and (=> (<= n (+ m d)) (<= (@pow10 n) (* (@pow10 d) (@pow10 m))))
                    (=> (>= n (+ m d)) (>= (@pow10 n) (* (@pow10 d) (@pow10 m))))))""",
    ),
}

_parsed: Final[dict[tuple[str, int], Function]] = {}


def define_auxiliary_functions(symbols: Symbols) -> None:
    for name, sorts in AUXILIARY.items():
        parameters = [bound_variable("x", sort) for sort in sorts]
        symbols.define("@" + name[1:], parameters, application(name, INT, parameters))


def instantiate(name: str, args: list[Term], last_character: int = MAX_CHAR) -> Term:
    if name not in AXIOMS:
        raise NotProved(f"there is no axiom {name[:200]}")
    key = name, last_character
    if key not in _parsed:
        letters, formula = AXIOMS[name]
        formula = formula.replace(str(MAX_CHAR), str(last_character))
        symbols = Symbols()
        define_auxiliary_functions(symbols)
        parameters = [bound_variable(x, STRING if x in "stu" else INT) for x in letters.split()]
        symbols.constants.update(zip(letters.split(), parameters))
        body = TermParser(Cursor(read_expressions(formula)[0]), symbols).term_of_sort(BOOL)
        _parsed[key] = Function(parameters, body)
    try:
        check_sorts(name, _parsed[key].sorts, args)
    except SortError as error:
        raise NotProved(str(error)) from None
    return _parsed[key].expand(args)
