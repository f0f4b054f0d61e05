"""Characters and lengths that pass through bit-vectors or z3's sort of characters."""

from random import Random

import pytest

from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.terms import variable
from smtlib_frontend.values import bit_vector
from smtlib_frontend.walk import postorder
from strsolve.base.budget import Budget
from strsolve.base.model import Model, Sat, Unsat
from strsolve.solver.engine import Engine
from strsolve.solver.theories.codes.lowering import lowered
from strsolve.verify.evaluator.evaluate import evaluate

PRELUDE = """
(declare-const s String) (declare-const t String) (declare-const i Int) (declare-const c Unicode)
(define-fun byte ((w String) (k Int)) (_ BitVec 8) ((_ int2bv 8) (str.to_code (str.at w k))))
(define-fun word ((w String) (k Int)) (_ BitVec 32) ((_ int2bv 32) (str.to_code (str.at w k))))
(define-fun text ((b (_ BitVec 8))) String (str.from_code (bv2nat b)))
(define-fun lower () RegLan (re.range "a" "z"))
(define-fun letter () RegLan (re.range "A" "z"))
(define-fun digit () RegLan (re.range "0" "9"))
(define-fun hex () RegLan (re.union digit (re.range "a" "f")))
(define-fun shift ((r (_ BitVec 8))) (_ BitVec 8)
  (bvxor (bvshl r #x01) (ite (bvuge r #x80) #x07 #x00)))
(define-fun crc ((r (_ BitVec 8))) (_ BitVec 8)
  (shift (shift (shift (shift (shift (shift (shift (shift r)))))))))
"""


def fold(step, start, count, name="s"):
    for index in range(count):
        start = step.format(h=start, w=name, k=index)
    return start


def made_of(letters, count, name="s"):
    return f"(str.in_re {name} ((_ re.^ {count}) {letters}))"


def polynomial(word):
    return sum(ord(char) * 31**k for k, char in enumerate(word[::-1])) % 2**32


JAVA = "(bvadd (bvmul {h} #x0000001f) (word {w} {k}))"
FNV = "(bvmul (bvxor {h} (word {w} {k})) #x01000193)"
XOR = "(bvxor {h} (byte {w} {k}))"
CRC = "(crc (bvxor {h} (byte {w} {k})))"
CIPHER = " ".join(f"(text (bvxor (byte s {k}) #x{0x50 + k % 3:x}))" for k in range(12))

SATISFIABLE = {
    "polynomial hash": f"{made_of('lower', 8)} "
    f"(= {fold(JAVA, '#x00000000', 8)} (_ bv{polynomial('password')} 32))",
    "collision": f"{made_of('letter', 2)} {made_of('lower', 2, 't')} (distinct s t) "
    f"(= {fold(JAVA, '#x00000000', 2)} {fold(JAVA, '#x00000000', 2, 't')})",
    "fnv": f"{made_of('lower', 3)} (= {fold(FNV, '#x811c9dc5', 3)} #x1a47e90b)",
    "xor of many": f"{made_of('hex', 12)} (= {fold(XOR, '#x00', 12)} #x5b)",
    "xor collision": f"{made_of('lower', 4)} {made_of('lower', 4, 't')} (str.< s t) "
    f"(= {fold(XOR, '#x00', 4)} {fold(XOR, '#x00', 4, 't')})",
    "crc": f'{made_of("(re.union lower digit)", 6)} (str.contains s "7x") '
    f"(not (str.in_re s (re.++ lower re.all))) (= {fold(CRC, '#x00', 6)} #xa5)",
    "linear and bitwise": "(= (bvor (byte t 0) (bvmul (byte t 2) #x61)) (byte s 0)) "
    "(bvult (byte s 0) #x01)",
    "cipher": f"{made_of('lower', 12)} (str.in_re (str.++ {CIPHER}) (re.* digit))",
    "symbolic index": "(str.in_re s (re.+ hex)) (< 2 i (str.len s)) "
    "(= (bvxor (byte s i) #x20) #x45)",
    "length": '(str.in_re s (re.* (str.to_re "abc"))) (= ((_ int2bv 8) (str.len s)) #x01)',
    "bits of a length": '(str.in_re s (re.* (str.to_re "abc"))) '
    "(= (bvxor ((_ int2bv 8) (str.len s)) #x0f) #x2e)",
    "character": "(str.in_re s (re.+ hex)) (= c (seq.nth s 2)) (not (char.is_digit c)) "
    "(distinct c (seq.nth s 0) (seq.nth s 1))",
    "out of range": '(= s "") (distinct (seq.nth s 0) (seq.nth s 1) '
    "(char.from_bv (_ bv200000 18)))",
}

UNSATISFIABLE = {
    "no collision": f"{made_of('lower', 3)} {made_of('lower', 3, 't')} (distinct s t) "
    f"(= {fold(JAVA, '#x00000000', 3)} {fold(JAVA, '#x00000000', 3, 't')})",
    "xor of many": f"{made_of('lower', 16)} (bvuge {fold(XOR, '#x00', 16)} #x20)",
    "case bit": "(str.in_re s (re.+ lower)) (<= 0 i) (< i (str.len s)) "
    "(= (bvand (byte s i) #x20) #x00)",
    "upper case": "(str.in_re s (re.+ lower)) "
    "(distinct (str.at (str.to_upper s) 0) (text (bvand (byte s 0) #xdf)))",
    "one character changes a crc": f"{made_of('lower', 3)} {made_of('lower', 3, 't')} "
    f"(distinct s t) (= (str.substr s 0 2) (str.substr t 0 2)) "
    f"(= {fold(CRC, '#x00', 3)} {fold(CRC, '#x00', 3, 't')})",
    "odd length": '(str.in_re s (re.* (str.to_re "ab"))) '
    "(= ((_ extract 0 0) ((_ int2bv 16) (str.len s))) #b1)",
    "bits of a length": '(str.in_re s (re.* (str.to_re "abcd"))) '
    "(= (bvand ((_ int2bv 32) (str.len s)) #x00000002) #x00000002)",
    "character": "(str.in_re s (re.+ lower)) (<= 0 i) (< i (str.len s)) "
    "(char.is_digit (seq.nth s i))",
    "character variable": "(str.in_re s (re.* lower)) (str.contains s (seq.unit c)) "
    "(char.<= c (_ Char 90))",
    "out of range": "(= s t) (distinct (seq.nth s (- 1)) (seq.nth t (- 1)))",
}


def check(formulas):
    [formula] = parse_assertions(f"{PRELUDE} (assert (and {formulas}))")
    return Engine().check([formula], 60)


@pytest.mark.parametrize("name", SATISFIABLE)
def test_a_model_is_found(name):
    assert isinstance(check(SATISFIABLE[name]), Sat)


@pytest.mark.parametrize("name", UNSATISFIABLE)
def test_there_is_no_model(name):
    assert isinstance(check(UNSATISFIABLE[name]), Unsat)


# V is a byte and K a constant one.
LINEAR = [
    *["(bvadd V V)", "(bvsub V V)", "(bvneg V)", "(bvnot V)", "(bvmul K V)", "(bvshl V K)"],
    *[
        "(bvlshr V K)",
        "(bvudiv V K)",
        "(bvurem V K)",
        "(bvand V K)",
        "(bvor K V)",
        "(bvxor V K)",
        "(ite (bvslt V V) V V)",
    ],
    *["((_ extract 10 3) (concat V V))", "((_ extract 11 4) ((_ sign_extend 4) V))"],
    *["((_ extract 8 1) ((_ zero_extend 1) V))", "((_ int2bv 8) (* 3 (bv2nat V)))"],
]


def linear_byte(rng, depth):
    if depth == 0:
        return rng.choice(["((_ int2bv 8) i)", "((_ int2bv 8) (- 5 i))", "v", "#x93"])
    constant = f"(_ bv{rng.choice([0, 1, 2, 3, 7, 9, 15, 200, 255])} 8)"
    first, *rest = rng.choice(LINEAR).replace("K", constant).split("V")
    return first + "".join(linear_byte(rng, depth - 1) + piece for piece in rest)


def test_lowering_keeps_the_value():
    rng = Random(0)
    integers_only = 0
    for _ in range(300):
        name = rng.choice(["=", "distinct", "bvult", "bvuge", "bvsle", "bvsgt"])
        left, right = linear_byte(rng, rng.randint(1, 3)), linear_byte(rng, 1)
        script = (
            f"(declare-const i Int)(declare-const v (_ BitVec 8))(assert ({name} {left} {right}))"
        )
        [formula] = parse_assertions(script)
        [image] = lowered([formula])
        integers_only += not any("int2bv" in term.text for term in postorder([image]))
        for _ in range(4):
            model = Model({variable("i", "Int"): rng.randint(-300, 600)})
            model.values[variable("v", "(_ BitVec 8)")] = bit_vector(rng.randrange(256), 8)
            expected, found = evaluate([formula, image], model, Budget())
            assert found == expected, script
    assert integers_only > 200


def test_a_length_in_bits_stays_short():
    rotated = "((_ rotate_left 3) ((_ int2bv 32) (str.len s)))"
    answer = check(f"(bvugt (bvxor {rotated} (word s 0)) #x00000100) (= (byte s 0) #x61)")
    assert len(answer.model.values[variable("s", "String")]) <= 300
