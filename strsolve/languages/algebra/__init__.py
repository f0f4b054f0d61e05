"""Effective Boolean algebras: the alphabets that regexes and automata range over."""
