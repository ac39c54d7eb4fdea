"""What a worker's parent does every second: vouch for its pool, and requeue what was lost."""

import math
import os
import signal
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, field

from worker import logs
from worker.problems import problem
from worker.store import Holder, Store, Unavailable

MOST_TRIES = 5

_KILLS_ITS_WORKER = problem(
    500,
    "worker-lost",
    "The job keeps killing its worker",
    f"A worker died each of the {MOST_TRIES} times that one chunk was tried. The usual cause is "
    "a lack of memory: ask for less, or run fewer workers on the machine.",
)


def holder_name(worker: str, task_id: str) -> str:
    """The name under which this process leases a chunk."""
    return f"{worker}/{os.getpid()}/{task_id}"


@dataclass
class Keeper:
    """Leases have no time limit: they last as long as their task runs and its worker beats."""

    store: Store
    worker: str
    edition: str
    processes: int
    lease_seconds: float
    ring: Callable[[], None]
    _in_touch_since: float = math.inf
    _last_beat: float = -math.inf
    _unwanted_since: dict[str, float] = field(default_factory=dict)

    def tick(self, tasks: Collection[str], pids: Collection[int]) -> None:
        """Do the round, given the ids of the pool's unfinished tasks and of its processes."""
        try:
            holders = self.store.beat(self.worker, self.lease_seconds, self.processes, self.edition)
            now = time.monotonic()
            if now - self._last_beat > self.lease_seconds / 2:
                self._in_touch_since = now
            self._last_beat = now
            for holder in holders:
                if self._is_lost(holder, tasks, pids):
                    self._reclaim(holder)
            self._stop_unwanted(holders, pids)
            self.ring()
        except Unavailable as outage:
            if self._last_beat > -math.inf:
                logs.warning("store unavailable", detail=str(outage))
            self._last_beat = -math.inf

    def _is_lost(self, holder: Holder, tasks: Collection[str], pids: Collection[int]) -> bool:
        worker, pid, task_id, *_ = holder.name.split("/")
        if worker == self.worker:
            return task_id not in tasks or int(pid) not in pids
        # After an outage every worker looks dead, so the others first get time to beat.
        settled = self._last_beat - self._in_touch_since >= self.lease_seconds / 2
        return settled and not holder.has_live_worker

    def _reclaim(self, holder: Holder) -> None:
        if job_id := self.store.reclaim(holder.name, MOST_TRIES, _KILLS_ITS_WORKER):
            logs.warning("chunk lost", job_id=job_id, holder=holder.name)

    def _stop_unwanted(self, holders: list[Holder], pids: Collection[int]) -> None:
        """Kill a process that goes on with a job that is over, as one inside LAPACK will."""
        now = time.monotonic()
        mine = [holder for holder in holders if holder.name.startswith(f"{self.worker}/")]
        busy = {_pid(holder.name) for holder in mine if holder.is_wanted}
        self._unwanted_since = {
            holder.name: self._unwanted_since.get(holder.name, now)
            for holder in mine
            if _pid(holder.name) not in busy
        }
        for name, since in self._unwanted_since.items():
            if now - since > self.lease_seconds and _pid(name) in pids:
                logs.warning("stopping a chunk whose job is over", holder=name)
                with suppress(ProcessLookupError):
                    os.kill(_pid(name), signal.SIGKILL)


def _pid(holder: str) -> int:
    return int(holder.split("/")[1])
