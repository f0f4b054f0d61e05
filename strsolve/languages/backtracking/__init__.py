"""Backtracking regexes as unambiguous transducers. docs/backtracking.md explains the method."""
