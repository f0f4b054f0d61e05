"""Quantifiers: removed where that is possible, and otherwise instantiated."""
