"""Linear integer arithmetic that needs no solver."""
