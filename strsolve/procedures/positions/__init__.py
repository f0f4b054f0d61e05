"""The general procedure: z3 picks lengths and offsets, and the characters follow from them."""
