"""The questions that can be asked and the shapes of their answers, one metric to a module."""
