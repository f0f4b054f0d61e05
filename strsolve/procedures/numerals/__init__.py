"""`str.to_int` and `str.from_int`: arithmetic picks the lengths, a search fills in the digits."""
