"""A byte of a key, from its character."""

from z3 import *

key, byte = String("key"), BitVec("byte", 8)
solver = Solver()
solver.add(key == "k", byte == Int2BV(StrToCode(key), 8) ^ 0x20, Extract(3, 0, byte) == 11)
print(solver.check(), solver.model()[byte], solver.model().eval(BV2Int(byte) + Length(key)))
