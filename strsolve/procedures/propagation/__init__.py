"""Straight-line formulas, by pushing automata through concatenations and transducers."""
