"""Backslashes and characters beyond ASCII survive the round trip."""

from z3 import *

s = String("s")
for text in ["tab\there", "é€😀", 'quote"', "\\", "\\u{5c}u{41}", "\0"]:
    solver = Solver()
    solver.add(s + "!" == Concat(StringVal(text), StringVal("!")))
    print(solver.check(), solver.model()[s].sexpr(), solver.model().eval(Length(s)))
