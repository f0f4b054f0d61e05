"""The theory of `(Seq T)`, by lengths and reads. docs/sequences.md defines the terms.

To z3 a sequence is an element of an uninterpreted sort with a length, and `seq.nth` is an
uninterpreted function. Lemmas give the operators their meaning, as in the theory of arrays
(Sheng et al., "Reasoning About Vectors Using an SMT Theory of Sequences", 2022).
"""
