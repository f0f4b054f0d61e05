"""Sets of characters as sorted intervals, and their minterms."""
