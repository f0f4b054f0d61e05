"""Straight-line formulas, by propagating automata. docs/procedures/propagation.md has the terms."""
