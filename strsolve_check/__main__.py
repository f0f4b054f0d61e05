"""`python -m strsolve_check`."""

from strsolve_check.cli import main

main()
