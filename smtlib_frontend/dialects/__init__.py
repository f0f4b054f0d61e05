"""The regexes of programming languages, whose matches are found by backtracking in a set order."""
