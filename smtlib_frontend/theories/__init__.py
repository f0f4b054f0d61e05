"""The signatures of the theories that z3 decides."""
