"""Symbolic automata and transducers."""
