"""Regexes that contain variables, of sort `String` or `RegLan`."""
