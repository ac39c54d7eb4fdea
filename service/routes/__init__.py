"""The routes, one topic to a module."""
