"""Recursive functions, as automata where they read a character at a time, or else unfolded."""
