"""The job store in Redis. It alone says what is done and what is owed; see `store.lua`."""

import json
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from worker.problems import ProblemDocument
from worker.records import FORMAT, Census, Job, Lease, Submission

TIMEOUT = 2.0
"""Seconds of silence after which Redis counts as unavailable."""

_SCRIPT = Path(__file__).with_suffix(".lua").read_text()
_FULL_AT = 0.8  # Of `maxmemory`. The rest is for the jobs already accepted to finish in.
_FULL = "The job store is full. Room returns as jobs expire or are deleted."
_PASSING_REPLIES = ("MISCONF", "BUSY", "MASTERDOWN", "READONLY")


class Unavailable(Exception):
    """Redis is down, frozen or full. The same call may work later."""


class LeaseEnded(Exception):
    """The job is over, or its chunk has gone to another process."""


class TooManyJobs(Exception):
    """The owner has as many unfinished jobs as are allowed."""


class KeyReused(Exception):
    """The idempotency key has already made a job from a different request."""


class Mergeable(NamedTuple):
    """The total of the first `merged` chunks, and the tallies that directly follow, as JSON."""

    merged: int
    total: bytes | None
    tallies: list[bytes]


class Holder(NamedTuple):
    """The holder of a lease, as a worker's parent sees it."""

    name: str
    has_live_worker: bool
    is_wanted: bool  # Its job is still unfinished.


class Store:
    """A connection to the store. Every method may raise `Unavailable`, and none retries."""

    def __init__(self, url: str, timeout: float = TIMEOUT) -> None:
        self._redis = redis.Redis.from_url(
            url, socket_timeout=timeout, socket_connect_timeout=timeout, retry=Retry(NoBackoff(), 0)
        )
        self._script = self._redis.register_script(_SCRIPT)

    def _call(self, command: str, *arguments: str | bytes | float) -> Any:
        with _outages():
            return self._script(args=[command, *arguments])

    # For the API.

    def submit(self, submission: Submission, most_unfinished: int) -> Job:
        """Store and queue a job in one step, or find the one that its idempotency key made."""
        fields: dict[str, str | int] = {
            "format": FORMAT,
            "metric": submission.metric,
            "question": submission.question,
            "request_id": submission.request_id,
            "long": int(submission.is_long_computation),
            "retention": round(submission.retention_seconds * 1000),
            "max_result_bytes": submission.max_result_bytes,
        }
        outcome, *record = self._call(
            "submit",
            secrets.token_hex(16),
            submission.owner,
            submission.idempotency_key,
            submission.fingerprint,
            most_unfinished,
            int(self._has_room()),
            *(part for field in fields.items() for part in field),
        )
        refusals = {b"key_reused": KeyReused(), b"too_many": TooManyJobs()}
        if outcome != b"accepted":
            raise refusals.get(outcome, Unavailable(_FULL))
        return _job(record[0])

    def read(self, job_id: str, owner: str) -> Job | None:
        """The job without its result, or None if this owner has no such job."""
        record = self._call("read", job_id, owner)
        return _job(record) if record else None

    def result(self, job: Job) -> bytes | None:
        """The answer as JSON, or None if there is none or it has just expired."""
        with _outages():
            result = self._redis.hget(f"sojourn:job:{job.id}", "result")
        return result if isinstance(result, bytes) else None

    def cancel(self, job_id: str, owner: str) -> Job | None:
        """Stop a job, unless it is already done."""
        record = self._call("cancel", job_id, owner)
        return _job(record) if record else None

    def delete(self, job_id: str, owner: str) -> bool:
        """Stop and remove a job. False if this owner has no such job."""
        return bool(self._call("delete", job_id, owner))

    def census(self) -> Census:
        processes, unfinished, waiting, running, flat = self._call("census")
        counters = {name.decode(): int(n) for name, n in zip(flat[::2], flat[1::2], strict=True)}
        return Census(processes, unfinished, waiting, running, counters)

    def check_writable(self) -> None:
        """Raise `Unavailable` if a job could not be stored now."""
        if not self._has_room():
            raise Unavailable(_FULL)
        with _outages():
            self._redis.set("sojourn:probe", 1, ex=1)

    def _has_room(self) -> bool:
        with _outages():
            memory: Any = self._redis.info("memory")
        return not memory.get("maxmemory") or memory["used_memory"] < _FULL_AT * memory["maxmemory"]

    def needs_ring(self, queue: str) -> bool:
        """Whether a chunk is waiting while Celery's queue is empty."""
        return bool(self._call("needs_ring", queue))

    # For pool processes. Each call is safe to repeat.

    def claim(self, holder: str, edition: str, *, as_pause: bool = False) -> Lease | None:
        """Lease the chunk whose turn is next; `as_pause`, only of a job that is being starved."""
        reply = self._call("claim", holder, edition, FORMAT, int(as_pause))
        if not reply:
            return None
        job_id, index, carry, request_id, chunks, is_long, max_result_bytes = reply
        return Lease(
            holder=holder,
            job_id=job_id.decode(),
            index=index,
            carry=carry and carry.decode(),
            request_id=request_id.decode(),
            is_first=not chunks,
            is_long_computation=is_long == b"1",
            max_result_bytes=int(max_result_bytes),
        )

    def _under(self, lease: Lease, command: str, *arguments: str | bytes | float) -> Any:
        reply = self._call(command, lease.holder, *arguments)
        if not reply:
            raise LeaseEnded
        return reply

    def question(self, lease: Lease) -> tuple[str, Any]:
        """The name of the job's route, and its request."""
        metric, question = self._under(lease, "question")
        return metric.decode(), json.loads(question)

    def open(self, lease: Lease, chunks: int) -> None:
        """Say how many chunks the job has, which lets other processes join in."""
        self._under(lease, "open", chunks)

    def report(self, lease: Lease, done: float) -> None:
        """Record the share of the chunk that is done."""
        self._under(lease, "report", done)

    def hand_on(self, lease: Lease, carry: str) -> None:
        """End the lease, leaving the state from which any process can continue the chunk."""
        self._under(lease, "hand_on", carry)

    def deposit(self, lease: Lease, tally: str) -> Mergeable:
        """Store the chunk's tally under its index."""
        return Mergeable(*self._under(lease, "deposit", tally))

    def advance(
        self, lease: Lease, merging: Mergeable, total: str, progress: float, partial: str
    ) -> Mergeable:
        """Replace merged tallies with their total, unless another process already has."""
        span = merging.merged, merging.merged + len(merging.tallies)
        return Mergeable(*self._under(lease, "advance", *span, total, progress, partial))

    def succeed(self, lease: Lease, result: bytes) -> None:
        self._under(lease, "succeed", result)

    def fail(self, lease: Lease, problem: ProblemDocument) -> None:
        self._under(lease, "fail", problem.model_dump_json())

    def release(self, lease: Lease) -> None:
        self._call("release", lease.holder)

    # For the parent of a pool.

    def beat(self, worker: str, lifetime: float, processes: int, edition: str) -> list[Holder]:
        """Vouch for a worker for `lifetime` seconds, and list every worker's leases."""
        holders = self._call("beat", worker, round(lifetime * 1000), processes, edition)
        return [Holder(name.decode(), bool(live), bool(wanted)) for name, live, wanted in holders]

    def reclaim(self, holder: str, most_tries: int, problem: ProblemDocument) -> str | None:
        """Requeue a dead holder's chunk, or after `most_tries` fail its job. Gives the job's id."""
        job_id = self._call("reclaim", holder, most_tries, problem.model_dump_json())
        return job_id.decode() if job_id else None

    def retire(self, worker: str) -> int:
        """Remove a worker and requeue its chunks. Gives their number."""
        return int(self._call("retire", worker))


def _job(stored: bytes) -> Job:
    record = json.loads(stored)
    if int(record["format"]) > FORMAT:
        raise Unavailable("A newer release stored this job, and this one cannot open it.")
    return Job.from_record(record)


@contextmanager
def _outages() -> Iterator[None]:
    """Restate Redis's passing faults, in words that do not give away its address."""
    try:
        yield
    except redis.AuthenticationError as error:
        raise Unavailable("The job store refused this server's password.") from error
    except (redis.ConnectionError, redis.TimeoutError, OSError) as error:
        raise Unavailable("The job store is not answering.") from error
    except redis.ResponseError as error:
        if isinstance(error, redis.OutOfMemoryError) or "maxmemory" in str(error):
            raise Unavailable(_FULL) from error
        if isinstance(error, redis.ReadOnlyError) or str(error).startswith(_PASSING_REPLIES):
            raise Unavailable("The job store is not taking writes.") from error
        raise
