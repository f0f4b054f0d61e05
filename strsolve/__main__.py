"""`python -m strsolve`."""

from strsolve.cli.main import main

main()
