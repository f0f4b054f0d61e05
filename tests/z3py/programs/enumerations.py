"""Labels of an enumeration."""

from z3 import *

Colour, (red, green) = EnumSort("Colour", ["red", "green"])
colour = Const("colour", Colour)
label = If(colour == red, StringVal("red"), StringVal("green"))
solve(Length(label) > 3)
