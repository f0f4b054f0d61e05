"""Rewrite rules, a file for each group of operators.

A rule takes a term whose arguments are in normal form, and returns an equivalent term, which
need not be, or None. Its docstring reads `lhs ---> rhs`, followed by any side condition.
"""
