"""Decision procedures, each behind the interface of `interface.py`."""
