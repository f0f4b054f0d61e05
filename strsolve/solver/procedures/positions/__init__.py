"""The Positions procedure. docs/procedures/positions.md defines its terms."""
