"""Celery, which wakes pool processes and keeps them alive.

A message names no job. It says "take a turn", and the store says which chunk that is. So a
repeated message is harmless, and `ring` replaces a lost one.
"""

import os
import ssl
from urllib.parse import parse_qs, urlsplit

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from worker.store import TIMEOUT, Store, Unavailable

QUEUE = "sojourn:turns"
TAKE_TURN = "sojourn.take_turn"


def celery_app(redis_url: str) -> Celery:
    """The Celery application for this Redis. It has no result backend and accepts only JSON."""
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]  # Another project's variables would override all of this.
    app = Celery("sojourn", broker=_broker_url(redis_url), set_as_current=False)
    app.conf.update(
        accept_content=["json"],
        task_serializer="json",
        task_default_queue=QUEUE,
        task_ignore_result=True,
        task_publish_retry=False,
        # With these two, a worker takes a message only when it has a process free.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_enable_prefetch_count_reduction=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_remote_control=False,
        worker_lost_wait=0.5,
        worker_proc_alive_timeout=60,
        broker_channel_error_retry=True,
        broker_connection_retry_on_startup=True,
        broker_transport_options={
            "ack_emulation": False,  # Leases take the place of the visibility timeout.
            "max_retries": 0,
            "socket_timeout": TIMEOUT,
            "socket_connect_timeout": TIMEOUT,
        },
    )
    if redis_url.startswith("rediss:") and "ssl_" not in urlsplit(redis_url).query:
        app.conf.broker_use_ssl = {"ssl_cert_reqs": ssl.CERT_REQUIRED}
    return app


def _broker_url(redis_url: str) -> str:
    parts = urlsplit(redis_url)
    if parts.scheme != "unix":
        return redis_url
    database = parse_qs(parts.query).get("db", ["0"])[0]
    return f"redis+socket://{parts.netloc}{parts.path}?virtual_host={database}"


def ring(app: Celery, store: Store) -> None:
    """Keep a message in the queue while any chunk waits.

    Whoever takes the message rings again, so one is enough to wake every idle process. A failure
    is left for the workers' keepers, which ring every second.
    """
    try:
        if store.needs_ring(QUEUE):
            app.send_task(TAKE_TURN)
    except (Unavailable, OperationalError, RedisError, OSError):
        return
