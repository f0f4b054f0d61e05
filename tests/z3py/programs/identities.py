"""Proofs and a counterexample."""

from z3 import *

s, t = Strings("s t")
prove(Length(s + t) == Length(s) + Length(t))
prove(Implies(PrefixOf(s, t), Contains(t, s)))
prove(Implies(Length(s) == 0, s == "a"))
