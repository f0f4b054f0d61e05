"""Local search for a model, with any operator and without z3. It never says `unsat`."""
