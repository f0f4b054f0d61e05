"""Comparisons between chains of transducers. docs/procedures/chains.md has the terms."""
