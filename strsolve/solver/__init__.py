"""The plan of a check, and all that it can choose from."""
