"""The only door to z3, which sees Booleans and integers and never a string."""
