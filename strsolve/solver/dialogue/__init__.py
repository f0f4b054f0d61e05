"""Many checks of a changing stack of assertions, each at the cost of what has changed."""
