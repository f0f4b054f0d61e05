"""SMT-LIB text to commands and sorted, hash-consed terms, and back."""
