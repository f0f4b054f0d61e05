"""Simplification that needs no search: rewriting terms and eliminating variables."""
