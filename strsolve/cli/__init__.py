"""The `strsolve` command."""
