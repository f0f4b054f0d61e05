"""A list of strings."""

from z3 import *

Words = Datatype("Words")
Words.declare("nil")
Words.declare("cons", ("head", StringSort()), ("tail", Words))
Words = Words.create()
words = Const("words", Words)
solver = Solver()
solver.add(Words.is_cons(words), Words.tail(words) == Words.nil, Words.head(words) + "s" == "cats")
print(solver.check(), solver.model()[words])
