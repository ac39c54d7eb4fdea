"""The compiled inner loops of the exact solvers."""
