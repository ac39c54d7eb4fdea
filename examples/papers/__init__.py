"""A main result of each of the five papers, redrawn through the HTTP API.

Each module has `fetch(sojourn)`, which asks the server, and `draw(results)`, which plots.
"""
