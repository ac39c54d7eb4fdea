"""The science: models, the questions asked of them, and the methods that answer."""
