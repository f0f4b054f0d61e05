"""To SMT-LIB and back."""

from z3 import *

s = String("s")
first = Solver()
first.add(Concat(s, "c") == "abc")
second = Solver()
second.from_string(first.to_smt2())
print(second.check(), second.model()[s], second, first.sexpr())
solve(parse_smt2_string('(assert (= (str.++ s s) "xx"))', decls={"s": s}))
third = Solver()
third.from_string("""
    (define-fun-rec stars ((n Int)) String (ite (<= n 0) "" (str.++ "*" (stars (- n 1)))))
    (declare-const s String)
    (assert (= s (stars 3)))""")
print(len(third.assertions()), third.check(), third.model()[s])
