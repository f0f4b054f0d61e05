"""A price by the character."""

from z3 import *

text, price = String("text"), Real("price")
solver = Solver()
solver.add(price == ToReal(Length(text)) / 4 + Q(1, 3), text == "hello")
print(solver.check(), solver.model()[price], solver.model()[price].as_decimal(3))
