"""Sequences of integers."""

from z3 import *

numbers = Const("numbers", SeqSort(IntSort()))
solver = Solver()
solver.add(Length(numbers) == 2, numbers[0] == 4, numbers[1] == numbers[0] + 1)
print(solver.check(), solver.model()[numbers])
prove(Length(Concat(numbers, Unit(IntVal(1)))) > Length(Empty(numbers.sort())))
