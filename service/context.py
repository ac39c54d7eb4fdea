"""What the routes of one running API share."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import TypeVar

from starlette.requests import Request

from service.access import Caller
from service.jobs import Jobs
from service.settings import Settings
from service.telemetry import Telemetry

Outcome = TypeVar("Outcome")


@dataclass
class Context:
    """One API process."""

    settings: Settings
    jobs: Jobs
    telemetry: Telemetry = field(default_factory=Telemetry)
    is_warm: bool = False  # The solvers are compiled and loaded.
    # Two lanes, so that a queue of big bodies never stands in the way of a small question.
    quick_lane: ThreadPoolExecutor = field(default_factory=lambda: ThreadPoolExecutor(8, "quick"))
    slow_lane: ThreadPoolExecutor = field(default_factory=lambda: ThreadPoolExecutor(2, "slow"))


def context_of(request: Request) -> Context:
    context: Context = request.scope["context"]
    return context


def caller_of(request: Request) -> Caller:
    """Who sent a request to `/v1`."""
    caller: Caller = request.scope["caller"]
    return caller


async def off_loop(request: Request, work: Callable[[], Outcome], *, slow: bool = True) -> Outcome:
    """Do `work` on a thread, while other requests go on."""
    context = context_of(request)
    lane = context.slow_lane if slow else context.quick_lane
    return await asyncio.get_running_loop().run_in_executor(lane, work)
