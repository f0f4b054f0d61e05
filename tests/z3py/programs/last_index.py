"""The extension of a file name."""

from z3 import *

name, extension = Strings("name extension")
dot = LastIndexOf(name, ".")
solver = Solver()
solver.add(name == "archive.tar.gz", extension == SubString(name, dot + 1, Length(name)))
print(solver.check(), solver.model()[extension])
