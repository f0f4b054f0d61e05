"""The Equations procedure. docs/procedures/equations.md defines its terms."""
