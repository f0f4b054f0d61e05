"""The Numerals procedure. docs/procedures/numerals.md defines its terms."""
