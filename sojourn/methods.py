"""What a method must offer to be listed in the catalogue."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sojourn.metrics.base import Answer, Question

DIRECT_SECONDS = 0.05
"""Work estimated to take longer than this becomes a job."""

Progress = Callable[[float], None]
"""Told the share of the work that is done, from 0 to 1. It may raise to stop the work."""


def ignore_progress(done: float) -> None:
    """The `Progress` of a caller that has no use for it."""


def stage(progress: Progress, start: float, stop: float) -> Progress:
    """The progress of one stage of the work, which spans `start` to `stop` of the whole."""
    return lambda done: progress(start + (stop - start) * done)


@dataclass(frozen=True)
class Cost:
    """An estimate from the request alone, so it is the same on every machine and every day."""

    seconds: float  # On one core of the machine in docs/performance.md.
    memory: float = 0.0  # Peak bytes in one process.
    result_size: float = 2e3  # Bytes of JSON.
    samples: bool = False  # Part of the work is simulation, which only a worker can run.
    shared_as: str | None = None  # Questions of one name need the work done only once.

    @property
    def is_direct(self) -> bool:
        return self.seconds <= DIRECT_SECONDS and not self.samples


@dataclass(frozen=True)
class Method:
    """One way to answer one metric. Its functions take that metric's question.

    `cost` also vets the question: it raises a `Refusal` if this method cannot answer it, and
    `auto` then moves on. `answer` is None for methods that sample, which only a worker can run.
    """

    name: str
    cost: Callable[[Any], Cost]
    answer: Callable[[Any, Progress], Answer] | None = None
    settle: Callable[[Any], Question] | None = None  # Fills in what only this method can.
