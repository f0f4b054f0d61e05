"""Characters and lengths on their way through bit-vectors and z3's sort `Unicode`.

`lowering` leaves integers wherever it can. For the rest, `extension` gives z3 the bits of each
number, and `spelling` tells it what the string literals say about the codes.
"""
