"""Comparisons between chains of transducers that read one input."""
