import os
import signal
import sys
from pathlib import Path

os.environ["STRSOLVE_STRICT"] = "1"
# For `scripts`. It goes last, so that an installed build is tested before the checkout.
sys.path.append(str(Path(__file__).resolve().parent.parent))

# A background job inherits an ignored SIGINT, and would hand that on to the solvers it interrupts.
signal.signal(signal.SIGINT, signal.default_int_handler)
