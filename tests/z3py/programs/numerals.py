"""Numbers in strings."""

from z3 import *

text, number = String("text"), Int("number")
solver = Solver()
solver.add(Length(text) == 4, StrToInt(text) == number, number * 3 == 126)
print(solver.check(), solver.model()[text], solver.model()[number].as_long())
solve(IntToStr(number) == "17")
solve(StrFromCode(number) == "a", StrToCode(StringVal("a")) == number)
