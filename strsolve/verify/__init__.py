"""What confirms answers: the evaluator of models, and the prover of certificates."""
