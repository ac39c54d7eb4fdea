"""The HTTP service, its web page, its client and the `sojourn` command."""
