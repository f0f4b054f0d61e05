import os
import sys
from pathlib import Path

os.environ["STRSOLVE_STRICT"] = "1"
# For `scripts`. It goes last, so that an installed build is tested before the checkout.
sys.path.append(str(Path(__file__).resolve().parent.parent))
