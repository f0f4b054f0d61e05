"""The character sort."""

from z3 import *

c = Const("c", CharSort())
solve(CharIsDigit(c), CharVal("9") <= c)
s = String("s")
solve(s == Concat(Unit(c), Unit(c)), CharToInt(c) == 65, Length(s) == 3)
