"""The grammar. A dialogue draws some features, and a few sorts.

A rule is a sort and a term of it. In the term, `(? S)` is a random term of sort `S`, and
`(? S ($x R))` is one that may use the variable `$x` of sort `R`; with `-` for `R` it may not.
`(literal S)` is a value. `T` and `I` range over the dialogue's sorts, and a rule is used only
where the dialogue has all the sorts that it names. A new operator needs a line in `operators.py`.
"""

from __future__ import annotations

from fuzzing.crossed.syntax import read_all

ALWAYS = """
Bool (not (? Bool))   Bool (and (? Bool) (? Bool))   Bool (or (? Bool) (? Bool))
Bool (=> (? Bool) (? Bool))   Bool (xor (? Bool) (? Bool))
Bool (= (? T) (? T))   Bool (= (? T) (literal T))   Bool (distinct (? T) (? T))
Bool (distinct (? T) (? T) (? T))   T (ite (? Bool) (? T) (? T))
Bool (< (? Int) (? Int))   Bool (<= (? Int) (? Int))
Int (+ (? Int) (? Int))   Int (- (? Int) (? Int))   Int (* (literal Int) (? Int))
Int (str.len (? String))   String (str.++ (? String) (? String))

Real (+ (? Real) (? Real))   Real (- (? Real) (? Real))   Real (* (literal Real) (? Real))
Real (to_real (? Int))   Int (to_int (? Real))   Bool (< (? Real) (? Real))
Bool (>= (? Real) (? Real))   Bool (is_int (? Real))

Unicode (seq.nth (? String) (? Int))   String (seq.unit (? Unicode))   Int (char.to_int (? Unicode))
Bool (char.<= (? Unicode) (? Unicode))   Bool (char.is_digit (? Unicode))

Bits (bvadd (? Bits) (? Bits))   Bits (bvmul (? Bits) (? Bits))   Bits (bvnot (? Bits))
Bits (bvand (? Bits) (? Bits))   Bits (bvxor (? Bits) (? Bits))   Bits (bvsub (? Bits) (? Bits))
Bits (bvshl (? Bits) (? Bits))   Bits (bvashr (? Bits) (? Bits))   Bits (bvurem (? Bits) (? Bits))
Bits (bvudiv (? Bits) (literal Bits))   Bool (bvult (? Bits) (? Bits))
Bool (bvsle (? Bits) (? Bits))   Int (bv2nat (? Bits))   Int (sbv_to_int (? Bits))
Bits ((_ int2bv Width) (? Int))   Bits ((_ int2bv Width) (str.to_code (? String)))
Bits ((_ extract Width 1) (concat (? Bits) (? Bits)))   Int (bv2nat ((_ sign_extend 2) (? Bits)))

(Seq T) (seq.unit (? T))   (Seq T) (seq.++ (? (Seq T)) (? (Seq T)))   Int (seq.len (? (Seq T)))
T (seq.nth (? (Seq T)) (? Int))   T (seq.nth (? (Seq T)) 0)

T (select (? (Array I T)) (? I))   (Array I T) (store (? (Array I T)) (? I) (? T))
(Array I T) ((as const (Array I T)) (? T))
"""

FEATURES = {
    "arithmetic": """
Int (div (? Int) (literal Int))   Int (mod (? Int) (literal Int))   Int (abs (? Int))
Real (/ (? Real) (literal Real))
""",
    "products": "Int (* (? Int) (? Int))   Int (mod (? Int) (? Int))",
    "positions": """
String (str.at (? String) (? Int))   String (str.substr (? String) (? Int) (? Int))
Int (str.indexof (? String) (? String) (? Int))   Bool (str.contains (? String) (? String))
Bool (str.prefixof (? String) (? String))   Bool (str.suffixof (? String) (? String))
String (str.update (? String) (? Int) (? String))
""",
    "conversions": """
Int (str.to_code (? String))   String (str.from_code (? Int))   Int (str.to_int (? String))
String (str.from_int (? Int))   Bool (str.is_digit (? String))   Bool (str.< (? String) (? String))
""",
    "replacements": """
String (str.replace (? String) (? String) (? String))   String (str.rev (? String))
String (str.replace_all (? String) (literal String) (literal String))
String (str.to_upper (? String))
""",
    "regexes": """
Bool (str.in_re (? String) (? RegLan))   Bool (str.in_re (? String) (re.* (? RegLan)))
String (str.replace_re (? String) (literal RegLan) (? String))
String (str.replace_re_all (? String) (literal RegLan) (literal String))
RegLan (re.++ (? RegLan) (? RegLan))   RegLan (re.union (? RegLan) (? RegLan))
RegLan (re.inter (? RegLan) (? RegLan))   RegLan (re.comp (? RegLan))   RegLan (re.+ (? RegLan))
RegLan ((_ re.loop 1 2) (? RegLan))   RegLan (str.to_re (? String))
RegLan (ite (? Bool) (? RegLan) (? RegLan))
""",
    "sequences": """
(Seq T) (seq.extract (? (Seq T)) (? Int) (? Int))   (Seq T) (seq.at (? (Seq T)) (? Int))
(Seq T) (seq.rev (? (Seq T)))   (Seq T) (seq.update (? (Seq T)) (? Int) (? (Seq T)))
(Seq T) (seq.replace (? (Seq T)) (? (Seq T)) (? (Seq T)))
(Seq T) (seq.replace_all (? (Seq T)) (? (Seq T)) (? (Seq T)))
Bool (seq.contains (? (Seq T)) (? (Seq T)))   Bool (seq.prefixof (? (Seq T)) (? (Seq T)))
Bool (seq.suffixof (? (Seq T)) (? (Seq T)))   Int (seq.indexof (? (Seq T)) (? (Seq T)) (? Int))
Int (seq.last_indexof (? (Seq T)) (? (Seq T)))
""",
    "lambdas": """
(Seq T) (seq.map (lambda (($x I)) (? T ($x I))) (? (Seq I)))
(Seq T) (seq.mapi (lambda (($x Int) ($y I)) (? T ($x Int) ($y I))) (? Int) (? (Seq I)))
T (seq.foldl (lambda (($x T) ($y I)) (? T ($x T) ($y I))) (? T) (? (Seq I)))
T (seq.foldli (lambda (($z Int) ($x T) ($y I)) (? T ($z Int) ($x T) ($y I)))
              (? Int) (? T) (? (Seq I)))
""",
    "let": """
T (let (($x (? I))) (? T ($x I)))   T (let (($x (? I)) ($y (? T))) (? T ($x I) ($y T)))
""",
    "quantifiers": """
Bool (forall (($x T)) (? Bool ($x T)))   Bool (exists (($x T)) (? Bool ($x T)))
Bool (forall (($x T)) (or (= $x (? T ($x -))) (? Bool ($x T))))
Bool (forall (($x T) ($y I)) (? Bool ($x T) ($y I)))
Bool (forall (($x T)) (exists (($y I)) (? Bool ($x T) ($y I))))
Bool (exists (($x T)) (and (= $x (? T ($x T))) (? Bool ($x T))))
""",
    "bounded-quantifiers": """
Bool (forall (($x Int)) (=> (and (<= 0 $x) (< $x (? Int ($x -)))) (? Bool ($x Int))))
Bool (exists (($x Int)) (and (and (<= 0 $x) (< $x (? Int ($x -)))) (? Bool ($x Int))))
Bool (let (($y (? String))) (forall (($x Int)) (=> (and (<= 0 $x) (< $x (str.len $y)))
       (let (($z (str.at $y $x))) (? Bool ($y String) ($x Int) ($z String))))))
Bool (let (($y (? (Seq T)))) (forall (($x Int)) (=> (and (<= 0 $x) (< $x (seq.len $y)))
       (let (($z (seq.nth $y $x))) (? Bool ($y (Seq T)) ($x Int) ($z T))))))
""",
}

# The further ones add commands, and no rules.
NAMES = (*FEATURES, "functions", "macros", "recursion", "axioms", "objectives", "odd-names")

LITERALS = {
    "Int": read_all("0 0 1 1 2 2 3 (- 1) (- 2) 5 97"),
    "Real": read_all("0.0 1.0 0.5 (- 1.5) 2.0 (/ 1.0 3.0)"),
    "String": read_all('"" "" "a" "a" "b" "ab" "ba" "aa" "0" "12" "aB0" "\\u{e9}"'),
    "Unicode": read_all("(_ Char 97) (_ Char 98) (_ Char 48)"),
    "RegLan": read_all("""(str.to_re "a") (str.to_re "ab") (re.range "a" "b") (re.range "0" "9")
        re.allchar re.all re.none (re.* (str.to_re "a")) (re.++ re.all (str.to_re "b"))"""),
}

# Each name is also an operator that no rule uses, or looks like one of the solver's own.
ODD_NAMES = ("rem", "head", "str.to_lower", "bvnand", "x!0", "x!1", "k!0", "set.member")

# `T` and `I` are sorts that were drawn before.
SORTS = read_all("""Real Bits Bits RoundingMode Unicode U U (Seq T) (Seq T) (Seq T) (Seq Int)
    (Array I T) (Array I T) (Array I Bool) Colour Option Option Pair Chain Chain Tree Entry""")

DATATYPES = dict(
    read_all("""
(Colour ((red) (green) (blue)))
(Option ((none) (some (content T))))
(Pair ((pair (left T) (right I))))
(Chain ((end) (link (first T) (rest Chain))))
(Tree ((leaf (label T)) (node (children (Seq Tree)))))
(Entry ((file (is-dir Bool)) (dir (title T))))
""")
)

# The sort of `w`, when a recursion on it ends, the next `w`, and what is read on the way, by sort.
DESCENTS = read_all("""
(String (= w "") (str.substr w 1 (- (str.len w) 1)) String (str.at w 0))
(String (= (str.len w) 0) (str.substr w 1 (str.len w)) Int (str.to_code (str.at w 0)))
(String (= w "") (str.substr w 0 (- (str.len w) 1)) String (str.at w (- (str.len w) 1)))
(String (= w "") (str.substr w 1 (str.len w)) Unicode (seq.nth w 0))
(Int (<= w 0) (- w 1) Int w)
((Seq T) (= (seq.len w) 0) (seq.extract w 1 (- (seq.len w) 1)) T (seq.nth w 0))
(Chain ((_ is end) w) (rest w) Chain w)
""")

# The usual ways to use a recursive call, by the sort of the result.
RECURSIVE_STEPS = """
T call   T (ite (? Bool) call call)   T (ite (? Bool) (? T) call)   T (? T)
Int (+ (? Int) call)   Int (+ (ite (? Bool) 1 0) call)   Int (+ (? Int) (- call call))
Int (+ call (- call call))   Int (- (* 2 call) call)
String (str.++ (? String) call)   String (str.++ call (? String))
Bool (and (? Bool) call)   Bool (or (? Bool) call)   (Seq T) (seq.++ (seq.unit (? T)) call)
"""
