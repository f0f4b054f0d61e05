"""Regular languages and transductions, over any Boolean algebra."""
