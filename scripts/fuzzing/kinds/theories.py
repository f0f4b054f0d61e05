"""Strings mixed with two or three of z3's theories. Half are built around a solution."""

from __future__ import annotations

from random import Random

from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.sorts import declare_sort
from smtlib_frontend.values import element
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.verify.evaluator.evaluate import evaluate

# A sort is written as a capital letter, which in a pattern stands for any term of that sort.
SORTS = {
    "B": "Bool",
    "I": "Int",
    "S": "String",
    "R": "Real",
    "V": "(_ BitVec 8)",
    "W": "(_ BitVec 2)",
    "F": "Float32",
    "M": "(Array String Int)",
    "N": "(Array Int String)",
    "P": "(Array Bool String)",
    "Q": "(Array (_ BitVec 2) Bool)",
    "J": "Json",
    "L": "(Chain String)",
    "E": "Colour",
    "U": "Thing",
}
DECLARATIONS = {
    "datatypes": "(declare-datatypes ((Chain 1) (Colour 0)) ((par (T) ((end) (link (top T)"
    " (rest (Chain T))))) ((red) (green))))\n"
    "(declare-datatype Json ((null) (text (chars String)) (pair (num Int) (next Json))))\n",
    "functions": "(declare-sort Thing 0)(declare-fun label (Thing) String)"
    "(declare-fun owner (String) Thing)(declare-fun rank (Thing String) Int)\n",
}
# By theory, `sort: pattern`. One without a capital letter between spaces is a constant.
PATTERNS = {
    "strings": """B: true; B: false; B: (not B ); B: (or B B ); B: (= S S ); B: (= I I )
        B: (< I I ); B: (str.prefixof S S ); B: (str.contains S S ); B: (str.< S S )
        B: (distinct S S S )
        B: (str.in_re S (re.* (re.range "a" "b"))); B: (str.in_re S (re.+ (re.range "0" "9")))
        I: 0; I: 1; I: 2; I: (- 1); I: 97; I: (+ I I ); I: (str.len S ); I: (str.to_code S )
        I: (str.to_int S ); I: (str.indexof S S 0); S: ""; S: "a"; S: "b"; S: "ab"; S: "1"; S: "20"
        S: (str.++ S S ); S: (str.at S I ); S: (str.substr S I I ); S: (ite B S S )
        S: (str.from_int I ); S: (str.from_code I ); S: (str.replace S "a" S )""",
    "reals": """R: 0.0; R: 0.5; R: 2.0; R: (- 1.25); R: (+ R R ); R: (- R R ); R: (* 1.5 R )
        R: (/ R 3.0); R: (/ 1.0 R ); R: (to_real I ); R: (ite B R R ); I: (to_int R )
        B: (< R R ); B: (>= R R ); B: (= R R ); B: (is_int R )""",
    "bit-vectors": """V: #x00; V: #x01; V: #x61; V: #xfe; W: #b00; W: #b11; W: #b01
        V: ((_ int2bv 8) I ); V: ((_ int2bv 8) (str.to_code (str.at S I ))); I: (bv2nat V )
        I: (bv2nat W ); V: (bvxor V V ); V: (bvadd V V ); V: (bvand V V ); V: (bvneg V )
        V: (bvlshr V V ); V: (bvurem V V ); V: ((_ sign_extend 6) W ); V: (ite B V V )
        W: ((_ extract 5 4) V ); W: (bvsdiv W W ); W: (bvmul W W ); W: (bvsmod W W )
        B: (= V V ); B: (bvult V V ); B: (bvsle V V ); B: (distinct W W )""",
    "floats": """F: (_ +zero 8 24); F: (_ -zero 8 24); F: (_ NaN 8 24); F: (_ -oo 8 24)
        F: ((_ to_fp 8 24) RNE 1.5); F: (fp.neg F ); F: (fp.abs F ); F: (fp.min F F )
        F: (ite B F F ); B: (fp.lt F F ); B: (fp.eq F F ); B: (= F F ); B: (fp.isNegative F )
        B: (= #b01 ((_ fp.to_ubv 2) RTZ F ))""",
    "arrays": """M: ((as const (Array String Int)) 1); N: ((as const (Array Int String)) "a")
        P: ((as const (Array Bool String)) ""); Q: ((as const (Array (_ BitVec 2) Bool)) false)
        W: #b00; W: #b11; W: #b01; W: #b10; M: (store M S I ); N: (store N I S ); P: (store P B S )
        Q: (store Q W B ); I: (select M S ); S: (select N I ); S: (select P B ); B: (select Q W )
        B: (= M M ); B: (= N N ); B: (= P P ); B: (= Q Q )""",
    "datatypes": """J: null; L: (as end (Chain String)); E: red; E: green; J: (text S )
        J: (pair I J ); J: (next J ); L: (link S L ); L: (rest L ); S: (top L ); S: (chars J )
        I: (num J ); E: (ite B E E ); J: (ite B J J ); B: (= J J ); B: (= L L ); B: (distinct E E )
        B: ((_ is text) J ); B: ((_ is link) L )
        S: (match J ((null "") ((text t) (str.++ t S )) ((pair n j) (str.from_int n))))""",
    "functions": """U: (owner ""); U: (owner S ); S: (label U ); I: (rank U S ); U: (ite B U U )
        B: (= U U ); B: (distinct U U U )""",
    "counting": """B: ((_ at-most 1) B B B ); B: ((_ pbeq 3 1 2 2) B B B ); B: ((_ pbge 2 1 2) B B )
        I: (rem I 3); I: (rem I (- 2)); I: (^ I 2)""",
}


class MixtureGrammar:
    def __init__(self, rng: Random, theories: list[str]) -> None:
        self._rng = rng
        self.preamble = "".join(DECLARATIONS.get(theory, "") for theory in theories)
        self.names: dict[str, str] = {}
        self._constants: dict[str, list[str]] = {}
        self._operators: dict[str, list[list[str]]] = {}
        for theory in ["strings", *theories, *theories]:
            for rule in PATTERNS[theory].replace("\n", ";").split(";"):
                sort, pattern = rule.strip().split(": ")
                if any(word in SORTS for word in pattern.split()):
                    self._operators.setdefault(sort, []).append(pattern.split())
                else:
                    self._constants.setdefault(sort, []).append(pattern)

    def sorts(self) -> list[str]:
        return list(self._constants)

    def term(self, sort: str, depth: int, is_ground: bool = False) -> str:
        rng = self._rng
        if depth > 0 and sort in self._operators and (sort == "B" or rng.random() < 0.7):
            words = rng.choice(self._operators[sort])
            parts = [self.term(w, depth - 1, is_ground) if w in SORTS else w for w in words]
            return " ".join(parts).replace(" )", ")")
        if is_ground or rng.random() < 0.3:
            return rng.choice(self._constants[sort])
        name = f"{sort.lower()}{rng.randrange(3 if sort == 'S' else 2)}"
        self.names[name] = sort
        return name

    def script(self, formulas: list[str]) -> str:
        lines = [f"(declare-const {name} {SORTS[sort]})" for name, sort in self.names.items()]
        return self.preamble + "\n".join([*lines, *[f"(assert {text})" for text in formulas], ""])


def generate(rng: Random) -> str:
    grammar = MixtureGrammar(
        rng, rng.sample(sorted(set(PATTERNS) - {"strings"}), rng.randint(1, 3))
    )
    texts = [grammar.term("B", rng.randint(1, 3)) for _ in range(rng.randint(3, 7))]
    if rng.random() < 0.5:
        return grammar.script([rng.choice([text, text, f"(not {text})"]) for text in texts])
    choices = [f"(= {name} {grammar.term(s, 2, True)})" for name, s in grammar.names.items()]
    terms = parse_assertions(grammar.script(texts + choices))
    equations = terms[len(texts) :]
    model = _model_with_functions(rng)
    values = evaluate([equation.args[1] for equation in equations], model, Budget())
    model.values.update(zip([equation.args[0] for equation in equations], values))
    truths = evaluate(terms[: len(texts)], model, Budget())
    fitted = [text if truth else f"(not {text})" for text, truth in zip(texts, truths, strict=True)]
    return "; planted\n" + grammar.script(fitted)


def _model_with_functions(rng: Random) -> Model:
    things = [element(declare_sort("Thing"), number) for number in range(3)]
    words = ["", "a", "b", "ab", "1"]
    model = Model()
    model.functions["label"] = {(thing,): rng.choice(words) for thing in things}
    model.functions["owner"] = {(word,): rng.choice(things) for word in words}
    model.functions["rank"] = {(t, word): rng.randrange(3) for t in things for word in words}
    return model
