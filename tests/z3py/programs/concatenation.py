"""Which string completes a known word?"""

from z3 import *

prefix = String("prefix")
solve(Concat(prefix, StringVal("lib")) == "smtlib")
solve(Concat(prefix, "a") == Concat("b", prefix), Length(prefix) == 0)
