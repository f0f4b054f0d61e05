"""An SMT-LIB string solver built on symbolic automata."""
