"""`python -m strsolve.evaluation` is `strsolve-bench`."""

import sys

from strsolve.evaluation.cli import main

sys.exit(main())
