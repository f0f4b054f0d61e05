import os

os.environ["STRSOLVE_STRICT"] = "1"
