"""What the routes of one running API share."""

import asyncio
import time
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

_BRIEF_SECONDS = 1e-3
_REST = 20  # Times as long as the work that proved not to be brief.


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
    loop_rests_until: float = 0.0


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


async def briefly(request: Request, work: Callable[[], Outcome]) -> Outcome:
    """Do `work` that is usually over in less time than handing it to a thread would take.

    When some is not, such work goes to threads for a while. So it can block the event loop for
    only a twentieth of the time.
    """
    context = context_of(request)
    if not context.is_warm or time.monotonic() < context.loop_rests_until:
        return await off_loop(request, work, slow=False)
    started = time.thread_time()
    try:
        return work()
    finally:
        if (took := time.thread_time() - started) > _BRIEF_SECONDS:
            context.loop_rests_until = time.monotonic() + _REST * min(took, 0.05)
