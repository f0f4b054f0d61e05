"""The Python API. Import its names from `strsolve` itself."""
