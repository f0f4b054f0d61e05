"""An axiom with a trigger."""

from z3 import *

encode = Function("encode", StringSort(), StringSort())
decode = Function("decode", StringSort(), StringSort())
s, a, b = Strings("s a b")
solver = Solver()
solver.add(ForAll(s, decode(encode(s)) == s, patterns=[encode(s)]))
solver.add(encode(a) == encode(b), a != b)
print(solver.check())
