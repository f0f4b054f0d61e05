"""DPLL(T): z3 searches the Boolean structure and other theories, and we decide the strings."""
