"""Asking questions, and waiting for their jobs."""

import json
import os
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self
from urllib.parse import quote

from service.client.connection import Connection
from service.client.errors import JobCanceled, ProblemError, SojournError, SojournWarning

if TYPE_CHECKING:
    import pandas

Document = dict[str, Any]

DEFAULT_URL = "http://127.0.0.1:8000"
_BAR = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"


class Client:
    """A Sojourn server. `url` and `key` default to `SOJOURN_URL` and `SOJOURN_API_KEY`.

    >>> with Client() as sojourn:
    ...     sojourn.ask("invasion", {"model": model, "start": 1, "target": 40})["value"]
    """

    def __init__(
        self,
        url: str | None = None,
        key: str | None = None,
        *,
        progress: bool = True,
        retry_seconds: float = 60,
    ) -> None:
        url = url or os.environ.get("SOJOURN_URL") or DEFAULT_URL
        self._connection = Connection(url, key or os.environ.get("SOJOURN_API_KEY"), retry_seconds)
        self._shows_progress = progress

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    def ask(self, route: str, request: Mapping[str, Any]) -> Document:
        """The answer of `POST /v1/{route}`. An interrupt cancels its job."""
        return _warn_of(self._answer(route, _encode(request)))

    def upload(self, route: str, file: str | os.PathLike[str], **options: Any) -> Document:
        """The answer of a route that takes a table, such as `inference/file`."""
        query = {name: _plain(value) for name, value in options.items() if value is not None}
        return _warn_of(self._answer(route, Path(file).read_bytes(), query))

    def sweep(
        self, metric: str, request: Mapping[str, Any], vary: Mapping[str, Iterable[Any]]
    ) -> "pandas.DataFrame":
        """One row for each combination in `vary`. `attrs` holds the rest of the answer."""
        import pandas

        body = _encode({"metric": metric, "request": request, "vary": vary})
        answer = _warn_of(self._answer("sweep", body))
        frame = pandas.DataFrame(answer.pop("rows"))
        frame.attrs.update(answer)
        return frame

    def submit(self, route: str, request: Mapping[str, Any]) -> str:
        """Start a job and give its id, without waiting."""
        path, body = _path(route), _encode(request)
        return str(self._call("POST", path, "respond-async", content=body)["id"])

    def wait(self, job_id: str) -> Document:
        """The answer of a job. An interrupt leaves the job running."""
        return _warn_of(self._follow(self._call("GET", _job_path(job_id))))

    def cancel(self, job_id: str) -> Document:
        """Stop a job, and give its record."""
        return self._call("POST", f"{_job_path(job_id)}/cancel")

    def _call(self, method: str, path: str, prefer: str = "", **parts: Any) -> Document:
        return self._connection.document(self._connection.send(method, path, prefer, **parts))

    def _answer(self, route: str, body: bytes, query: Document | None = None) -> Document:
        reply = self._connection.send("POST", _path(route), content=body, params=query)
        document = self._connection.document(reply)
        return self._follow_own(document) if reply.status_code == 202 else document

    def _table(self, route: str, body: bytes, query: Document) -> bytes:
        """The answer as the server's CSV, whose rows name its warnings."""
        as_csv = {"format": "csv"}
        reply = self._connection.send("POST", _path(route), content=body, params=query | as_csv)
        if reply.status_code == 202:
            self._follow_own(job := self._connection.document(reply))
            reply = self._connection.send("GET", f"{_job_path(job['id'])}/result", params=as_csv)
        return reply.content

    def _follow_own(self, job: Document) -> Document:
        """Nobody else knows this job's id, so it must not outlive an interrupt."""
        try:
            return self._follow(job)
        except KeyboardInterrupt:
            with suppress(SojournError):
                self.cancel(job["id"])
            raise

    def _follow(self, job: Document) -> Document:
        from tqdm import tqdm

        hidden = not self._shows_progress
        with tqdm(total=1, bar_format=_BAR, delay=0.5, leave=False, disable=hidden) as bar:
            while not job["done"]:
                bar.set_description_str(f"{job['metric']} {job['status']}", refresh=False)
                bar.set_postfix_str(_so_far(job["partial"] or {}), refresh=False)
                bar.miniters = 0  # Redraw even when the job has not moved.
                bar.update(job["progress"] - bar.n)
                try:
                    job = self._call("GET", _job_path(job["id"]), "wait=1")
                except SojournError as error:
                    error.add_note(f"The job's id is {job['id']}.")
                    raise
        if job["status"] == "canceled":
            raise JobCanceled(job)
        if job["error"]:
            raise ProblemError(job["error"])
        return dict(job["result"])


def _path(route: str) -> str:
    return quote(route.strip("/").removeprefix("v1/"))


def _job_path(job_id: str) -> str:
    return f"jobs/{quote(job_id, safe='')}"


def _so_far(partial: Document) -> str:
    if partial.get("value") is not None and partial.get("standard_error") is not None:
        return f"so far {partial['value']:.4g} ± {partial['standard_error']:.2g}"
    return f"{len(partial['rows'])} rows so far" if "rows" in partial else ""


def _plain(value: Any) -> Any:
    """NumPy's and pandas' values, ranges and the like, as the built-in types that JSON has."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(member) for key, member in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return [_plain(item) for item in value]
    return value


def _encode(request: Mapping[str, Any]) -> bytes:
    # NaN is sent as it is, so that the server's refusal names its field.
    return json.dumps(_plain(request)).encode()


def cautions(answer: Document) -> list[str]:
    """The answer's warnings as text, with those of each of its populations."""
    parts = [("", answer), *((f"{each['name']}: ", each) for each in answer.get("populations", []))]
    return [
        f"{name}{warning['message']} [{warning['code']}]"
        for name, part in parts
        for warning in part.get("warnings", [])
    ]


def _warn_of(answer: Document) -> Document:
    for text in cautions(answer):
        warnings.warn(text, SojournWarning, stacklevel=3)
    return answer
