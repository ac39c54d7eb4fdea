"""Real Sojourn processes for tests and benchmarks: on loopback, on free ports, in temp folders."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import httpx
import psutil
import pytest

SOJOURN = [sys.executable, "-m", "service"]
ROOT = Path(__file__).parents[2]
START_SECONDS = 900  # The first start compiles every kernel, perhaps on a busy machine.


def program(*names):
    """The path of the first of these programs. Without one a test skips, but in CI it fails."""
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop(f"{names[0]} is not on PATH")
    return path


def until(condition, seconds=120, pause=0.02):
    """The first true value of `condition()`. The deadline is only there to end a failing test."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still false after {seconds} s: {condition}"
        time.sleep(pause)
    return value


def environment(**settings):
    """This process's variables, with only the given `SOJOURN_*` settings and the cache folder."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("SOJOURN_") or name == "SOJOURN_CACHE_DIR"
    }
    return kept | {f"SOJOURN_{name.upper()}": str(value) for name, value in settings.items()}


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Command:
    """A running `sojourn ...`, with its output in a file. Keywords are settings."""

    def __init__(self, folder, *arguments, program=SOJOURN, **settings):
        Path(folder).mkdir(parents=True, exist_ok=True)
        self.log_path = Path(folder) / f"{arguments[0]}-{time.monotonic_ns()}.log"
        with self.log_path.open("wb") as log:
            self.process = psutil.Popen(
                [*program, *arguments],
                env=environment(**settings),
                cwd=ROOT,
                stdout=log,
                stderr=subprocess.STDOUT,
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    @property
    def output(self):
        return self.log_path.read_text()

    def events(self, name):
        """The log's entries for one event."""
        lines = self.output.split("\n")[:-1]
        entries = [json.loads(line) for line in lines if line.startswith("{")]
        return [entry for entry in entries if entry["event"] == name]

    def wait_for(self, condition):
        """Like `until`, but fails at once, with the output, if the command has exited."""

        def check():
            assert self.process.poll() is None, f"it exited:\n{self.output[-4000:]}"
            return condition()

        return until(check, START_SECONDS, 0.05)

    def family(self):
        """The process and all its descendants."""
        try:
            return [self.process, *self.process.children(recursive=True)]
        except psutil.NoSuchProcess:
            return []

    def kill(self):
        """SIGKILL to all of it at once."""
        family = self.family()
        for number in (signal.SIGSTOP, signal.SIGKILL):
            for process in family:
                with suppress(psutil.NoSuchProcess):
                    process.send_signal(number)
        self.process.wait()
        until(lambda: not any(map(is_alive, family)))

    def stop(self):
        if self.process.poll() is None:
            self.process.terminate()
            try:
                self.process.wait(60)
            except psutil.TimeoutExpired:
                self.kill()


class Server(Command):
    """`sojourn serve` or `sojourn api`. `url` is known at once; `ready()` waits for a worker."""

    def __init__(self, folder, command="serve", **settings):
        self.data_dir = Path(settings.pop("data_dir", Path(folder) / "data"))
        super().__init__(folder, command, **{"port": 0, "data_dir": self.data_dir, **settings})
        self.url = self.wait_for(lambda: re.search(r"http://127\.0\.0\.1:\d+", self.output))[0]
        self.client = httpx.Client(base_url=self.url, timeout=120, trust_env=False)

    def ready(self):
        def is_ready():
            with suppress(httpx.TransportError):
                return self.client.get("/readyz").status_code == 200

        try:
            self.wait_for(is_ready)
        except BaseException:
            self.stop()
            raise
        return self

    def part(self, name):
        """The current process of the `store`, `api` or `worker` under `sojourn serve`."""
        started = [entry for entry in self.events("part started") if entry["name"] == name]
        return psutil.Process(started[-1]["pid"])

    def stop(self):
        super().stop()
        self.client.close()


def finished(client, job, seconds=600):
    """The job once it is done."""
    deadline = time.monotonic() + seconds
    while not job["done"]:
        assert time.monotonic() < deadline, f"unfinished after {seconds} s: {job}"
        reply = client.get(f"/v1/jobs/{job['id']}", headers={"Prefer": "wait=10"})
        assert reply.status_code == 200, reply.text
        job = reply.json()
    return job


def answer(client, route, request):
    """Post a request, wait for its job if it makes one, and give the answer."""
    reply = client.post(f"/v1/{route}", json=request, headers={"Prefer": "wait=10"})
    if reply.status_code == 200:
        return reply.json()
    assert reply.status_code == 202, reply.text
    job = finished(client, reply.json())
    assert job["status"] == "succeeded", job["error"]
    return job["result"]
