"""Putting the routes together."""

from collections.abc import Callable, Mapping
from typing import Any

from fastapi import Depends, FastAPI, Request, Response
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema
from starlette.exceptions import HTTPException

from railcst import __version__
from railcst.eventlog.database import check_writable
from railcst.eventlog.migrate import check_schema
from railcst.events import STEPS, Actor
from railcst.events.asyncapi import asyncapi
from railcst.messaging import Context
from railcst.messaging.health import metrics
from railcst.text.language import speaking

from .api import advice, approvals, audit, notifications, operations, people, records, site, steps
from .api.common import Now, context_of
from .api.etags import ETags
from .api.guard import Guard
from .base.characters import check_json_body
from .base.problems import EXPECTED, MEDIA_TYPE, Problem, problem_of, respond
from .base.view import STAFF
from .console import approvals as approval_pages
from .console import consultations as consultation_pages
from .console import entry, results, sign_in, sign_out, states, uploads
from .console import help as help_pages
from .console import people as people_pages
from .console import records as record_pages
from .console import refused_mail as refused_mail_pages
from .console import rounds as round_pages
from .console import steps as step_pages
from .console.home import pages as home_pages
from .console.languages import FOR_PROGRAMS, Languages, language_of
from .console.visitor import recognise

_PROBLEM = {"schema": {"$ref": "#/components/schemas/Problem"}}
_REFUSAL = {"description": "An RFC 9457 problem.", "content": {MEDIA_TYPE: _PROBLEM}}


class _Portal(FastAPI):
    def openapi(self) -> dict[str, Any]:
        if not self.openapi_schema:
            # The steps' bodies are read by hand, so FastAPI does not know of their models.
            models: list[type[BaseModel]] = [*STEPS.values(), Problem]
            _, more = models_json_schema(
                [(model, "validation") for model in models],
                ref_template="#/components/schemas/{model}",
            )
            components = super().openapi()["components"]
            components["schemas"] = dict(sorted((more["$defs"] | components["schemas"]).items()))
        return super().openapi()


async def _failed(request: Request, error: Exception) -> Response:
    if request.url.path.startswith(FOR_PROGRAMS):
        return respond(problem_of(error))
    # An unexpected error is answered outside the middleware.
    with speaking(language_of(request)):
        if isinstance(error, HTTPException):  # No route has asked who is visiting.
            await recognise(request)
        return sign_in.error_page(request, error)


def routes() -> FastAPI:
    app = _Portal(
        title="railcst",
        version=__version__,
        description="Safety targets under Commission Decision 2009/460/EC.",
        # Their pages load scripts from elsewhere.
        docs_url=None,
        redoc_url=None,
        dependencies=[Depends(check_json_body)],
        generate_unique_id_function=lambda route: route.name,
    )
    app.add_middleware(ETags)
    app.add_middleware(Guard)
    app.add_middleware(Languages)
    for kind in (*EXPECTED, Exception):
        app.add_exception_handler(kind, _failed)
    for part in (steps, approvals, records, audit, advice, notifications, people, site, operations):
        app.include_router(part.router, prefix="/api/v1", responses={"default": _REFUSAL})
    for pages in (
        sign_in,
        sign_out,
        home_pages,
        results,
        states,
        entry,
        record_pages,
        round_pages,
        uploads,
        step_pages,
        approval_pages,
        people_pages,
        refused_mail_pages,
        consultation_pages,
        help_pages,
    ):
        app.include_router(pages.router, include_in_schema=False)
    app.include_router(site.without_token, include_in_schema=False)

    @app.get("/asyncapi.json", include_in_schema=False)
    def get_asyncapi(request: Request) -> dict[str, Any]:
        return asyncapi(context_of(request).settings.topic_prefix)

    @app.get("/metrics", tags=["health"], response_class=Response, responses={"default": _REFUSAL})
    async def get_metrics(view: Now) -> Response:
        """Prometheus metrics. Each service's health port has them too, without a token."""
        view.require(*STAFF)
        return await metrics(view.context)

    @app.get("/healthz", tags=["health"])
    async def get_health() -> dict[str, str]:
        """The process is alive."""
        return {"status": "alive"}

    @app.get("/readyz", tags=["health"], responses={"default": _REFUSAL})
    async def get_readiness(request: Request) -> dict[str, str]:
        """The database takes writes. The portal works without the broker."""
        await check_schema(context_of(request).log.pool)
        await check_writable(context_of(request).log.pool)
        return {"status": "ready"}

    return app


def create_app(
    context: Context, operator: Callable[[Mapping[str, str]], Actor] | None = None
) -> FastAPI:
    """`operator` names the actor, given the headers. Such an app must never be given a port."""
    app = routes()
    app.state.context, app.state.operator = context, operator
    return app
