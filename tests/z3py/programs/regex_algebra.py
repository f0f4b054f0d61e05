"""Inclusion and difference of languages."""

from z3 import *

word = String("word")
anything = Full(ReSort(StringSort()))
ab = Union(Re("a"), Re("b"))
prove(Implies(InRe(word, Loop(Re("ab"), 1, 2)), InRe(word, Star(ab))))
solve(InRe(word, Diff(Option(ab), Union(Re("a"), Re("")))))
solve(InRe(word, Intersect(Plus(Re("a")), Complement(Concat(Re("a"), anything)))))
solve(InRe(word, Empty(ReSort(StringSort()))))
solve(InRe(word, Concat(AllChar(ReSort(StringSort())), Re("z"))), PrefixOf("z", word))
