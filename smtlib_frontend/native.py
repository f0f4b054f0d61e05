"""What compiled modules need from one that is never compiled."""


def let_others_run() -> None:
    """Signal handlers and other threads run only while bytecode does, as it does here."""
