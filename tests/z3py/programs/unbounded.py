"""Objectives that have no optimum, and one over bit-vectors."""

from z3 import *

s, price, byte = String("s"), Real("price"), BitVec("byte", 8)
for aim in (Int("n"), price, byte):
    optimiser = Optimize()
    optimiser.add(s == "abc", price < ToReal(Length(s)), ULT(byte, Int2BV(Length(s), 8)))
    highest = optimiser.maximize(aim)
    print(optimiser.check(), highest.value())
