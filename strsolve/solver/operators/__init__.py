"""What each string operator means to the solver: the table, and what its rows name."""
