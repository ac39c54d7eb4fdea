"""A Python client for a Sojourn server, and the `sojourn ask` command."""

from service.client.command import main
from service.client.errors import JobCanceled, ProblemError, SojournError, SojournWarning
from service.client.questions import Client

__all__ = ["Client", "JobCanceled", "ProblemError", "SojournError", "SojournWarning", "main"]
