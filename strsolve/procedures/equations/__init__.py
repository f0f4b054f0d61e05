"""Word equations under lengths and regexes, by Nielsen transformation."""
