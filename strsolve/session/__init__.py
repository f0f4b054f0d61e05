"""The assertion stack that every way in shares, and SMT-LIB's commands on it."""
