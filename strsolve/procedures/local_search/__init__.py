"""A search for a model, for any operator and without z3. It never says `unsat`."""
