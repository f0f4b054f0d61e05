"""A fuzzer that crosses all features in dialogues. It imports nothing of the solver's."""
