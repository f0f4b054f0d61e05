"""The only door to z3, which never sees a string, a sequence or a regex as such."""
