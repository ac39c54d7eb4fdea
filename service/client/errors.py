"""What the client raises, and what it warns with."""

from typing import Any


class SojournError(Exception):
    """No answer came. Raised as it is when the server cannot be reached or understood."""


class ProblemError(SojournError):
    """The server refused a request, or its job failed. `problem` is the whole document."""

    def __init__(self, problem: dict[str, Any]) -> None:
        super().__init__(problem)
        self.problem = problem
        self.code: str = problem["type"].rpartition(":")[2]
        self.status: int = problem["status"]
        self.errors: list[dict[str, Any]] = problem.get("errors", [])

    def __str__(self) -> str:
        return f"{self.problem['title']}: {self.problem['detail']}"


class JobCanceled(SojournError):
    """The job was canceled. `job["partial"]` is its last estimate, if it had one."""

    def __init__(self, job: dict[str, Any]) -> None:
        super().__init__(job)
        self.job = job

    def __str__(self) -> str:
        return f"Job {self.job['id']} was canceled."


class SojournWarning(UserWarning):
    """One of an answer's `warnings`: a reason to trust it less."""
