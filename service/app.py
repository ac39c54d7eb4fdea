"""The application, put together."""

import json
from functools import cache
from typing import Any

import yaml
from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp

from service.context import Context
from service.description import complete
from service.gate import Gate
from service.routes import files, health, jobs, models, pages, questions
from sojourn.version import VERSION

_SUMMARY = """\
Will a rare species or allele invade a fluctuating environment, and how long will it last?

Cheap questions answer `200`. The rest answer `202` with a job, unless `Prefer: wait=N` gives the
job time to finish. Every error is a problem document (RFC 9457)."""


def create_app(context: Context) -> ASGIApp:
    """The routes behind the gate. CORS is outermost, so that it covers every error too."""
    app: ASGIApp = Gate(_routes(), context)
    if origins := context.settings.cors_origins:
        app = CORSMiddleware(
            app,
            allow_origins=origins,
            allow_methods=["GET", "POST", "DELETE"],
            allow_headers=["Authorization", "Idempotency-Key", "Prefer", "X-Request-Id"],
            expose_headers=["Location", "Retry-After", "X-Request-Id"],
            allow_private_network=True,
        )
    return app


async def _leave_to_the_gate(request: Request, error: Exception) -> Response:
    raise error


def _routes() -> FastAPI:
    app = FastAPIOffline(
        title="Sojourn",
        version=VERSION,
        description=_SUMMARY,
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
        telemetry={"tracing": False, "metrics": False, "logs": False},
        generate_unique_id_function=lambda route: route.name,
        exception_handlers=dict.fromkeys(
            (Exception, HTTPException, RequestValidationError), _leave_to_the_gate
        ),
    )
    for module in (questions, files, jobs, models, health, pages):
        app.include_router(module.router)
    inferred = app.openapi
    app.openapi = cache(lambda: complete(inferred()))  # type: ignore[method-assign]
    return app


def description_as_yaml() -> str:
    """The text of openapi.yaml."""
    unshared: Any = json.loads(json.dumps(_routes().openapi()))  # Or YAML would use anchors.
    return yaml.safe_dump(unshared, sort_keys=False, allow_unicode=True, width=100)
