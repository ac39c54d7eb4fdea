"""The explorer and the embeddable panel. They hold no data, so they need no key."""

import gzip
import hashlib
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from fastapi import APIRouter
from starlette.requests import Request
from starlette.responses import Response
from starlette.staticfiles import StaticFiles

_FILES = StaticFiles(directory=Path(__file__).parents[1] / "web")
_HEADERS = {
    # Browsers fetch modules under CORS. Which sites may ask questions is settled at /v1.
    "Access-Control-Allow-Origin": "*",
    # Checked at each load, so that an upgrade never mixes old modules with new.
    "Cache-Control": "no-cache",
    # Plotly styles its drawings inline, and makes images of them through data and blob URLs.
    "Content-Security-Policy": (
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
        "base-uri 'none'; form-action 'none'"
    ),
}

router = APIRouter(include_in_schema=False)


@cache
def _plotly() -> tuple[bytes, str]:
    """The copy of plotly.js in the installed `plotly` package, compressed, and its ETag."""
    spec = find_spec("plotly")
    assert spec is not None, "plotly is a dependency"
    source = (Path(str(spec.origin)).parent / "package_data" / "plotly.min.js").read_bytes()
    return gzip.compress(source, 6), f'W/"{hashlib.sha256(source).hexdigest()[:32]}"'


@router.get("/static/plotly.min.js")
def plotly(request: Request) -> Response:
    compressed, tag = _plotly()
    headers = _HEADERS | {"ETag": tag, "Vary": "Accept-Encoding"}
    if tag in request.headers.get("if-none-match", ""):
        return Response(status_code=304, headers=headers)
    if "gzip" in request.headers.get("accept-encoding", ""):
        return Response(compressed, 200, headers | {"Content-Encoding": "gzip"}, "text/javascript")
    return Response(gzip.decompress(compressed), 200, headers, "text/javascript")


@router.get("/static/{path:path}")
async def static(request: Request, path: str) -> Response:
    response = await _FILES.get_response(path, request.scope)
    response.headers.update(_HEADERS)
    return response


@router.api_route("/", methods=["GET", "HEAD"])
async def explorer(request: Request) -> Response:
    return await static(request, "index.html")


@router.api_route("/embed.js", methods=["GET", "HEAD"])
async def embed(request: Request) -> Response:
    return await static(request, "embed.js")
