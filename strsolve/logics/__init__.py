"""Logics on words: MSO, quantified string positions, LTLf, and LTL with regexes."""
