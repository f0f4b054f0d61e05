"""The Numerals procedure. docs/numerals.md defines its terms."""
