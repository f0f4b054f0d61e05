"""The two ways in which a check can fail."""


class NotProved(Exception):
    """A step is wrong or takes too much work, or the steps do not refute the script."""


class UnusableInput(Exception):
    """The script or the certificate cannot be read, or the solver cannot be run."""
