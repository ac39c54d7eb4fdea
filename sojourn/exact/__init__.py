"""Solutions of the Markov chain itself, to the precision of floating point."""
