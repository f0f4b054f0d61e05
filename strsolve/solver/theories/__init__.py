"""What lies beyond plain strings, and extends the core."""
